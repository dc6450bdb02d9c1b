// Schedules a lake and a gas unit over three hours, with the solver as a library.

#include <cstdio>

#include "solver/solve.h"

int main() {
  hydrosched::Problem problem;
  problem.demand_mw = {100, 200, 150};
  problem.water_units = hydrosched::WaterUnits::kVolumePerHour;

  hydrosched::ThermalUnit& gas = problem.thermal_units.emplace_back();
  gas.id = "gas";
  gas.max_mw = 300;
  gas.fuel_cost = hydrosched::FuelCost{.linear = 40, .quadratic = 0.1};

  hydrosched::HydroPlant& lake = problem.hydro_plants.emplace_back();
  lake.id = "lake";
  lake.max_volume = 1000;
  lake.initial_volume = 500;
  lake.final_volume = 320;
  lake.max_discharge = 150;
  lake.production.quadratic = hydrosched::QuadraticProduction{.q = 1};

  const absl::StatusOr<hydrosched::Solution> solution = hydrosched::Solve(problem);
  if (!solution.ok()) {
    std::fprintf(stderr, "%s\n", solution.status().ToString().c_str());
    return 2;
  }
  for (const hydrosched::Violation& violation : solution->violations) {
    std::fprintf(stderr, "%s\n", violation.message.c_str());
  }
  if (!solution->schedule) return 3;
  for (const double mw : solution->schedule->hydro_plants[0].power_mw) {
    std::printf("lake %.0f MW\n", mw);
  }
  std::printf("cost %.0f\n", solution->totals->cost);
}
