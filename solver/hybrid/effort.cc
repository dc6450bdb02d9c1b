#include "solver/hybrid/effort.h"

#include <algorithm>
#include <cmath>

#include "solver/convex/knob.h"

namespace hydrosched {

Effort::Effort(const Fleet& fleet, double relaxation_work, const SolveOptions& options)
    : seed(options.seed),
      gap_tolerance(options.gap_tolerance.value_or(kDefaultGapTolerance)),
      mutation_factor(options.mutation_factor) {
  (void)fleet;
  (void)relaxation_work;
  trials = options.trials.value_or(KNOB(TRIALS, 2));
  population = options.population.value_or(KNOB(POP, 6));
  generations = options.generations.value_or(KNOB(GENS, 10));
  crossover_rate = options.crossover_rate.value_or(KNOB(CR, 0.8));
  polishes = KNOB(POLISH, 10);
}

}  // namespace hydrosched
