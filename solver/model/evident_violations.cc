// EvidentViolations: follows the range that each quantity can reach, forward in time.

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

#include "solver/model/breach.h"
#include "solver/model/curve_ranges.h"
#include "solver/model/interval_limits.h"
#include "solver/model/river_flow.h"
#include "solver/model/screening.h"
#include "solver/model/size_limits.h"

namespace hydrosched {
namespace {

class RangeScreen {
 public:
  // Every limit is widened by `tolerances` times the audit's tolerance.
  RangeScreen(const Problem& problem, double tolerances)
      : problem_(problem),
        intervals_(problem.intervals()),
        tolerances_(tolerances),
        supply_mw_(intervals_) {
    if (!problem.losses) return;
    for (const std::string& id : problem.losses->ids) lossy_mw_[id].reserve(intervals_);
  }

  std::vector<Violation> Run() && {
    for (const ThermalUnit& unit : problem_.thermal_units) ScreenThermalUnit(unit);
    for (const HydroPlant& plant : problem_.hydro_plants) ScreenReleases(plant);
    const RiverFlow least = TraceRiverFlow(problem_, least_releases_);
    const RiverFlow most = TraceRiverFlow(problem_, most_releases_);
    for (int i = 0; i < problem_.hydro_plants.size(); ++i) ScreenReservoir(i, least, most);
    AddOtherSupply();
    ScreenPowerBalance();
    if (problem_.emission_cap) {
      Meet("emission_cap", "emission_cap", "", -1, {least_emission_, kNoLimit},
           Widened({-kNoLimit, *problem_.emission_cap}));
    }
    return std::move(found_);
  }

 private:
  Allowed Widened(Allowed range, double size = 0) const {
    if (tolerances_ == 0) return range;
    return {range.low - tolerances_ * AuditTolerance(size != 0 ? size : range.low),
            range.high + tolerances_ * AuditTolerance(size != 0 ? size : range.high)};
  }

  void Report(const char* constraint, std::string_view id, int t, double amount) {
    if (found_.size() >= kMostViolationsListed) return;
    found_.push_back(DescribeBreach(constraint, std::string(id), t + 1, amount));
  }

  // The part of `reach` within `limits`. If there is none, that is reported, and the nearest
  // value stands in.
  Allowed Meet(const char* low_name, const char* high_name, std::string_view id, int t,
               Allowed reach, Allowed limits) {
    if (reach.high < limits.low) {
      Report(low_name, id, t, reach.high - limits.low);
      return {reach.high, reach.high};
    }
    const double low = std::max(reach.low, limits.low);
    if (low > limits.high) Report(high_name, id, t, low - limits.high);
    return {low, std::max(low, std::min(reach.high, limits.high))};
  }

  Allowed WithinRamp(const SetPointRules& rules, std::string_view id, int t, Allowed previous,
                     Allowed range) {
    const double hours = RampSpanHours(problem_, t);
    const Allowed step = Widened({-rules.fall_per_hour * hours, rules.rise_per_hour * hours});
    const Allowed reach = {previous.low + step.low, previous.high + step.high};
    if (reach.high < range.low) Report(rules.names.rise, id, t, (range.low - reach.high) / hours);
    if (reach.low > range.high) Report(rules.names.fall, id, t, (reach.low - range.high) / hours);
    return {std::clamp(reach.low, range.low, range.high),
            std::clamp(reach.high, range.low, range.high)};
  }

  void ScreenZones(const SetPointRules& rules, std::string_view id, int t, Allowed range) {
    const double margin = tolerances_ * AuditTolerance(0);
    for (const Zone& zone : rules.zones) {
      if (range.low <= zone.low + margin || range.high >= zone.high - margin) continue;
      const double above_low = range.low - zone.low;
      const double below_high = range.high - zone.high;
      Report(rules.names.zones, id, t, above_low <= -below_high ? above_low : below_high);
    }
  }

  std::vector<Allowed> ReachableSetPoints(const SetPointRules& rules, std::string_view id) {
    std::vector<Allowed> ranges(intervals_, Widened({0, 0}));
    std::optional<Allowed> previous;
    if (rules.initial) previous = Allowed{*rules.initial, *rules.initial};
    for (int t = 0; t < intervals_; ++t) {
      if (rules.limits[t].offline) {
        previous.reset();
        continue;
      }
      ranges[t] = Meet(rules.names.low, rules.names.high, id, t, {-kNoLimit, kNoLimit},
                       Widened(rules.limits[t].range));
      if (previous) ranges[t] = WithinRamp(rules, id, t, *previous, ranges[t]);
      ScreenZones(rules, id, t, ranges[t]);
      previous = ranges[t];
    }
    return ranges;
  }

  void AddSupply(int t, Allowed mw) {
    supply_mw_[t] = {supply_mw_[t].low + mw.low, supply_mw_[t].high + mw.high};
  }

  void AddGenerator(std::string_view id, std::vector<Allowed> power_mw) {
    for (int t = 0; t < intervals_; ++t) AddSupply(t, power_mw[t]);
    if (const auto lossy = lossy_mw_.find(id); lossy != lossy_mw_.end()) {
      lossy->second = std::move(power_mw);
    }
  }

  void ScreenThermalUnit(const ThermalUnit& unit) {
    const SetPointRules rules = OutputRules(unit, intervals_);
    std::vector<Allowed> power_mw = ReachableSetPoints(rules, unit.id);
    for (int t = 0; t < intervals_ && problem_.emission_cap; ++t) {
      if (rules.limits[t].offline) continue;
      least_emission_ += EmissionRateFloor(unit.emission, power_mw[t]) * problem_.hours(t);
    }
    AddGenerator(unit.id, std::move(power_mw));
  }

  void ScreenReleases(const HydroPlant& plant) {
    const SetPointRules turbines = DischargeRules(plant, intervals_);
    const std::vector<ReservoirLimits> limits = ReservoirRules(plant, intervals_);
    const std::vector<Allowed> discharge = ReachableSetPoints(turbines, plant.id);
    const Allowed spill =
        Widened({0, plant.spillway ? plant.spillway->max_flow.value_or(kNoLimit) : 0});
    const Allowed head = Widened({std::min(plant.min_volume, *plant.initial_volume),
                                  std::max(*plant.max_volume, *plant.initial_volume)},
                                 *plant.max_volume);
    const Allowed output_mw = HydroOutputRange(
        plant.production, head, Widened({plant.min_discharge, *plant.max_discharge}));
    HydroSchedule& least = least_releases_.emplace_back();
    HydroSchedule& most = most_releases_.emplace_back();
    least.spill.assign(intervals_, spill.low);
    most.spill.assign(intervals_, spill.high);
    std::vector<Allowed> power_mw(intervals_);
    for (int t = 0; t < intervals_; ++t) {
      least.discharge.push_back(discharge[t].low);
      most.discharge.push_back(discharge[t].high);
      Meet("min_release", "min_release", plant.id, t, {-kNoLimit, discharge[t].high + spill.high},
           Widened({limits[t].min_release, kNoLimit}));
      if (turbines.limits[t].offline) continue;
      power_mw[t] = Meet("min_mw", "max_mw", plant.id, t, output_mw,
                         Widened({plant.min_mw, limits[t].max_mw}));
    }
    AddGenerator(plant.id, std::move(power_mw));
  }

  void ScreenReservoir(int index, const RiverFlow& least, const RiverFlow& most) {
    const HydroPlant& plant = problem_.hydro_plants[index];
    const std::vector<ReservoirLimits> limits = ReservoirRules(plant, intervals_);
    const double size = *plant.max_volume;
    Allowed volume = {*plant.initial_volume, *plant.initial_volume};
    for (int t = 0; t < intervals_; ++t) {
      const double volume_per_flow = problem_.hours(t) * problem_.volume_per_flow_hour();
      const double most_out = most_releases_[index].discharge[t] + most_releases_[index].spill[t];
      const double least_out = std::clamp(
          Widened({limits[t].min_release, kNoLimit}).low,
          least_releases_[index].discharge[t] + least_releases_[index].spill[t], most_out);
      volume.low += (At(plant.inflow, t) - most_out) * volume_per_flow + least.arriving[index][t];
      volume.high += (At(plant.inflow, t) - least_out) * volume_per_flow + most.arriving[index][t];
      volume =
          Meet("min_volume", "max_volume", plant.id, t, volume, Widened(limits[t].volume, size));
    }
    const auto meet_at_end = [&](const char* name, Allowed reach, Allowed target) {
      return Meet(name, name, plant.id, intervals_ - 1, reach, Widened(target, size));
    };
    if (plant.final_volume) {
      volume = meet_at_end("final_volume", volume, {*plant.final_volume, *plant.final_volume});
    }
    if (plant.min_final_volume) {
      meet_at_end("min_final_volume", volume, {*plant.min_final_volume, kNoLimit});
    }
    if (plant.min_final_in_transit) {
      meet_at_end("min_final_in_transit", {-kNoLimit, most.left_in_transit[index]},
                  {*plant.min_final_in_transit, kNoLimit});
    }
  }

  void AddOtherSupply() {
    for (int t = 0; t < intervals_; ++t) {
      for (const Renewable& source : problem_.renewables) {
        const double available_mw = At(source.available_mw, t);
        AddSupply(t, Widened({source.must_take ? available_mw : 0, available_mw}));
      }
      for (const Market& market : problem_.markets) {
        AddSupply(t, Widened({-At(market.max_sell_mw, t), At(market.max_buy_mw, t)}));
      }
      const bool may_shed = problem_.unserved_energy_price.has_value();
      AddSupply(t, Widened({0, may_shed ? std::max(problem_.demand_mw[t], 0.0) : 0}));
    }
  }

  void ScreenPowerBalance() {
    std::vector<Allowed> power_mw;
    for (int t = 0; t < intervals_; ++t) {
      Allowed losses_mw;
      if (problem_.losses) {
        power_mw.clear();
        for (const std::string& id : problem_.losses->ids) power_mw.push_back(lossy_mw_[id][t]);
        losses_mw = LossesRange(*problem_.losses, power_mw);
      }
      const double demand_mw = problem_.demand_mw[t];
      Meet("demand_mw", "demand_mw", "", t, supply_mw_[t],
           Widened({demand_mw + losses_mw.low, demand_mw + losses_mw.high}));
    }
  }

  const Problem& problem_;
  const int intervals_;
  const double tolerances_;
  std::vector<Allowed> supply_mw_;
  std::unordered_map<std::string_view, std::vector<Allowed>> lossy_mw_;
  std::vector<HydroSchedule> least_releases_;
  std::vector<HydroSchedule> most_releases_;
  double least_emission_ = 0;
  std::vector<Violation> found_;
};

auto PlaceOfViolation(const Violation& violation) {
  return std::tuple(violation.constraint, violation.id, violation.interval);
}

}  // namespace

std::vector<Violation> EvidentViolations(const Problem& problem) {
  // The proof uses widened limits, with as much again for rounding. The amounts use the exact ones.
  std::vector<Violation> proved = RangeScreen(problem, 2).Run();
  if (proved.empty()) return proved;
  std::map<decltype(PlaceOfViolation({})), Violation> exact;
  for (const Violation& violation : RangeScreen(problem, 0).Run()) {
    exact.emplace(PlaceOfViolation(violation), violation);
  }
  for (Violation& violation : proved) {
    const auto found = exact.find(PlaceOfViolation(violation));
    if (found != exact.end()) violation = found->second;
  }
  // Demand and end targets are easier to change than physical limits, so they come first.
  std::stable_partition(proved.begin(), proved.end(), [](const Violation& violation) {
    return violation.constraint == "demand_mw" ||
           violation.constraint.find("final") != std::string::npos;
  });
  return proved;
}

}  // namespace hydrosched
