// The parts of ValidateProblem that look at one asset.

#ifndef HYDROSCHED_SOLVER_MODEL_ASSET_VALIDATION_H_
#define HYDROSCHED_SOLVER_MODEL_ASSET_VALIDATION_H_

#include "solver/model/field_checker.h"
#include "solver/model/problem.h"

namespace hydrosched {

// `intervals` is 0 if the problem does not say. Ids and links are checked elsewhere.
void ValidateThermalUnit(const ThermalUnit& unit, int intervals, const FieldChecker& check);
void ValidateHydroPlant(const HydroPlant& plant, int intervals, const FieldChecker& check);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_MODEL_ASSET_VALIDATION_H_
