#include "solver/hybrid/effort.h"

#include <algorithm>

#include "solver/hybrid/hand_in.h"

namespace hydrosched {
namespace {

// Work is counted in the units of CoreResult::work, each about a nanosecond.
constexpr double kTrialWork = 2e9;
// The local search's own share of a child.
constexpr double kAnnealingWorkPerInterval = 1e5;
constexpr double kReroutingWorkPerCell = 1e5;

constexpr int kMostChildren = 66;
// With fewer children it is better to improve one candidate than to start several.
constexpr int kFewestChildrenOfAPopulation = 24;
constexpr double kCrossoverRate = 0.8;

double ChildWork(const Fleet& fleet, double relaxation_work, int shortest_window) {
  double work = relaxation_work;
  if (!fleet.alone()) work += kAnnealingWorkPerInterval * fleet.system().intervals;
  if (fleet.ramped()) work += kReroutingWorkPerCell * fleet.movers().size() * (shortest_window + 8);
  return work;
}

}  // namespace

Effort::Effort(const Fleet& fleet, double relaxation_work, const SolveOptions& options, Parts parts)
    : parts(parts),
      seed(options.seed),
      gap_tolerance(options.gap_tolerance.value_or(kDefaultGapTolerance)),
      mutation_factor(options.mutation_factor),
      crossover_rate(options.crossover_rate.value_or(kCrossoverRate)) {
  const System& system = fleet.system();
  shortest_window =
      std::min(system.intervals, std::max(3, fleet.alone() ? system.intervals / 8 : 0));
  const double affordable = kTrialWork / ChildWork(fleet, relaxation_work, shortest_window);
  const int children = static_cast<int>(std::clamp<double>(affordable, 1, kMostChildren));

  trials = options.trials.value_or(affordable >= 4 * kMostChildren ? kMostDefaultTrials : 2);
  const int own_population = children >= kFewestChildrenOfAPopulation ? kDefaultPopulation : 1;
  population = options.population.value_or(own_population);
  generations = options.generations.value_or(children / own_population - 1);
  polishes = parts.polishing ? std::clamp(children / 4, 1, kMostPolishes) : 0;
  if (!options.population && !options.generations) most_work = 1.5 * kTrialWork;
}

double Effort::WorkAllowedAt(std::optional<double> gap) const {
  if (!gap) return 4 * most_work;
  return *gap <= 10 * gap_tolerance ? most_work / 4 : most_work;
}

}  // namespace hydrosched
