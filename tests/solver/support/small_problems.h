// Problems small enough to work by hand.

#ifndef HYDROSCHED_TESTS_SOLVER_SUPPORT_SMALL_PROBLEMS_H_
#define HYDROSCHED_TESTS_SOLVER_SUPPORT_SMALL_PROBLEMS_H_

#include <string>
#include <utility>
#include <vector>

#include "solver/model/problem.h"

namespace hydrosched {

// From 0 to 200 MW.
inline ThermalUnit LinearUnit(std::string id, double price) {
  return {.id = std::move(id), .max_mw = 200, .fuel_cost = FuelCost{.linear = price}};
}

// Half of 100 full, with 1 MW per unit of discharge up to 40, and water of no value.
inline HydroPlant HalfFullLake(std::string id) {
  return {.id = std::move(id),
          .max_volume = 100,
          .initial_volume = 50,
          .water_value = 0,
          .max_discharge = 40,
          .production = {.quadratic = QuadraticProduction{.q = 1}}};
}

// One unit, "gas", at 10 per MWh, and a HalfFullLake for each id.
inline Problem GasAndLakes(std::vector<double> demand_mw, const std::vector<std::string>& lakes) {
  Problem problem{.demand_mw = std::move(demand_mw),
                  .thermal_units = {LinearUnit("gas", 10)},
                  .water_units = WaterUnits::kVolumePerHour};
  for (const std::string& id : lakes) problem.hydro_plants.push_back(HalfFullLake(id));
  return problem;
}

}  // namespace hydrosched

#endif  // HYDROSCHED_TESTS_SOLVER_SUPPORT_SMALL_PROBLEMS_H_
