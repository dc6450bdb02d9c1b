// RefuseOutsidePublishedModel.

#include "solver/evolution/published.h"
#include "solver/model/field_checker.h"

namespace hydrosched {
namespace {

void RefuseIfSet(bool is_set, const char* field, const FieldChecker& check) {
  if (!is_set) return;
  check.Report(field, "is set, but lies outside the published model; use the hybrid method");
}

void RefuseInUnit(const ThermalUnit& unit, const FieldChecker& check) {
  RefuseIfSet(unit.fuel_cost && !unit.fuel_cost->points.empty(), "fuel_cost.points", check);
  RefuseIfSet(unit.ramp_up_mw_per_hour.has_value(), "ramp_up_mw_per_hour", check);
  RefuseIfSet(unit.ramp_down_mw_per_hour.has_value(), "ramp_down_mw_per_hour", check);
  RefuseIfSet(!unit.prohibited_zones_mw.empty(), "prohibited_zones_mw", check);
  RefuseIfSet(!unit.restrictions.empty(), "restrictions", check);
}

void RefuseInPlant(const HydroPlant& plant, const FieldChecker& check) {
  RefuseIfSet(plant.production.table.has_value(), "production.table", check);
  RefuseIfSet(plant.spillway && plant.spillway->route, "spillway.route", check);
  // These two hold by themselves up to the given value.
  RefuseIfSet(plant.min_release.value_or(0) > plant.min_discharge, "min_release", check);
  RefuseIfSet(plant.min_final_in_transit.value_or(0) > 0, "min_final_in_transit", check);
  RefuseIfSet(plant.discharge_ramp_per_hour.has_value(), "discharge_ramp_per_hour", check);
  RefuseIfSet(!plant.prohibited_discharges.empty(), "prohibited_discharges", check);
  RefuseIfSet(!plant.restrictions.empty(), "restrictions", check);
}

}  // namespace

void RefuseOutsidePublishedModel(const Problem& problem, const SolveOptions& options,
                                 Faults& faults) {
  const FieldChecker check(faults, "");
  RefuseIfSet(!problem.renewables.empty(), "renewables", check);
  RefuseIfSet(!problem.markets.empty(), "markets", check);
  RefuseIfSet(problem.emission_cap.has_value(), "emission_cap", check);
  RefuseIfSet(problem.unserved_energy_price.has_value(), "unserved_energy_price", check);
  for (int j = 0; j < problem.thermal_units.size(); ++j) {
    const ThermalUnit& unit = problem.thermal_units[j];
    RefuseInUnit(unit, check.Element("thermal_units", j, unit.id));
  }
  for (int i = 0; i < problem.hydro_plants.size(); ++i) {
    const HydroPlant& plant = problem.hydro_plants[i];
    RefuseInPlant(plant, check.Element("hydro_plants", i, plant.id));
  }
  if (options.method != Method::kPso) return;
  constexpr char kNotForSwarms[] = "is set, but a particle swarm has no such setting";
  if (options.mutation_factor) check.Report("options.mutation_factor", kNotForSwarms);
  if (options.crossover_rate) check.Report("options.crossover_rate", kNotForSwarms);
}

}  // namespace hydrosched
