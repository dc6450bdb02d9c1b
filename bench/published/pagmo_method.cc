#include "bench/published/pagmo_method.h"

#include <chrono>
#include <utility>

#include "bench/published/scalar_method.h"
#include "pagmo/algorithms/de.hpp"
#include "pagmo/algorithms/sade.hpp"
#include "pagmo/population.hpp"
#include "pagmo/problem.hpp"
#include "solver/evolution/population.h"

namespace hydrosched::bench {
namespace {

// What all copies of the problem share. pagmo copies it freely, and never sees a repair.
struct PagmoRun {
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  const evolution::PublishedModel& model;
  ScalarRepair repair;
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  std::vector<double> genes;
  PagmoResult result;
};

struct RepairedSchedule {
  pagmo::vector_double fitness(const pagmo::vector_double& candidate) const {
    // Above every objective, so that the order is the paper's selection rule.
    constexpr double kInfeasible = 1e10;
    run->genes = candidate;
    const evolution::Fitness scored = run->repair.RepairAndScore(run->genes);
    if (scored.violation > 0) return {kInfeasible * (1 + scored.violation)};
    std::vector<Improvement>& improvements = run->result.improvements;
    if (improvements.empty() || scored.objective < improvements.back().objective) {
      improvements.push_back({run->seconds(), scored.objective});
      run->result.best_genes = run->genes;
    }
    return {scored.objective};
  }

  std::pair<pagmo::vector_double, pagmo::vector_double> get_bounds() const {
    const evolution::PublishedModel& model = run->model;
    return {{model.low.begin(), model.low.begin() + model.genes},
            {model.high.begin(), model.high.begin() + model.genes}};
  }

  PagmoRun* run = nullptr;
};

}  // namespace

PagmoResult RunPagmoTrial(const evolution::PublishedModel& model, uint32_t seed) {
  constexpr unsigned kRandOneBin = 7;
  const evolution::Settings settings({});
  PagmoRun run{model, ScalarRepair(model, seed)};
  const pagmo::de method(settings.generations, settings.mutation_factor, settings.crossover_rate,
                         kRandOneBin, 0, 0, seed);
  method.evolve(pagmo::population(RepairedSchedule{&run}, settings.population, seed));
  return std::move(run.result);
}

PagmoResult RunPagmoFor(const evolution::PublishedModel& model, uint32_t seed, double seconds) {
  constexpr unsigned kRandOneExp = 2;
  constexpr unsigned kJde = 1;
  // Exponential crossover changes few genes at a time, which is slow on a long row.
  const unsigned variant = model.genes <= 1000 ? kRandOneExp : 7;
  PagmoRun run{model, ScalarRepair(model, seed)};
  const pagmo::sade method(model.genes <= 1000 ? 20 : 1, variant, kJde, 0, 0, true, seed);
  pagmo::population population(RepairedSchedule{&run}, evolution::Settings({}).population, seed);
  while (run.seconds() < seconds) population = method.evolve(population);
  return std::move(run.result);
}

}  // namespace hydrosched::bench
