#include "solver/convex/limits.h"

#include <algorithm>
#include <optional>
#include <string>

#include "solver/model/breach.h"
#include "solver/model/size_limits.h"

namespace hydrosched {
namespace {

Range RangeOf(std::optional<double> low, std::optional<double> high) {
  return {low.value_or(-kInfinity), high.value_or(kInfinity)};
}

// Notes the contradictions of one asset.
struct Objections {
  const std::string& id;
  std::vector<Violation>& list;

  void Add(const char* constraint, int t, double amount, double size) const {
    if (std::abs(amount) > 2 * AllowanceFor(size) && list.size() < kMostViolationsListed) {
      list.push_back(DescribeBreach(constraint, id, t + 1, amount));
    }
  }

  // Where a minimum is above its maximum, the minimum gives way.
  void Uncross(const char* minimum, std::vector<Range>& ranges) const {
    for (int t = 0; t < ranges.size(); ++t) {
      if (ranges[t].width() >= 0) continue;
      Add(minimum, t, ranges[t].width(), ranges[t].high);
      ranges[t].low = ranges[t].high;
    }
  }
};

void ApplyOutagesAndZones(const Objections& objections, const char* minimum, const char* zones,
                          SetPoint& point) {
  for (int t = 0; t < point.limits.size(); ++t) {
    if (point.offline[t]) point.limits[t] = Range::Of(0);
  }
  objections.Uncross(minimum, point.limits);
  for (int t = 0; t < point.limits.size(); ++t) {
    Range& limits = point.limits[t];
    const Range trimmed = point.offline[t] ? limits : point.zones.Trim(limits);
    if (trimmed.width() >= 0) {
      limits = trimmed;
      continue;
    }
    const double above = limits.low - trimmed.high;
    const double below = limits.high - trimmed.low;
    objections.Add(zones, t, above < -below ? above : below, 0);
    limits = Range::Of(above < -below ? limits.low : limits.high);
  }
}

void ApplyRamps(const System& system, Range per_hour, std::optional<double> initial,
                SetPoint& point) {
  point.reach = point.limits;
  if (per_hour == Range()) return;
  point.initial = initial.value_or(0);
  for (int t = 0; t < system.intervals; ++t) {
    const bool binds = !point.offline[t] && (t > 0 ? !point.offline[t - 1] : initial.has_value());
    point.change.push_back(binds ? per_hour.Times(system.RampHours(t)) : Range());
  }
  point.Tighten(point.reach);
}

}  // namespace

SetPoint ResolveOutput(const System& system, const ThermalUnit& unit,
                       std::vector<Violation>& contradictions) {
  const Range own{unit.min_mw, *unit.max_mw};
  SetPoint power{.limits = std::vector<Range>(system.intervals, own),
                 .offline = std::vector<bool>(system.intervals, false),
                 .zones = Zones(unit.prohibited_zones_mw, own)};
  for (const ThermalRestriction& rule : unit.restrictions) {
    for (int t = rule.first_interval - 1; t < rule.last_interval; ++t) {
      power.limits[t] = power.limits[t].Meet(RangeOf(rule.min_mw, rule.max_mw));
      if (rule.offline) power.offline[t] = true;
    }
  }
  ApplyOutagesAndZones({unit.id, contradictions}, "min_mw", "prohibited_zones_mw", power);
  const Range per_hour{-unit.ramp_down_mw_per_hour.value_or(kInfinity),
                       unit.ramp_up_mw_per_hour.value_or(kInfinity)};
  ApplyRamps(system, per_hour, unit.initial_mw, power);
  return power;
}

Plant ResolvePlant(const System& system, const HydroPlant& data,
                   std::vector<Violation>& contradictions) {
  const int count = system.intervals;
  const Range own{data.min_discharge, *data.max_discharge};
  Plant plant{.data = &data,
              .discharge = {.limits = std::vector<Range>(count, own),
                            .offline = std::vector<bool>(count, false),
                            .zones = Zones(data.prohibited_discharges, own)},
              .volume_limits = std::vector<Range>(count, {data.min_volume, *data.max_volume}),
              .output_limits = std::vector<Range>(count, RangeOf(data.min_mw, data.max_mw)),
              .min_release = std::vector<double>(count, data.min_release.value_or(0))};
  SetPoint& discharge = plant.discharge;
  for (const HydroRestriction& rule : data.restrictions) {
    for (int t = rule.first_interval - 1; t < rule.last_interval; ++t) {
      discharge.limits[t] =
          discharge.limits[t].Meet(RangeOf(rule.min_discharge, rule.max_discharge));
      plant.volume_limits[t] =
          plant.volume_limits[t].Meet(RangeOf(rule.min_volume, rule.max_volume));
      plant.output_limits[t] = plant.output_limits[t].Meet(RangeOf(std::nullopt, rule.max_mw));
      plant.min_release[t] = std::max(plant.min_release[t], rule.min_release.value_or(0));
      if (rule.offline) discharge.offline[t] = true;
    }
  }
  for (int t = 0; t < count; ++t) {
    if (discharge.offline[t]) plant.output_limits[t] = Range::Of(0);
  }
  const Objections objections{data.id, contradictions};
  objections.Uncross("min_volume", plant.volume_limits);
  objections.Uncross("min_mw", plant.output_limits);
  ApplyOutagesAndZones(objections, "min_discharge", "prohibited_discharges", discharge);
  const double per_hour = data.discharge_ramp_per_hour.value_or(kInfinity);
  ApplyRamps(system, {-per_hour, per_hour}, data.initial_discharge, discharge);
  return plant;
}

}  // namespace hydrosched
