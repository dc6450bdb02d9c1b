// The three methods of Sun and Lu (2009): de-priority-list, de-plain and pso.
// docs/published-method.md describes them.

#ifndef HYDROSCHED_SOLVER_EVOLUTION_PUBLISHED_H_
#define HYDROSCHED_SOLVER_EVOLUTION_PUBLISHED_H_

#include <cstdint>

#include "solver/model/faults.h"
#include "solver/model/options.h"
#include "solver/model/problem.h"
#include "solver/search/scoreboard.h"
#include "solver/search/workers.h"

namespace hydrosched {

// Names each field that `options.method` would not honour. Safe on a problem with other faults.
void RefuseOutsidePublishedModel(const Problem& problem, const SolveOptions& options,
                                 Faults& faults);

// An upper estimate of what RunPublishedMethod allocates on `threads` threads.
int64_t PublishedMemoryBytes(const Problem& problem, const SolveOptions& options, int threads);

// Plans and runs the trials, each as one task. Nothing in the request may have been refused.
// Told to stop, each running trial hands in its best so far, and the others do not start.
void RunPublishedMethod(const Problem& problem, const Objective& objective,
                        const SolveOptions& options, Workers& workers, Scoreboard& scoreboard);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_EVOLUTION_PUBLISHED_H_
