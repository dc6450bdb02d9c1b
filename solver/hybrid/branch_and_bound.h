// Tightens the lower bound by splitting the ranges on which the relaxation errs.

#ifndef HYDROSCHED_SOLVER_HYBRID_BRANCH_AND_BOUND_H_
#define HYDROSCHED_SOLVER_HYBRID_BRANCH_AND_BOUND_H_

#include "solver/convex/interior_point.h"
#include "solver/convex/system.h"
#include "solver/search/scoreboard.h"

namespace hydrosched {

// Goes on while the gap keeps closing, and longer on a single interval. Hands in the bound and any
// better schedules. Returns whether it proved that there is no schedule. `node_work` is what
// the core spent on the relaxation.
bool BranchAndBound(const System& system, double lower_bound, double node_work,
                    double gap_tolerance, ConvexCore& core, Scoreboard& scoreboard);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_HYBRID_BRANCH_AND_BOUND_H_
