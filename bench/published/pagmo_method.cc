#include "bench/published/pagmo_method.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "bench/published/scalar_method.h"
#include "pagmo/algorithm.hpp"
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

pagmo::de PaperSettings(int generations, uint32_t seed) {
  constexpr unsigned kRandOneBin = 7;
  const evolution::Settings settings({});
  return pagmo::de(generations, settings.mutation_factor, settings.crossover_rate, kRandOneBin, 0,
                   0, seed);
}

}  // namespace

PagmoResult RunPagmoTrial(const evolution::PublishedModel& model, uint32_t seed) {
  const evolution::Settings settings({});
  PagmoRun run{model, ScalarRepair(model, seed)};
  PaperSettings(settings.generations, seed)
      .evolve(pagmo::population(RepairedSchedule{&run}, settings.population, seed));
  return std::move(run.result);
}

PagmoResult RunPagmoFor(const evolution::PublishedModel& model, bool self_adaptive,
                        double seconds) {
  constexpr uint32_t kSeed = 1;
  constexpr unsigned kRandOneExp = 2;
  constexpr unsigned kJde = 1;
  constexpr int kAdaptivePopulation = 20;
  const int generations_between_clocks = std::max(1, 5000 / model.genes);
  const pagmo::algorithm method =
      self_adaptive ? pagmo::algorithm(pagmo::sade(generations_between_clocks, kRandOneExp, kJde, 0,
                                                   0, true, kSeed))
                    : pagmo::algorithm(PaperSettings(generations_between_clocks, kSeed));
  // pagmo cannot keep a repair. A random one would make the fitness noisy, and cost it a tenth.
  PagmoRun run{model, ScalarRepair(model, std::nullopt)};
  pagmo::population population(
      RepairedSchedule{&run},
      self_adaptive ? kAdaptivePopulation : evolution::Settings({}).population, kSeed);
  while (run.seconds() < seconds) population = method.evolve(population);
  return std::move(run.result);
}

}  // namespace hydrosched::bench
