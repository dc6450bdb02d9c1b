// Warnings: what is legal but probably unintended.

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/model/curve_ranges.h"
#include "solver/model/faults.h"
#include "solver/model/field_checker.h"
#include "solver/model/screening.h"

namespace hydrosched {
namespace {

// A warning has the shape of a fault, so both are gathered by a FieldChecker.
static_assert(kMostWarningsListed == Faults::kMostKept);

void WarnOfZones(const char* field, const std::vector<Zone>& zones, Allowed limits,
                 const FieldChecker& warn) {
  for (int k = 0; k < zones.size(); ++k) {
    if (zones[k].low >= limits.low && zones[k].high <= limits.high) continue;
    const bool apart = zones[k].high <= limits.low || zones[k].low >= limits.high;
    warn.Element(field, k).Report(
        "",
        absl::StrCat("the zone from ", ShowNumber(zones[k].low), " to ", ShowNumber(zones[k].high),
                     apart ? " lies" : " reaches", " outside the limits, ", ShowNumber(limits.low),
                     " to ", ShowNumber(limits.high), apart ? ", so it has no effect" : ""));
  }
}

void WarnIfOutside(const char* field, const std::optional<double>& value, Allowed limits,
                   const FieldChecker& warn) {
  const double tolerance = AuditTolerance(limits.high);
  if (!value || (*value >= limits.low - tolerance && *value <= limits.high + tolerance)) return;
  warn.Report(field, absl::StrCat("is ", ShowNumber(*value), ", outside the limits, ",
                                  ShowNumber(limits.low), " to ", ShowNumber(limits.high),
                                  ", which hold from interval 1 on"));
}

void WarnOfIdleRestriction(int index, const FieldChecker& warn) {
  warn.Element("restrictions", index)
      .Report("", "sets no limit and is not offline, so it has no effect");
}

void WarnOfThermalUnit(const ThermalUnit& unit, const FieldChecker& warn) {
  const Allowed limits = {unit.min_mw, *unit.max_mw};
  WarnOfZones("prohibited_zones_mw", unit.prohibited_zones_mw, limits, warn);
  WarnIfOutside("initial_mw", unit.initial_mw, limits, warn);
  const FuelCost& curve = *unit.fuel_cost;
  if ((curve.valve_amplitude == 0) != (curve.valve_frequency == 0)) {
    warn.Report("fuel_cost",
                "has only one of valve_amplitude and valve_frequency, so there is no ripple");
  }
  for (int k = 0; k < unit.restrictions.size(); ++k) {
    const ThermalRestriction& run = unit.restrictions[k];
    if (!run.offline && !run.min_mw && !run.max_mw) WarnOfIdleRestriction(k, warn);
  }
}

void WarnOfTravel(const std::string& downstream, double delay_minutes, const char* past_field,
                  const std::vector<double>& past, double horizon_hours, const FieldChecker& warn) {
  const std::string delay = ShowNumber(delay_minutes);
  if (downstream.empty()) {
    if (delay_minutes == 0) return;
    warn.Report("delay_minutes", absl::StrCat("is ", delay,
                                              " but downstream is empty, so the water leaves the "
                                              "system and the delay has no effect"));
  } else if (delay_minutes > 0 && past.empty()) {
    warn.Report(past_field, absl::StrCat("is not set though delay_minutes is ", delay,
                                         ", so nothing reaches ", Printable(downstream),
                                         " from here in that time; give the flow before the "
                                         "start, or 0 if there was none"));
  } else if (delay_minutes >= horizon_hours * 60) {
    warn.Report("delay_minutes",
                absl::StrCat("is ", delay, ", so nothing released within the horizon reaches ",
                             Printable(downstream), " before its end"));
  }
}

// Whether the way to the final volume needs more water than the plant's own flows can move.
bool TargetDwarfsFlows(const HydroPlant& plant, double horizon_hours, double volume_per_flow_hour) {
  if (!plant.final_volume || plant.spillway) return false;
  double flow = *plant.max_discharge;
  for (const double inflow : plant.inflow) flow = std::max(flow, std::abs(inflow));
  const double change = std::abs(*plant.final_volume - *plant.initial_volume);
  return change > 2 * flow * horizon_hours * volume_per_flow_hour && change <= flow * horizon_hours;
}

// The two unit systems differ 278-fold, so a mix-up shows as a size that no plant has.
void WarnOfWaterUnits(const Problem& problem, const HydroPlant& plant, double horizon_hours,
                      const FieldChecker& warn) {
  constexpr double kShortestDrainHours = 0.25;
  // Above the largest reservoirs, and above a head of 2,500 m.
  constexpr double kLargestReservoirHm3 = 250'000;
  constexpr double kMostMwPerM3PerS = 25;
  const double storage = *plant.max_volume - plant.min_volume;
  const std::string flow = ShowNumber(*plant.max_discharge);
  if (problem.water_units == WaterUnits::kVolumePerHour) {
    if (storage == 0 || storage >= kShortestDrainHours * *plant.max_discharge) return;
    warn.Report("max_discharge",
                absl::StrCat("is ", flow,
                             " per hour, which empties the reservoir within 15 "
                             "minutes; if flows are in m3/s and volumes in hm3, set water_units to "
                             "WATER_UNITS_HM3_AND_M3_PER_S"));
    return;
  }
  const double most_mw = HydroOutputRange(plant.production, {plant.min_volume, *plant.max_volume},
                                          {plant.min_discharge, *plant.max_discharge})
                             .high;
  if (*plant.max_volume > kLargestReservoirHm3) {
    warn.Report("max_volume", absl::StrCat("is ", ShowNumber(*plant.max_volume),
                                           ", which water_units reads as "
                                           "million cubic metres: more than any reservoir holds"));
  } else if ((*plant.max_discharge > 0 && most_mw > kMostMwPerM3PerS * *plant.max_discharge) ||
             TargetDwarfsFlows(plant, horizon_hours, problem.volume_per_flow_hour())) {
    warn.Report("max_discharge",
                absl::StrCat("is ", flow,
                             " m3/s, which is very little for this plant; if flows "
                             "are in volume units per hour, set water_units to "
                             "WATER_UNITS_VOLUME_PER_HOUR"));
  }
}

void WarnOfHydroPlant(const Problem& problem, const HydroPlant& plant, double horizon_hours,
                      const FieldChecker& warn) {
  WarnOfWaterUnits(problem, plant, horizon_hours, warn);
  WarnIfOutside("initial_volume", plant.initial_volume, {plant.min_volume, *plant.max_volume},
                warn);
  const Allowed discharge = {plant.min_discharge, *plant.max_discharge};
  WarnIfOutside("initial_discharge", plant.initial_discharge, discharge, warn);
  WarnOfZones("prohibited_discharges", plant.prohibited_discharges, discharge, warn);
  WarnOfTravel(plant.downstream, plant.delay_minutes, "past_release", plant.past_release,
               horizon_hours, warn);
  if (plant.spillway && plant.spillway->route) {
    const SpillRoute& route = *plant.spillway->route;
    WarnOfTravel(route.downstream, route.delay_minutes, "past_spill", route.past_spill,
                 horizon_hours, warn.Child("spillway.route"));
  }
  for (int k = 0; k < plant.restrictions.size(); ++k) {
    const HydroRestriction& run = plant.restrictions[k];
    if (!run.offline && !run.min_discharge && !run.max_discharge && !run.min_volume &&
        !run.max_volume && !run.min_release && !run.max_mw) {
      WarnOfIdleRestriction(k, warn);
    }
  }
}

}  // namespace

std::vector<std::string> Warnings(const Problem& problem) {
  Faults found;
  const FieldChecker warn(found, "");
  double horizon_hours = 0;
  for (int t = 0; t < problem.intervals(); ++t) horizon_hours += problem.hours(t);
  for (int i = 0; i < problem.thermal_units.size(); ++i) {
    const ThermalUnit& unit = problem.thermal_units[i];
    WarnOfThermalUnit(unit, warn.Element("thermal_units", i, unit.id));
  }
  for (int i = 0; i < problem.hydro_plants.size(); ++i) {
    const HydroPlant& plant = problem.hydro_plants[i];
    WarnOfHydroPlant(problem, plant, horizon_hours, warn.Element("hydro_plants", i, plant.id));
  }
  for (int i = 0; i < problem.renewables.size(); ++i) {
    if (!problem.renewables[i].available_mw.empty()) continue;
    warn.Element("renewables", i, problem.renewables[i].id)
        .Report("available_mw", "is not set, so the output is 0");
  }
  for (int i = 0; i < problem.markets.size(); ++i) {
    const Market& market = problem.markets[i];
    if (!market.max_buy_mw.empty() || !market.max_sell_mw.empty()) continue;
    warn.Element("markets", i, market.id)
        .Report("", "has neither max_buy_mw nor max_sell_mw, so nothing can be traded");
  }

  std::vector<std::string> warnings;
  for (const Fault& warning : found.kept()) warnings.push_back(warning.ToString());
  if (found.count() > kMostWarningsListed) {
    warnings.push_back(absl::StrCat("and ", found.count() - kMostWarningsListed, " more warnings"));
  }
  return warnings;
}

}  // namespace hydrosched
