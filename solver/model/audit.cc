#include "solver/model/audit.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "solver/model/breach.h"
#include "solver/model/curves.h"
#include "solver/model/interval_limits.h"
#include "solver/model/river_flow.h"
#include "solver/model/size_limits.h"

namespace hydrosched {
namespace {

// The entries of `given` in the order of `assets`.
template <typename Asset, typename Entry>
std::vector<Entry> InProblemOrder(const std::vector<Asset>& assets,
                                  const std::vector<Entry>& given) {
  if (std::equal(assets.begin(), assets.end(), given.begin(), given.end(),
                 [](const Asset& asset, const Entry& entry) { return asset.id == entry.id; })) {
    return given;
  }
  std::unordered_map<std::string_view, const Entry*> by_id;
  for (const Entry& entry : given) by_id.emplace(entry.id, &entry);
  std::vector<Entry> ordered;
  ordered.reserve(assets.size());
  for (const Asset& asset : assets) ordered.push_back(*by_id.at(asset.id));
  return ordered;
}

// The decisions of `given`, with room for what follows from them.
Schedule DecisionsOf(const Problem& problem, const Schedule& given) {
  const int intervals = problem.intervals();
  Schedule schedule{.thermal_units = InProblemOrder(problem.thermal_units, given.thermal_units),
                    .hydro_plants = InProblemOrder(problem.hydro_plants, given.hydro_plants),
                    .renewables = InProblemOrder(problem.renewables, given.renewables),
                    .markets = InProblemOrder(problem.markets, given.markets),
                    .unserved_mw = given.unserved_mw,
                    .losses_mw = std::vector<double>(intervals, 0.0)};
  schedule.unserved_mw.resize(intervals, At(given.unserved_mw, 0));
  for (HydroSchedule& plant : schedule.hydro_plants) {
    plant.spill.resize(intervals, At(plant.spill, 0));
    plant.volume.assign(intervals, 0.0);
    plant.power_mw.assign(intervals, 0.0);
    plant.marginal_water_value.clear();
  }
  return schedule;
}

// Where a value belongs. `t` counts from 0, and is -1 for the whole horizon.
struct AuditPlace {
  std::string_view id;
  int t = -1;
};

class Auditor {
 public:
  Auditor(const Problem& problem, const Schedule& given)
      : problem_(problem),
        intervals_(problem.intervals()),
        schedule_(DecisionsOf(problem, given)),
        supply_mw_(intervals_, 0.0),
        emitted_(intervals_, 0.0) {}

  Evaluation Run(const Objective& objective) && {
    for (int i = 0; i < problem_.thermal_units.size(); ++i) CheckThermalUnit(i);
    const RiverFlow river = TraceRiverFlow(problem_, schedule_.hydro_plants);
    for (int i = 0; i < problem_.hydro_plants.size(); ++i) {
      CheckHydroPlant(i, river);
      CheckEndConditions(i, river);
    }
    for (int i = 0; i < problem_.renewables.size(); ++i) CheckRenewable(i);
    for (int i = 0; i < problem_.markets.size(); ++i) CheckMarket(i);
    CheckUnserved();
    FillLosses();
    CheckPowerBalance();
    SumUp(objective);
    return {std::move(schedule_), totals_, std::move(violations_)};
  }

 private:
  void Report(const char* constraint, AuditPlace place, double amount) {
    if (violations_.size() >= kMostViolationsListed) return;
    violations_.push_back(DescribeBreach(constraint, std::string(place.id), place.t + 1, amount));
  }

  // A value that is not finite breaks one limit of a pair, not both. The tolerance follows from
  // `size` or, if that is 0, from the limit.
  bool CheckWithin(const char* low_name, const char* high_name, AuditPlace place, double value,
                   Allowed range, double size = 0) {
    const bool too_low = value < range.low - AuditTolerance(size != 0 ? size : range.low);
    const bool too_high = value > range.high + AuditTolerance(size != 0 ? size : range.high);
    if (too_low) Report(low_name, place, value - range.low);
    if (too_high) Report(high_name, place, value - range.high);
    if (too_low || too_high) return false;
    if (!std::isfinite(value)) Report(high_name, place, value);
    return std::isfinite(value);
  }

  void CheckAtLeast(const char* name, AuditPlace place, double value, double low, double size = 0) {
    CheckWithin(name, name, place, value, {low, kNoLimit}, size);
  }

  void CheckRamp(const SetPointRules& rules, AuditPlace place, double change) {
    const double hours = RampSpanHours(problem_, place.t);
    const double per_hour = change > 0 ? rules.rise_per_hour : rules.fall_per_hour;
    if (std::abs(change) > per_hour * hours + AuditTolerance(per_hour * hours)) {
      Report(change > 0 ? rules.names.rise : rules.names.fall, place,
             std::abs(change) / hours - per_hour);
    }
  }

  // Returns whether every value is within its range.
  bool CheckSetPoints(const SetPointRules& rules, std::string_view id,
                      const std::vector<double>& values) {
    bool within = true;
    std::optional<double> previous = rules.initial;
    for (int t = 0; t < intervals_; ++t) {
      const double value = values[t];
      if (rules.limits[t].offline) {
        within &= CheckWithin("offline", "offline", {id, t}, value, {0, 0});
        previous.reset();
        continue;
      }
      within &=
          CheckWithin(rules.names.low, rules.names.high, {id, t}, value, rules.limits[t].range);
      if (previous) CheckRamp(rules, {id, t}, value - *previous);
      for (const Zone& zone : rules.zones) {
        if (zone.low + AuditTolerance(0) < value && value < zone.high - AuditTolerance(0)) {
          const double nearest = value - zone.low <= zone.high - value ? zone.low : zone.high;
          Report(rules.names.zones, {id, t}, value - nearest);
        }
      }
      previous = value;
    }
    return within;
  }

  void CheckThermalUnit(int index) {
    const ThermalUnit& unit = problem_.thermal_units[index];
    const std::vector<double>& power_mw = schedule_.thermal_units[index].power_mw;
    const SetPointRules rules = OutputRules(unit, intervals_);
    CheckSetPoints(rules, unit.id, power_mw);
    for (int t = 0; t < intervals_; ++t) {
      supply_mw_[t] += power_mw[t];
      if (rules.limits[t].offline) continue;
      totals_.fuel_cost += FuelRate(unit, power_mw[t]) * problem_.hours(t);
      emitted_[t] += EmissionRate(unit.emission, power_mw[t]) * problem_.hours(t);
    }
  }

  void CheckHydroPlant(int index, const RiverFlow& river) {
    const HydroPlant& plant = problem_.hydro_plants[index];
    HydroSchedule& flows = schedule_.hydro_plants[index];
    const SetPointRules turbines = DischargeRules(plant, intervals_);
    const std::vector<ReservoirLimits> limits = ReservoirRules(plant, intervals_);
    const bool discharge_within = CheckSetPoints(turbines, plant.id, flows.discharge);
    const double most_spill = plant.spillway ? plant.spillway->max_flow.value_or(kNoLimit) : 0;
    const double end_share = EndShareOfHead(plant.production.head_volume);
    double volume = *plant.initial_volume;
    for (int t = 0; t < intervals_; ++t) {
      const AuditPlace place{plant.id, t};
      const double volume_per_flow = problem_.hours(t) * problem_.volume_per_flow_hour();
      const double before = volume;
      volume += (At(plant.inflow, t) - flows.discharge[t] - flows.spill[t]) * volume_per_flow +
                river.arriving[index][t];
      flows.volume[t] = volume;
      if (!turbines.limits[t].offline) {
        const double head = (1 - end_share) * before + end_share * volume;
        flows.power_mw[t] = HydroOutputMw(plant.production, head, flows.discharge[t]);
        CheckWithin("min_mw", "max_mw", place, flows.power_mw[t], {plant.min_mw, limits[t].max_mw});
        supply_mw_[t] += flows.power_mw[t];
      }
      CheckWithin("min_volume", "max_volume", place, volume, limits[t].volume, *plant.max_volume);
      const bool spill_within = CheckWithin("spillway", plant.spillway ? "max_flow" : "spillway",
                                            place, flows.spill[t], {0, most_spill});
      // A negative flow that is already reported is not blamed on a min_release that nobody set.
      if (limits[t].min_release > 0 || (discharge_within && spill_within)) {
        CheckAtLeast("min_release", place, flows.discharge[t] + flows.spill[t],
                     limits[t].min_release);
      }
      if (plant.spillway) totals_.cost += plant.spillway->price * flows.spill[t] * volume_per_flow;
    }
  }

  void CheckEndConditions(int index, const RiverFlow& river) {
    const HydroPlant& plant = problem_.hydro_plants[index];
    const AuditPlace end{plant.id, intervals_ - 1};
    const double volume = schedule_.hydro_plants[index].volume.back();
    const double size = *plant.max_volume;
    if (plant.final_volume) {
      CheckWithin("final_volume", "final_volume", end, volume,
                  {*plant.final_volume, *plant.final_volume}, size);
    }
    if (plant.min_final_volume) {
      CheckAtLeast("min_final_volume", end, volume, *plant.min_final_volume, size);
    }
    if (plant.min_final_in_transit) {
      CheckAtLeast("min_final_in_transit", end, river.left_in_transit[index],
                   *plant.min_final_in_transit, size);
    }
    if (plant.water_value) {
      totals_.cost +=
          *plant.water_value * (*plant.initial_volume - volume - river.arriving[index].back());
    }
  }

  void CheckRenewable(int index) {
    const Renewable& source = problem_.renewables[index];
    for (int t = 0; t < intervals_; ++t) {
      const double mw = schedule_.renewables[index].power_mw[t];
      const double available_mw = At(source.available_mw, t);
      CheckWithin(source.must_take ? "must_take" : "available_mw", "available_mw", {source.id, t},
                  mw, {source.must_take ? available_mw : 0, available_mw});
      supply_mw_[t] += mw;
    }
  }

  void CheckMarket(int index) {
    const Market& market = problem_.markets[index];
    for (int t = 0; t < intervals_; ++t) {
      const double bought_mw = schedule_.markets[index].power_mw[t];
      const char* name = bought_mw < 0 ? "max_sell_mw" : "max_buy_mw";
      const double most_mw = At(bought_mw < 0 ? market.max_sell_mw : market.max_buy_mw, t);
      CheckWithin(name, name, {market.id, t}, std::abs(bought_mw), {0, most_mw});
      totals_.cost += At(market.price, t) * bought_mw * problem_.hours(t);
      supply_mw_[t] += bought_mw;
    }
  }

  void CheckUnserved() {
    const std::optional<double>& price = problem_.unserved_energy_price;
    for (int t = 0; t < intervals_; ++t) {
      const double mw = schedule_.unserved_mw[t];
      CheckWithin("unserved_energy_price", "unserved_energy_price", {"", t}, mw,
                  {0, price ? std::max(problem_.demand_mw[t], 0.0) : 0});
      if (price) totals_.cost += *price * mw * problem_.hours(t);
      supply_mw_[t] += mw;
    }
    if (!price) schedule_.unserved_mw.clear();
  }

  void FillLosses() {
    if (!problem_.losses) return;
    std::unordered_map<std::string_view, const double*> power_by_id;
    for (const auto& unit : schedule_.thermal_units) power_by_id[unit.id] = unit.power_mw.data();
    for (const auto& plant : schedule_.hydro_plants) power_by_id[plant.id] = plant.power_mw.data();
    std::vector<const double*> sources;
    for (const std::string& id : problem_.losses->ids) sources.push_back(power_by_id.at(id));
    std::vector<double> power_mw(sources.size());
    for (int t = 0; t < intervals_; ++t) {
      for (int k = 0; k < sources.size(); ++k) power_mw[k] = sources[k][t];
      schedule_.losses_mw[t] = LossesMw(*problem_.losses, power_mw);
    }
  }

  void CheckPowerBalance() {
    for (int t = 0; t < intervals_; ++t) {
      const double need_mw = problem_.demand_mw[t] + schedule_.losses_mw[t];
      CheckWithin("demand_mw", "demand_mw", {"", t}, supply_mw_[t] - need_mw, {0, 0}, need_mw);
    }
  }

  void SumUp(const Objective& objective) {
    totals_.cost += totals_.fuel_cost;
    // A part with no weight is left out, so that its overflow cannot spoil the rest.
    const Weights weights = WeightsOf(problem_, objective);
    if (weights.cost != 0) totals_.objective = weights.cost * totals_.cost;
    for (int t = 0; t < intervals_; ++t) {
      totals_.emission += emitted_[t];
      if (weights.emission[t] != 0) totals_.objective += weights.emission[t] * emitted_[t];
    }
    if (problem_.emission_cap) {
      CheckWithin("emission_cap", "emission_cap", {}, totals_.emission,
                  {-kNoLimit, *problem_.emission_cap});
    }
  }

  const Problem& problem_;
  const int intervals_;
  Schedule schedule_;
  Totals totals_;
  std::vector<Violation> violations_;
  std::vector<double> supply_mw_;
  std::vector<double> emitted_;
};

}  // namespace

Evaluation Audit(const Problem& problem, const Objective& objective, const Schedule& schedule) {
  return Auditor(problem, schedule).Run(objective);
}

}  // namespace hydrosched
