#include "tests/solver/support/random_cascade.h"

#include <algorithm>
#include <string>
#include <vector>

#include "solver/model/audit.h"
#include "solver/search/random.h"

namespace hydrosched {
namespace {

std::vector<double> DrawSeries(Random& random, int count, double low, double high) {
  std::vector<double> values(count);
  for (double& value : values) value = random.Uniform(low, high);
  return values;
}

// `volume` is what a unit of flow moves in an hour.
HydroPlant DrawPlant(Random& random, int index, int intervals, double volume) {
  HydroPlant plant{.id = "H" + std::to_string(index),
                   .max_volume = 0,
                   .initial_volume = 2000 * volume,
                   .inflow = DrawSeries(random, intervals, 0, 10),
                   .min_discharge = 2,
                   .max_discharge = 20};
  plant.production = {.quadratic = QuadraticProduction{.vv = -1e-7 / (volume * volume),
                                                       .qq = -0.02,
                                                       .vq = 1e-4 / volume,
                                                       .v = 1e-3 / volume,
                                                       .q = random.Uniform(1, 3),
                                                       .constant = 1},
                      .head_volume = static_cast<HeadVolume>(random.Below(3))};
  if (index > 0 && random.Below(4) > 0) {
    plant.downstream = "H" + std::to_string(random.Below(index));
    plant.delay_minutes = random.Below(3) == 0 ? 60 * random.Below(3) : random.Uniform(0, 500);
    plant.past_release = DrawSeries(random, random.Below(4), 0, 10);
  }
  if (random.Below(3) == 0) plant.spillway = Spillway{.price = random.Uniform(0, 2) / volume};
  return plant;
}

ThermalUnit DrawUnit(Random& random, int index) {
  return {.id = "T" + std::to_string(index),
          .min_mw = random.Uniform(0, 20),
          .max_mw = random.Uniform(400, 500),
          .fuel_cost = FuelCost{100, random.Uniform(2, 4), 0.001, 50.0 * random.Below(3), 0.04},
          .emission = {30, 0.1, random.Uniform(0.001, 0.01), 0.5 * random.Below(2), 0.01}};
}

// Sets the limits and end conditions around the volumes that the witness reaches.
void FitReservoir(Random& random, const std::vector<double>& reached, double volume,
                  HydroPlant& plant) {
  plant.min_volume = *std::min_element(reached.begin(), reached.end()) - 30 * volume;
  plant.max_volume = *std::max_element(reached.begin(), reached.end()) + 30 * volume;
  const int end_condition = random.Below(4);
  if (end_condition <= 1) plant.final_volume = reached.back();
  if (end_condition == 2) plant.min_final_volume = reached.back();
  if (end_condition == 3 || random.Below(4) == 0) plant.water_value = random.Uniform(1, 9) / volume;
}

}  // namespace

RandomCascade MakeRandomCascade(uint64_t seed) {
  Random random(seed, 0);
  Problem problem;
  Schedule witness;
  const int intervals = 1 + random.Below(12);
  problem.demand_mw.assign(intervals, 0.0);
  for (int t = 0; t < intervals; ++t) {
    problem.horizon.interval_minutes.push_back(15 * (1 + random.Below(6)));
  }
  problem.water_units = random.Below(2) ? WaterUnits::kVolumePerHour : WaterUnits::kHm3AndM3PerS;
  const double volume = problem.volume_per_flow_hour();
  for (int i = 0, plants = random.Below(7); i < plants; ++i) {
    problem.hydro_plants.push_back(DrawPlant(random, i, intervals, volume));
    witness.hydro_plants.push_back(
        {problem.hydro_plants[i].id, DrawSeries(random, intervals, 4, 18)});
  }
  for (int j = 0, units = 1 + random.Below(6); j < units; ++j) {
    problem.thermal_units.push_back(DrawUnit(random, j));
    witness.thermal_units.push_back(
        {problem.thermal_units[j].id, DrawSeries(random, intervals, 150, 300)});
  }
  if (!problem.hydro_plants.empty() && random.Below(3) == 0) {
    problem.losses = Losses{{"T0", "H0"}, {1e-4, 1e-5, 1e-5, 2e-4}, {1e-3, -1e-3}, 0.5};
  }
  random.Shuffle(problem.hydro_plants);

  witness = Audit(problem, {}, witness).schedule;
  for (int i = 0; i < problem.hydro_plants.size(); ++i) {
    FitReservoir(random, witness.hydro_plants[i].volume, volume, problem.hydro_plants[i]);
  }
  for (int t = 0; t < intervals; ++t) {
    problem.demand_mw[t] = -witness.losses_mw[t];
    for (const auto& unit : witness.thermal_units) problem.demand_mw[t] += unit.power_mw[t];
    for (const auto& plant : witness.hydro_plants) problem.demand_mw[t] += plant.power_mw[t];
  }
  return {problem, witness};
}

}  // namespace hydrosched
