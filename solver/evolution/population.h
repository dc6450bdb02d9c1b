// The two ways in which a population breeds: differential evolution and the particle swarm.

#ifndef HYDROSCHED_SOLVER_EVOLUTION_POPULATION_H_
#define HYDROSCHED_SOLVER_EVOLUTION_POPULATION_H_

#include <memory>

#include "solver/evolution/batch.h"
#include "solver/evolution/published_model.h"
#include "solver/model/options.h"
#include "solver/search/random.h"

namespace hydrosched::evolution {

// SolveOptions with the paper's settings where it leaves them open.
struct Settings {
  explicit Settings(const SolveOptions& options)
      : method(options.method),
        trials(options.trials.value_or(10)),
        population(options.population.value_or(70)),
        generations(options.generations.value_or(400)),
        mutation_factor(options.mutation_factor.value_or(0.44)),
        crossover_rate(options.crossover_rate.value_or(0.85)),
        seed(options.seed) {}

  Method method;
  int trials;
  int population;
  int generations;
  double mutation_factor;
  double crossover_rate;
  uint64_t seed;
};

// Generation 0 is drawn by the caller, and only selected from.
class Population {
 public:
  virtual ~Population() = default;

  // Writes the new candidate for `member`, within the limits. `generation` counts from 1.
  virtual void Propose(int generation, int member, double* row) = 0;
  // Holds the repaired candidate in `lane` against `member`.
  virtual void Select(int generation, int member, const Batch& batch, int lane) = 0;
  // The winners take their places.
  virtual void EndGeneration() = 0;
};

// All arguments must outlive the population.
std::unique_ptr<Population> MakePopulation(const PublishedModel& model, const Settings& settings,
                                           Random& random, LaneRandom& lane_random);

// The rows of genes that a population holds.
int64_t PopulationRows(const Settings& settings);

}  // namespace hydrosched::evolution

#endif  // HYDROSCHED_SOLVER_EVOLUTION_POPULATION_H_
