#include "client/output/csv.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/output/escaping.h"
#include "client/output/summary.h"
#include "client/text/numbers.h"

namespace hydrosched::client {
namespace {

class CsvWriter {
 public:
  explicit CsvWriter(CsvStyle style) : style_(style) {}

  void Text(absl::string_view text) { csv_.append(CsvText(text)).push_back(separator()); }

  void Number(double value) {
    const size_t begin = csv_.size();
    AppendExact(value == 0 ? 0 : value, csv_);
    if (style_.decimal_comma) std::replace(csv_.begin() + begin, csv_.end(), '.', ',');
    csv_.push_back(separator());
  }

  void EndRow() { csv_.replace(csv_.size() - 1, 1, "\r\n"); }

  void Headings(std::initializer_list<absl::string_view> headings) {
    for (const absl::string_view heading : headings) Text(heading);
    EndRow();
  }

  std::string Finish() { return std::move(csv_); }

 private:
  char separator() const { return style_.decimal_comma ? ';' : ','; }

  CsvStyle style_;
  std::string csv_ = "\xEF\xBB\xBF";
};

using HeadedCurves = std::vector<std::pair<std::string, const Curve*>>;

HeadedCurves CurvesOfSchedule(const ScheduleView& view) {
  HeadedCurves curves;
  const auto add = [&](const std::string& name, const std::string& unit, const Curve& curve) {
    if (!curve.empty()) curves.emplace_back(absl::StrCat(name, " [", unit, "]"), &curve);
  };
  add("demand", "MW", view.demand_mw);
  for (const SourceView& source : view.sources) {
    add(source.kind == SourceView::kUnserved ? "unserved" : source.name + " power", "MW",
        source.power_mw);
  }
  add("losses", "MW", view.losses_mw);
  add("marginal price", "per MWh", view.marginal_price);
  for (const ReservoirView& reservoir : view.reservoirs) {
    add(reservoir.id + " discharge", view.flow_unit, reservoir.discharge);
    if (reservoir.can_spill) add(reservoir.id + " spill", view.flow_unit, reservoir.spill);
    add(reservoir.id + " volume", view.volume_unit, reservoir.volume);
    add(reservoir.id + " water value", "per " + view.volume_unit, reservoir.water_value);
  }
  return curves;
}

}  // namespace

std::string ScheduleCsv(const ScheduleView& view, CsvStyle style) {
  const Timeline& timeline = view.timeline;
  const HeadedCurves curves = CurvesOfSchedule(view);
  CsvWriter csv(style);
  csv.Text("interval");
  if (timeline.is_dated()) {
    csv.Text(absl::StrCat("start (", timeline.zone_name(), ")"));
    csv.Text("start_utc");
  } else {
    csv.Text("start");
  }
  csv.Text("minutes");
  for (const auto& [heading, curve] : curves) csv.Text(heading);
  csv.EndRow();
  for (int t = 0; t < timeline.size(); ++t) {
    csv.Number(t + 1);
    if (timeline.is_dated()) {
      csv.Text(timeline.FormatLocal("%Y-%m-%d %H:%M:%S", t));
      csv.Text(timeline.FormatUtc("%Y-%m-%dT%H:%M:%SZ", t));
    } else {
      csv.Text(timeline.Label(t));
    }
    csv.Number(timeline.minutes(t));
    for (const auto& [heading, curve] : curves) csv.Number((*curve)[t]);
    csv.EndRow();
  }
  return csv.Finish();
}

std::string FrontierCsv(const v1::Frontier& frontier, CsvStyle style) {
  CsvWriter csv(style);
  csv.Headings({"point", "cost", "emission", "gap", "outcome"});
  int number = 0;
  for (const v1::Solution& point : frontier.solutions()) {
    csv.Number(++number);
    csv.Number(point.totals().cost());
    csv.Number(point.totals().emission());
    point.has_gap() ? csv.Number(point.gap()) : csv.Text("");
    csv.Text(OutcomeName(point));
    csv.EndRow();
  }
  return csv.Finish();
}

}  // namespace hydrosched::client
