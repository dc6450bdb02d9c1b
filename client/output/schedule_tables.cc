#include "client/output/schedule_tables.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/output/table.h"
#include "client/text/numbers.h"

namespace hydrosched::client {
namespace {

constexpr int kMostSourcesInColumns = 12;
constexpr int kMostReservoirsInColumns = 6;
constexpr int kMostAssetsInRows = 20;
// A week of hours, also when the clocks go back.
constexpr int kMostIntervalRows = 169;

// A table with a row for each run of `stride` intervals.
class IntervalTable {
 public:
  IntervalTable(const Timeline& timeline, int stride) : timeline_(timeline), stride_(stride) {
    columns_ = {{.heading = "#"},
                {.heading = "Start",
                 .unit = timeline.is_dated() ? timeline.zone_name() : "",
                 .is_text = true}};
    for (int t = 0; t < timeline.size(); t += stride) {
      columns_[0].cells.push_back(absl::StrCat(t + 1));
      columns_[1].cells.push_back(timeline.Label(t));
    }
  }

  void AddMean(const std::string& heading, const std::string& unit, const Curve& curve) {
    if (curve.empty()) return;
    Curve means;
    for (int first = 0; first < timeline_.size(); first += stride_) {
      double sum = 0, minutes = 0;
      for (int t = first; t < End(first); ++t) {
        sum += curve[t] * timeline_.minutes(t);
        minutes += timeline_.minutes(t);
      }
      means.push_back(sum / minutes);
    }
    columns_.push_back(NumberColumn(heading, unit, means));
  }

  void AddLast(const std::string& heading, const std::string& unit, const Curve& curve) {
    Curve ends;
    for (int t = 0; t < timeline_.size(); t += stride_) ends.push_back(curve[End(t) - 1]);
    columns_.push_back(NumberColumn(heading, unit, ends));
  }

  std::string Render(const Terminal& terminal) const { return RenderTable(columns_, 2, terminal); }

 private:
  int End(int first) const { return std::min(first + stride_, timeline_.size()); }

  const Timeline& timeline_;
  int stride_;
  std::vector<TableColumn> columns_;
};

int StrideFor(int intervals) {
  for (const int stride : {1, 2, 4, 6, 12, 24, 48, 96}) {
    if (intervals <= stride * kMostIntervalRows) return stride;
  }
  return intervals / kMostIntervalRows + 1;
}

double MeanOver(const Timeline& timeline, const Curve& curve) {
  double sum = 0;
  for (int t = 0; t < curve.size(); ++t) sum += curve[t] * timeline.minutes(t) / 60;
  return sum / timeline.hours_before(timeline.size());
}

std::string PowerTable(const ScheduleView& view, const std::vector<SourceView>& sources, int stride,
                       const Terminal& terminal) {
  IntervalTable table(view.timeline, stride);
  table.AddMean("Demand", "MW", view.demand_mw);
  for (const SourceView& source : sources) table.AddMean(source.name, "MW", source.power_mw);
  table.AddMean("Losses", "MW", view.losses_mw);
  table.AddMean("Price", "/MWh", view.marginal_price);
  return table.Render(terminal);
}

std::string WaterTable(const ScheduleView& view, int stride, const Terminal& terminal) {
  IntervalTable table(view.timeline, stride);
  for (const ReservoirView& reservoir : view.reservoirs) {
    table.AddMean(reservoir.id, "discharge", reservoir.discharge);
    if (MeanOver(view.timeline, reservoir.spill) > 1e-6) {
      table.AddMean(reservoir.id, "spill", reservoir.spill);
    }
    table.AddLast(reservoir.id, "volume", reservoir.volume);
  }
  return table.Render(terminal);
}

std::string LargestSourcesTable(const ScheduleView& view, const Terminal& terminal) {
  std::vector<const SourceView*> largest;
  for (const SourceView& source : view.sources) largest.push_back(&source);
  std::stable_sort(largest.begin(), largest.end(),
                   [](const auto* a, const auto* b) { return a->energy_mwh > b->energy_mwh; });
  largest.resize(std::min<int>(largest.size(), kMostAssetsInRows));
  TableColumn ids = {.heading = "Asset", .is_text = true},
              kinds = {.heading = "Kind", .is_text = true};
  Curve lowest, mean, highest;
  for (const SourceView* source : largest) {
    ids.cells.push_back(source->name);
    kinds.cells.emplace_back(KindName(source->kind));
    lowest.push_back(*std::min_element(source->power_mw.begin(), source->power_mw.end()));
    mean.push_back(MeanOver(view.timeline, source->power_mw));
    highest.push_back(*std::max_element(source->power_mw.begin(), source->power_mw.end()));
  }
  return RenderTable({ids, kinds, NumberColumn("Lowest", "MW", lowest),
                      NumberColumn("Mean", "MW", mean), NumberColumn("Highest", "MW", highest)},
                     1, terminal);
}

std::string ReservoirsTable(const ScheduleView& view, bool in_full, const Terminal& terminal) {
  std::vector<const ReservoirView*> largest;
  for (const ReservoirView& reservoir : view.reservoirs) largest.push_back(&reservoir);
  if (!in_full && largest.size() > kMostAssetsInRows) {
    std::stable_sort(largest.begin(), largest.end(),
                     [](const auto* a, const auto* b) { return a->volume[0] > b->volume[0]; });
    largest.resize(kMostAssetsInRows);
  }
  TableColumn ids = {.heading = "Reservoir", .is_text = true};
  Curve first, last, discharge, spill, water_value;
  for (const ReservoirView* reservoir : largest) {
    ids.cells.push_back(reservoir->id);
    first.push_back(reservoir->initial_volume);
    last.push_back(reservoir->volume.back());
    discharge.push_back(MeanOver(view.timeline, reservoir->discharge));
    spill.push_back(MeanOver(view.timeline, reservoir->spill));
    water_value.push_back(MeanOver(view.timeline, reservoir->water_value));
  }
  std::vector<TableColumn> columns = {ids, NumberColumn("At start", view.volume_unit, first, 5),
                                      NumberColumn("At end", view.volume_unit, last, 5),
                                      NumberColumn("Mean discharge", view.flow_unit, discharge),
                                      NumberColumn("Mean spill", view.flow_unit, spill)};
  if (!largest[0]->water_value.empty()) {
    columns.push_back(NumberColumn("Mean water value", "/" + view.volume_unit, water_value));
  }
  return RenderTable(std::move(columns), 1, terminal);
}

}  // namespace

std::string ScheduleTables(const ScheduleView& view, bool in_full, const Terminal& terminal) {
  if (view.timeline.size() == 0) return "";
  std::string text;
  const auto add = [&](const std::string& title, const std::string& table) {
    absl::StrAppend(&text, terminal.Wrap(title), table, "\n");
  };
  const auto largest_of = [&](int count, const char* noun) {
    return in_full || count <= kMostAssetsInRows
               ? Counted(count, noun)
               : absl::StrCat("The largest ", kMostAssetsInRows, " of ", Counted(count, noun));
  };
  const int stride = in_full ? 1 : StrideFor(view.timeline.size());
  const std::string rows =
      stride == 1 ? "" : absl::StrCat(", as means over ", stride, " intervals");
  const bool sums_sources = !in_full && view.sources.size() > kMostSourcesInColumns;
  const bool sums_water = !in_full && view.reservoirs.size() > kMostReservoirsInColumns;

  add("Power" + rows,
      PowerTable(view, sums_sources ? view.SourcesByKind() : view.sources, stride, terminal));
  if (sums_sources)
    add(largest_of(view.sources.size(), "source"), LargestSourcesTable(view, terminal));
  if (!view.reservoirs.empty()) {
    if (!sums_water) {
      add(absl::StrCat("Water: flows in ", view.flow_unit, rows, "; volumes in ", view.volume_unit,
                       ", at the end of each row"),
          WaterTable(view, stride, terminal));
    }
    add(largest_of(view.reservoirs.size(), "reservoir"), ReservoirsTable(view, in_full, terminal));
  }
  if (sums_sources || sums_water || stride > 1) {
    absl::StrAppend(&text, terminal.Wrap("For every asset and interval, add --full or --csv FILE."),
                    "\n");
  }
  return text;
}

}  // namespace hydrosched::client
