// Finite bounds on volumes and spill, from following the water down the rivers.

#ifndef HYDROSCHED_SOLVER_CONVEX_WATER_REACH_H_
#define HYDROSCHED_SOLVER_CONVEX_WATER_REACH_H_

#include "solver/convex/system.h"

namespace hydrosched {

// Sets most_spill, volume_reach, flow_scale and mwh_per_volume of every plant, and most_flow. The
// bounds rest on the limits of volumes and discharges alone, not on ramps or end conditions.
void BoundTheWater(System& system);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_CONVEX_WATER_REACH_H_
