#include "solver/model/interval_limits.h"

#include <optional>

namespace hydrosched {
namespace {

void Tighten(const std::optional<double>& low, const std::optional<double>& high, Allowed& range) {
  if (low) range.low = std::max(range.low, *low);
  if (high) range.high = std::min(range.high, *high);
}

}  // namespace

SetPointRules OutputRules(const ThermalUnit& unit, int intervals) {
  SetPointRules rules{.names = {"min_mw", "max_mw", "ramp_up_mw_per_hour", "ramp_down_mw_per_hour",
                                "prohibited_zones_mw"},
                      .rise_per_hour = unit.ramp_up_mw_per_hour.value_or(kNoLimit),
                      .fall_per_hour = unit.ramp_down_mw_per_hour.value_or(kNoLimit),
                      .initial = unit.initial_mw,
                      .zones = unit.prohibited_zones_mw};
  rules.limits.assign(intervals, {.range = {unit.min_mw, *unit.max_mw}});
  for (const ThermalRestriction& restriction : unit.restrictions) {
    for (int t = restriction.first_interval - 1; t < restriction.last_interval; ++t) {
      rules.limits[t].offline |= restriction.offline;
      Tighten(restriction.min_mw, restriction.max_mw, rules.limits[t].range);
    }
  }
  return rules;
}

SetPointRules DischargeRules(const HydroPlant& plant, int intervals) {
  const double ramp = plant.discharge_ramp_per_hour.value_or(kNoLimit);
  SetPointRules rules{.names = {"min_discharge", "max_discharge", "discharge_ramp_per_hour",
                                "discharge_ramp_per_hour", "prohibited_discharges"},
                      .rise_per_hour = ramp,
                      .fall_per_hour = ramp,
                      .initial = plant.initial_discharge,
                      .zones = plant.prohibited_discharges};
  rules.limits.assign(intervals, {.range = {plant.min_discharge, *plant.max_discharge}});
  for (const HydroRestriction& restriction : plant.restrictions) {
    for (int t = restriction.first_interval - 1; t < restriction.last_interval; ++t) {
      rules.limits[t].offline |= restriction.offline;
      Tighten(restriction.min_discharge, restriction.max_discharge, rules.limits[t].range);
    }
  }
  return rules;
}

std::vector<ReservoirLimits> ReservoirRules(const HydroPlant& plant, int intervals) {
  std::vector<ReservoirLimits> limits(intervals, {.volume = {plant.min_volume, *plant.max_volume},
                                                  .min_release = plant.min_release.value_or(0),
                                                  .max_mw = plant.max_mw.value_or(kNoLimit)});
  for (const HydroRestriction& restriction : plant.restrictions) {
    for (int t = restriction.first_interval - 1; t < restriction.last_interval; ++t) {
      Tighten(restriction.min_volume, restriction.max_volume, limits[t].volume);
      limits[t].min_release = std::max(limits[t].min_release, restriction.min_release.value_or(0));
      limits[t].max_mw = std::min(limits[t].max_mw, restriction.max_mw.value_or(kNoLimit));
    }
  }
  return limits;
}

}  // namespace hydrosched
