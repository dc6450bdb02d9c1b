// What the hybrid method's memory grows with.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solver/hybrid/effort.h"
#include "solver/hybrid/hybrid.h"

namespace hydrosched {
namespace {

// Measured on the largest examples, with half as much again to spare.
constexpr double kBytesPerVariable = 600;
constexpr double kBytesPerCellOfACandidate = 40;
constexpr double kBytesPerSharedCell = 500;
constexpr double kBytesPerLossTerm = 100;
constexpr double kWorkingCandidates = 6;
constexpr double kFixedBytes = 4 << 20;

double VariablesOf(const ThermalUnit& unit) {
  const FuelCost& cost = *unit.fuel_cost;
  const double arches =
      cost.valve_amplitude == 0
          ? 0
          : std::abs(cost.valve_frequency) * (*unit.max_mw - unit.min_mw) / std::numbers::pi;
  const double segments = 1 + arches + cost.points.size() + 2.0 * unit.prohibited_zones_mw.size();
  return unit.ramp_up_mw_per_hour || unit.ramp_down_mw_per_hour ? 1.5 * segments + 3 : segments;
}

double VariablesOf(const HydroPlant& plant) {
  double variables = plant.discharge_ramp_per_hour ? 14 : 10;
  if (!plant.production.table) return variables;
  for (const ProductionCurve& curve : plant.production.table->curves) {
    variables += (plant.production.table->curves.size() > 1 ? 2.0 : 1.0) * curve.discharge.size();
  }
  return variables;
}

}  // namespace

int64_t HybridMemoryBytes(const Problem& problem, const SolveOptions& options, int threads) {
  const double others = problem.renewables.size() + problem.markets.size() + 1.0;
  const double cells = problem.thermal_units.size() + problem.hydro_plants.size() + others;
  double variables = others + 3;
  for (const ThermalUnit& unit : problem.thermal_units) variables += VariablesOf(unit);
  for (const HydroPlant& plant : problem.hydro_plants) variables += VariablesOf(plant);
  const double loss_terms = problem.losses ? problem.losses->b.size() : 0;
  const double per_trial =
      kBytesPerVariable * variables + kBytesPerLossTerm * loss_terms +
      kBytesPerCellOfACandidate * cells *
          (options.population.value_or(Effort::kDefaultPopulation) + kWorkingCandidates);
  const double running =
      std::clamp(options.trials.value_or(Effort::kMostDefaultTrials), 1, threads);
  const double bytes =
      kFixedBytes + problem.intervals() * (kBytesPerSharedCell * cells + running * per_trial);
  return static_cast<int64_t>(std::min(bytes, 1e18));
}

}  // namespace hydrosched
