// Turns an asset's limits, restrictions, zones and ramps into ranges by interval.

#ifndef HYDROSCHED_SOLVER_CONVEX_LIMITS_H_
#define HYDROSCHED_SOLVER_CONVEX_LIMITS_H_

#include <vector>

#include "solver/convex/system.h"

namespace hydrosched {

// Both need only the time axis of `system`, and add to `contradictions`.
SetPoint ResolveOutput(const System& system, const ThermalUnit& unit,
                       std::vector<Violation>& contradictions);
Plant ResolvePlant(const System& system, const HydroPlant& data,
                   std::vector<Violation>& contradictions);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_CONVEX_LIMITS_H_
