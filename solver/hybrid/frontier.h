// The trade-off between cost and emission.

#ifndef HYDROSCHED_SOLVER_HYBRID_FRONTIER_H_
#define HYDROSCHED_SOLVER_HYBRID_FRONTIER_H_

#include <vector>

#include "solver/model/options.h"
#include "solver/model/problem.h"
#include "solver/model/solution.h"
#include "solver/search/workers.h"

namespace hydrosched {

// Each point is the cheapest schedule under an emission cap. The caps are chosen so that the
// points are evenly spread along the curve, with both axes scaled to the range between its ends.
std::vector<Solution> RunFrontier(const Problem& problem, int points, const SolveOptions& options,
                                  Workers& workers, Observer& observer);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_HYBRID_FRONTIER_H_
