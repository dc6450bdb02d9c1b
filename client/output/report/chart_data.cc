#include "client/output/report/chart_data.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <limits>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/output/escaping.h"
#include "client/output/schedule_view.h"
#include "client/output/summary.h"
#include "client/text/unicode.h"

namespace hydrosched::client {
namespace {

// As many as there are colours that all readers can tell apart.
constexpr int kMostLayers = 8;
constexpr int kMostMarketPrices = 5;
// Keeps the page under about 20 MB.
constexpr int kMostReservoirIntervals = 400'000;
constexpr double kNoValue = std::numeric_limits<double>::quiet_NaN();

std::string DataNumber(double value) {
  return std::isfinite(value) ? absl::StrFormat("%.10g", value) : "null";
}

std::string DataName(const std::string& name) { return JsonString(Printable(name)); }

std::string DataList(const std::vector<std::string>& items) {
  return absl::StrCat("[", absl::StrJoin(items, ","), "]");
}

std::string DataCurve(const Curve& curve) {
  std::vector<std::string> items(curve.size());
  std::transform(curve.begin(), curve.end(), items.begin(), DataNumber);
  return DataList(items);
}

std::string DataObject(std::initializer_list<std::pair<const char*, std::string>> members) {
  std::string json;
  for (const auto& [key, value] : members) {
    absl::StrAppend(&json, json.empty() ? "{\"" : ",\"", key, "\":", value);
  }
  return json + "}";
}

// The edges of the intervals: in hours from the start, on the local clock, and in words.
std::string TimeData(const Timeline& timeline) {
  Curve hours, clock_minutes;
  std::vector<std::string> labels;
  for (int t = 0; t <= timeline.size(); ++t) {
    hours.push_back(timeline.hours_before(t));
    clock_minutes.push_back(timeline.ClockMinutes(t));
    labels.push_back(JsonString(timeline.Label(t)));
  }
  return DataObject({{"hours", DataCurve(hours)},
                     {"clockMinutes", DataCurve(clock_minutes)},
                     {"labels", DataList(labels)},
                     {"zone", timeline.is_dated() ? DataName(timeline.zone_name()) : "null"}});
}

// Indices of the sources, the one that moves the most energy first.
std::vector<int> SourcesByEnergy(const ScheduleView& view) {
  std::vector<int> order(view.sources.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) {
    return view.sources[a].energy_mwh > view.sources[b].energy_mwh;
  });
  return order;
}

// The sources that get a layer of their own: all if they are few, and else the large ones.
std::set<int> NamedSources(const ScheduleView& view) {
  constexpr double kLeastShare = 0.04;
  const std::vector<int> order = SourcesByEnergy(view);
  if (order.size() <= kMostLayers) return {order.begin(), order.end()};
  const std::vector<SourceView> kinds = view.SourcesByKind();
  double total_mwh = 0;
  for (const SourceView& kind : kinds) total_mwh += kind.energy_mwh;
  std::set<int> named;
  for (int i = 0; i + kinds.size() < kMostLayers; ++i) {
    if (view.sources[order[i]].energy_mwh >= kLeastShare * total_mwh) named.insert(order[i]);
  }
  return named;
}

std::string LayerData(const std::string& name, SourceView::Kind kind, const Curve& power_mw) {
  return DataObject({{"name", DataName(name)},
                     {"kind", JsonString(absl::AsciiStrToLower(KindName(kind)))},
                     {"values", DataCurve(power_mw)}});
}

std::string LayersData(const ScheduleView& view) {
  const std::set<int> named = NamedSources(view);
  std::vector<std::string> layers;
  for (const SourceView& kind : view.SourcesByKind()) {
    Curve rest_mw(view.timeline.size());
    std::vector<const SourceView*> rest;
    const size_t layers_before = layers.size();
    for (int i = 0; i < view.sources.size(); ++i) {
      const SourceView& source = view.sources[i];
      if (source.kind != kind.kind) continue;
      if (named.contains(i)) {
        layers.push_back(LayerData(source.name, source.kind, source.power_mw));
        continue;
      }
      rest.push_back(&source);
      for (int t = 0; t < rest_mw.size(); ++t) rest_mw[t] += source.power_mw[t];
    }
    if (rest.empty()) continue;
    const std::string sum_name = absl::StrCat(kind.name, " (", rest.size(),
                                              layers.size() > layers_before ? " others)" : ")");
    layers.push_back(LayerData(rest.size() == 1 ? rest[0]->name : sum_name, kind.kind, rest_mw));
  }
  return DataList(layers);
}

std::string ReservoirsData(const ScheduleView& view) {
  const int first_plant =
      std::find_if(view.sources.begin(), view.sources.end(),
                   [](const SourceView& source) { return source.kind == SourceView::kHydro; }) -
      view.sources.begin();
  std::vector<std::string> reservoirs;
  for (const int source : SourcesByEnergy(view)) {
    const int index = source - first_plant;
    if (index < 0 || index >= view.reservoirs.size()) continue;
    if (reservoirs.size() * view.timeline.size() > kMostReservoirIntervals) break;
    const ReservoirView& reservoir = view.reservoirs[index];
    reservoirs.push_back(
        DataObject({{"name", DataName(reservoir.id)},
                    {"index", DataNumber(index)},
                    {"discharge", DataCurve(reservoir.discharge)},
                    {"spill", DataCurve(reservoir.can_spill ? reservoir.spill : Curve())},
                    {"initialVolume", DataNumber(reservoir.initial_volume)},
                    {"volume", DataCurve(reservoir.volume)},
                    {"minVolume", DataCurve(reservoir.min_volume)},
                    {"maxVolume", DataCurve(reservoir.max_volume)},
                    {"waterValue", DataCurve(reservoir.water_value)}}));
  }
  return DataList(reservoirs);
}

std::string MarketPricesData(const v1::Problem& problem) {
  std::vector<std::string> markets;
  for (int m = 0; m < std::min(problem.markets_size(), kMostMarketPrices); ++m) {
    Curve prices(problem.demand_mw_size());
    for (int t = 0; t < prices.size(); ++t) prices[t] = ValueAt(problem.markets(m).price(), t);
    markets.push_back(
        DataObject({{"name", DataName(problem.markets(m).id())}, {"values", DataCurve(prices)}}));
  }
  return DataList(markets);
}

std::string ScheduleData(const v1::Problem& problem, const v1::Schedule& schedule) {
  const ScheduleView view(problem, schedule);
  return DataObject({{"time", TimeData(view.timeline)},
                     {"demand", DataCurve(view.demand_mw)},
                     {"losses", DataCurve(view.losses_mw)},
                     {"layers", LayersData(view)},
                     {"marginalPrice", DataCurve(view.marginal_price)},
                     {"marketPrices", MarketPricesData(problem)},
                     {"reservoirs", ReservoirsData(view)},
                     {"reservoirCount", DataNumber(view.reservoirs.size())},
                     {"flowUnit", JsonString(view.flow_unit)},
                     {"volumeUnit", JsonString(view.volume_unit)}});
}

// Ends with the solution itself, which the stream's last progress may not have reached.
std::string ConvergenceData(const v1::Solution& solution, const Convergence& convergence) {
  const double end = SecondsOf(solution.solve_time());
  Curve seconds, best, bound;
  for (const ConvergencePoint& point : convergence) {
    seconds.push_back(std::min(point.seconds, end));
    best.push_back(point.best_objective.value_or(kNoValue));
    bound.push_back(point.lower_bound.value_or(kNoValue));
  }
  seconds.push_back(end);
  best.push_back(solution.totals().objective());
  bound.push_back(solution.has_lower_bound() ? solution.lower_bound() : kNoValue);
  return DataObject(
      {{"seconds", DataCurve(seconds)}, {"best", DataCurve(best)}, {"bound", DataCurve(bound)}});
}

}  // namespace

std::string SolutionChartData(const v1::Problem& problem, const v1::Solution& solution,
                              const Convergence& convergence) {
  if (!solution.has_schedule()) return "{}";
  Curve trials;
  for (const v1::Trial& trial : solution.trials()) {
    trials.push_back(trial.feasible() ? trial.totals().objective() : kNoValue);
  }
  return DataObject({{"schedule", ScheduleData(problem, solution.schedule())},
                     {"convergence", ConvergenceData(solution, convergence)},
                     {"trials", DataCurve(trials)},
                     {"trialSpread", JsonString(TrialSpread(solution))}});
}

std::string FrontierChartData(const v1::Frontier& frontier) {
  Curve cost, emission;
  for (const v1::Solution& point : frontier.solutions()) {
    cost.push_back(point.totals().cost());
    emission.push_back(point.totals().emission());
  }
  return DataObject(
      {{"frontier", DataObject({{"cost", DataCurve(cost)}, {"emission", DataCurve(emission)}})}});
}

}  // namespace hydrosched::client
