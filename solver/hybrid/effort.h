// How much the hybrid method searches, from the size of the problem.

#ifndef HYDROSCHED_SOLVER_HYBRID_EFFORT_H_
#define HYDROSCHED_SOLVER_HYBRID_EFFORT_H_

#include <cstdint>
#include <optional>

#include "solver/hybrid/fleet.h"
#include "solver/model/options.h"

namespace hydrosched {

// Nothing here depends on the machine or the clock.
struct Effort {
  // `relaxation_work` is what the convex core spent on the relaxation.
  Effort(const Fleet& fleet, double relaxation_work, const SolveOptions& options);

  uint64_t seed;
  double gap_tolerance;
  int trials = 0;
  int population = 0;
  int generations = 0;
  // Not set: drawn anew for each child.
  std::optional<double> mutation_factor;
  double crossover_rate = 0;
  int polishes = 0;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_HYBRID_EFFORT_H_
