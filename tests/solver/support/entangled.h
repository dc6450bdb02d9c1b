// Adds to a river system everything that ties the discrete choices together.

#ifndef HYDROSCHED_TESTS_SOLVER_SUPPORT_ENTANGLED_H_
#define HYDROSCHED_TESTS_SOLVER_SUPPORT_ENTANGLED_H_

#include "solver/model/problem.h"

namespace hydrosched {

// Ramps and a zone on every unit, a zone on every plant, and losses on the first three units.
inline Problem Entangled(Problem problem) {
  for (ThermalUnit& unit : problem.thermal_units) {
    const double width = *unit.max_mw - unit.min_mw;
    unit.ramp_up_mw_per_hour = unit.ramp_down_mw_per_hour = 0.35 * width;
    unit.prohibited_zones_mw = {{unit.min_mw + 0.4 * width, unit.min_mw + 0.48 * width}};
  }
  for (HydroPlant& plant : problem.hydro_plants) {
    const double width = *plant.max_discharge - plant.min_discharge;
    plant.prohibited_discharges = {
        {plant.min_discharge + 0.3 * width, plant.min_discharge + 0.42 * width}};
  }
  problem.losses = Losses{.b = {7e-5, 1e-5, 1e-5, 1e-5, 5e-5, 1e-5, 1e-5, 1e-5, 4e-5}};
  for (int k = 0; k < 3; ++k) problem.losses->ids.push_back(problem.thermal_units[k].id);
  return problem;
}

}  // namespace hydrosched

#endif  // HYDROSCHED_TESTS_SOLVER_SUPPORT_ENTANGLED_H_
