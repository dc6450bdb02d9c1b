#include "client/output/schedule_view.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace hydrosched::client {
namespace {

Curve CurveOf(const google::protobuf::RepeatedField<double>& series, int intervals) {
  Curve curve(intervals);
  for (int t = 0; t < intervals; ++t) curve[t] = ValueAt(series, t);
  return curve;
}

ReservoirView ViewReservoir(const v1::HydroPlant& plant, const v1::HydroSchedule& schedule,
                            int intervals) {
  ReservoirView view = {.id = schedule.id(),
                        .can_spill = plant.has_spillway(),
                        .initial_volume = plant.initial_volume(),
                        .discharge = CurveOf(schedule.discharge(), intervals),
                        .spill = CurveOf(schedule.spill(), intervals),
                        .volume = CurveOf(schedule.volume(), intervals),
                        .min_volume = Curve(intervals, plant.min_volume()),
                        .max_volume = Curve(intervals, plant.max_volume())};
  if (!schedule.marginal_water_value().empty()) {
    view.water_value = CurveOf(schedule.marginal_water_value(), intervals);
  }
  for (const v1::HydroRestriction& rule : plant.restrictions()) {
    for (int t = std::max(rule.first_interval(), 1) - 1;
         t < std::min(rule.last_interval(), intervals); ++t) {
      if (rule.has_min_volume())
        view.min_volume[t] = std::max(view.min_volume[t], rule.min_volume());
      if (rule.has_max_volume())
        view.max_volume[t] = std::min(view.max_volume[t], rule.max_volume());
    }
  }
  return view;
}

}  // namespace

ScheduleView::ScheduleView(const v1::Problem& problem, const v1::Schedule& schedule)
    : timeline(problem.horizon(), problem.demand_mw_size()),
      demand_mw(problem.demand_mw().begin(), problem.demand_mw().end()) {
  const int intervals = timeline.size();
  const auto add_source = [&](const std::string& name, SourceView::Kind kind,
                              const auto& power_mw) {
    SourceView source = {name, kind, CurveOf(power_mw, intervals)};
    for (int t = 0; t < intervals; ++t) {
      source.energy_mwh += std::abs(source.power_mw[t]) * timeline.minutes(t) / 60;
    }
    sources.push_back(std::move(source));
  };
  const auto add_assets = [&](const auto& assets, SourceView::Kind kind) {
    for (const auto& asset : assets) add_source(asset.id(), kind, asset.power_mw());
  };
  add_assets(schedule.thermal_units(), SourceView::kThermal);
  add_assets(schedule.hydro_plants(), SourceView::kHydro);
  add_assets(schedule.renewables(), SourceView::kRenewable);
  add_assets(schedule.markets(), SourceView::kMarket);
  if (!schedule.unserved_mw().empty()) {
    add_source(KindName(SourceView::kUnserved), SourceView::kUnserved, schedule.unserved_mw());
  }
  for (int i = 0; i < std::min(problem.hydro_plants_size(), schedule.hydro_plants_size()); ++i) {
    reservoirs.push_back(
        ViewReservoir(problem.hydro_plants(i), schedule.hydro_plants(i), intervals));
  }
  if (problem.has_losses()) losses_mw = CurveOf(schedule.losses_mw(), intervals);
  if (!schedule.marginal_price().empty()) {
    marginal_price = CurveOf(schedule.marginal_price(), intervals);
  }
  const bool metric = problem.water_units() == v1::WATER_UNITS_HM3_AND_M3_PER_S;
  volume_unit = metric ? "hm3" : "vol";
  flow_unit = metric ? "m3/s" : "vol/h";
}

std::vector<SourceView> ScheduleView::SourcesByKind() const {
  std::vector<SourceView> sums;
  for (const SourceView& source : sources) {
    if (sums.empty() || sums.back().kind != source.kind) {
      sums.push_back({KindName(source.kind), source.kind, Curve(timeline.size())});
    }
    for (int t = 0; t < timeline.size(); ++t) sums.back().power_mw[t] += source.power_mw[t];
    sums.back().energy_mwh += source.energy_mwh;
  }
  return sums;
}

const char* KindName(SourceView::Kind kind) {
  constexpr std::array kNames = {"Thermal", "Hydro", "Renewables", "Markets", "Unserved"};
  return kNames[kind];
}

}  // namespace hydrosched::client
