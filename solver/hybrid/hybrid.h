// The default method. docs/methods.md describes it.

#ifndef HYDROSCHED_SOLVER_HYBRID_HYBRID_H_
#define HYDROSCHED_SOLVER_HYBRID_HYBRID_H_

#include <cstdint>
#include <optional>

#include "solver/hybrid/parts.h"
#include "solver/model/options.h"
#include "solver/model/problem.h"
#include "solver/model/solution.h"
#include "solver/search/workers.h"

namespace hydrosched {

// Solves a valid request. The emission goal first finds the least unserved energy.
Solution RunHybrid(const Problem& problem, const Objective& objective, const SolveOptions& options,
                   Workers& workers, Observer& observer);

// The same among the schedules that leave no more than `most_unserved_mwh` unserved, if that is
// set.
Solution RunHybridWithin(const Problem& problem, const Objective& objective,
                         std::optional<double> most_unserved_mwh, const SolveOptions& options,
                         Workers& workers, Observer& observer, Parts parts = {});

double UnservedMwh(const Problem& problem, const Schedule& schedule);
// The `most_unserved_mwh` that just admits a schedule with `mwh` unserved.
double UnservedLimitFor(double mwh);

// An upper estimate of what RunHybrid allocates on `threads` threads.
int64_t HybridMemoryBytes(const Problem& problem, const SolveOptions& options, int threads);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_HYBRID_HYBRID_H_
