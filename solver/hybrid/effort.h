// How much the hybrid method searches, from the size of the problem.

#ifndef HYDROSCHED_SOLVER_HYBRID_EFFORT_H_
#define HYDROSCHED_SOLVER_HYBRID_EFFORT_H_

#include <cstdint>
#include <optional>

#include "solver/hybrid/fleet.h"
#include "solver/hybrid/parts.h"
#include "solver/model/options.h"

namespace hydrosched {

// Nothing here depends on the machine or the clock.
struct Effort {
  static constexpr int kMostDefaultTrials = 4;
  static constexpr int kDefaultPopulation = 6;

  // `relaxation_work` is what the convex core spent on the relaxation.
  Effort(const Fleet& fleet, double relaxation_work, const SolveOptions& options, Parts parts);

  // Otherwise a trial improves one candidate.
  bool evolves() const { return population > 1; }

  // How much of the core's work a trial may have at this gap, or with no schedule yet. It ends
  // sooner if little is left to gain.
  double WorkAllowedAt(std::optional<double> gap) const;

  Parts parts;
  uint64_t seed;
  double gap_tolerance;
  // Not set: drawn anew for each child.
  std::optional<double> mutation_factor;
  double crossover_rate;
  int shortest_window = 0;
  int trials = 0;
  int population = 0;
  int generations = 0;
  int polishes = 0;
  double most_work = kInfinity;  // No limit if the caller chose the population or generations.
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_HYBRID_EFFORT_H_
