// One independent trial of the hybrid method: differential evolution, in which every child is
// improved by local search and settled by the convex core.

#ifndef HYDROSCHED_SOLVER_HYBRID_TRIAL_H_
#define HYDROSCHED_SOLVER_HYBRID_TRIAL_H_

#include <optional>

#include "solver/convex/operation.h"
#include "solver/convex/settle.h"
#include "solver/hybrid/effort.h"
#include "solver/hybrid/fleet.h"
#include "solver/hybrid/river_response.h"
#include "solver/search/scoreboard.h"
#include "solver/search/workers.h"

namespace hydrosched {

// What all trials share, and none changes.
struct TrialStart {
  const Fleet& fleet;
  const Effort& effort;
  const Operation& relaxed;
  double lower_bound = -kInfinity;
  std::optional<RiverResponse> response;
  // The caller's schedule, or the relaxation's if the discrete choices leave that near the bound.
  Settled known;
  std::optional<Totals> known_totals;
};

// A trial ends when its generations or its work are used up, or its own best is within the gap.
void RunTrial(const TrialStart& start, int index, Workers& workers, Scoreboard& scoreboard);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_HYBRID_TRIAL_H_
