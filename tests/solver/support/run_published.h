// A published method from start to end, without the rest of Solve.

#ifndef HYDROSCHED_TESTS_SOLVER_SUPPORT_RUN_PUBLISHED_H_
#define HYDROSCHED_TESTS_SOLVER_SUPPORT_RUN_PUBLISHED_H_

#include "solver/evolution/published.h"
#include "solver/search/scoreboard.h"

namespace hydrosched {

inline Solution RunPublished(const Problem& problem, const Objective& objective,
                             const SolveOptions& options, Workers&& workers = Workers(),
                             Observer&& observer = Observer()) {
  Scoreboard scoreboard(problem, objective, observer);
  RunPublishedMethod(problem, objective, options, workers, scoreboard);
  return scoreboard.Conclude(kDefaultGapTolerance);
}

}  // namespace hydrosched

#endif  // HYDROSCHED_TESTS_SOLVER_SUPPORT_RUN_PUBLISHED_H_
