#include "client/output/report/report.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/output/escaping.h"
#include "client/output/report/chart_data.h"
#include "client/output/summary.h"
#include "client/output/timeline.h"
#include "client/text/numbers.h"
#include "embedded_text/report_chart_js.h"
#include "embedded_text/report_page_css.h"
#include "embedded_text/report_page_js.h"

namespace hydrosched::client {
namespace {

constexpr int kMostReportedItems = 500;

// The policy keeps the page from loading or sending anything.
constexpr char kPageHead[] = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
)";

constexpr char kChartTemplate[] = R"(<template id="chart">
<figure><figcaption></figcaption><ul class="legend"></ul><svg role="img" tabindex="0"></svg></figure>
</template>
<div id="tooltip" role="status" hidden></div>
<noscript><p>The charts need JavaScript.</p></noscript>
)";

std::string TextElement(absl::string_view tag, absl::string_view text) {
  return absl::StrCat("<", tag, ">", HtmlText(text), "</", tag, ">");
}

std::string TableRow(absl::string_view cell_tag, const std::vector<std::string>& cells) {
  std::string row = "<tr>";
  for (const std::string& cell : cells) row += TextElement(cell_tag, cell);
  return row + "</tr>\n";
}

std::string LeftOutNote(int count) {
  if (count <= kMostReportedItems) return "";
  return TextElement("p", absl::StrCat("And ", count - kMostReportedItems,
                                       " more; --format json lists them all."));
}

std::string HorizonLine(const Timeline& timeline) {
  const std::string intervals = Counted(timeline.size(), "interval");
  if (!timeline.is_dated()) {
    return absl::StrCat(intervals, ", ", timeline.hours_before(timeline.size()), " h");
  }
  return absl::StrCat(timeline.Label(0), " to ", timeline.Label(timeline.size()), " (",
                      timeline.zone_name(), "), ", intervals);
}

std::string Headline(bool is_good, const std::string& verdict, const std::string& meaning,
                     const std::vector<Fact>& facts) {
  std::string html = absl::StrCat("<dl id=\"headline\"><div class=\"", is_good ? "good" : "bad",
                                  "\"><dt>Outcome</dt>", TextElement("dd", verdict), "</div>\n");
  for (const Fact& fact : facts) {
    absl::StrAppend(&html, "<div>", TextElement("dt", fact.label), TextElement("dd", fact.value),
                    "</div>\n");
  }
  return absl::StrCat(html, "</dl>\n", TextElement("p", meaning), "\n");
}

std::string DiagnosisSection(const v1::Solution& solution, const Timeline& timeline) {
  if (solution.violations().empty()) return "";
  std::string rows = TableRow("th", {"Limit", "Asset", "Interval", "Amount", "What to do"});
  for (int i = 0; i < std::min(solution.violations_size(), kMostReportedItems); ++i) {
    const v1::Violation& breach = solution.violations(i);
    const int t = breach.interval();
    const std::string when =
        t >= 1 && t <= timeline.size() ? absl::StrCat(t, " (", timeline.Label(t - 1), ")") : "all";
    rows += TableRow(
        "td", {breach.constraint(), breach.id(), when, Amount(breach.amount()), breach.message()});
  }
  return absl::StrCat("<section id=\"diagnosis\">", TextElement("h2", DiagnosisHeading(solution)),
                      "<table>\n", rows, "</table>", LeftOutNote(solution.violations_size()),
                      "</section>\n");
}

std::string WarningsSection(const v1::Solution& solution) {
  if (solution.warnings().empty()) return "";
  std::string items;
  for (int i = 0; i < std::min(solution.warnings_size(), kMostReportedItems); ++i) {
    items += TextElement("li", solution.warnings(i)) + "\n";
  }
  return absl::StrCat("<section id=\"warnings\"><h2>Warnings</h2><ul>\n", items, "</ul>",
                      LeftOutNote(solution.warnings_size()), "</section>\n");
}

std::string FrontierSection(const v1::Frontier& frontier) {
  std::string rows = TableRow("th", {"Point", "Cost", "Emission", "Gap", "Outcome"});
  int number = 0;
  for (const v1::Solution& point : frontier.solutions()) {
    rows += TableRow("td", {absl::StrCat(++number), Amount(point.totals().cost()),
                            Amount(point.totals().emission()),
                            point.has_gap() ? Percent(point.gap()) : "", OutcomeName(point)});
  }
  return absl::StrCat("<section id=\"points\"><h2>Schedules</h2><table>\n", rows,
                      "</table></section>\n");
}

struct PageParts {
  std::string above_charts, chart_data, below_charts;
};

std::string WholePage(const v1::Problem& problem, const Timeline& timeline,
                      const PageParts& parts) {
  const std::string title = problem.name().empty() ? "Schedule" : problem.name();
  return absl::StrCat(kPageHead, TextElement("title", title), "\n<style>\n", kPageCss,
                      "</style>\n<header>", TextElement("h1", title),
                      TextElement("p", HorizonLine(timeline)), "</header>\n", parts.above_charts,
                      "<main></main>\n", parts.below_charts, kChartTemplate,
                      "<script id=\"data\" type=\"application/json\">", parts.chart_data,
                      "</script>\n<script>\n", kChartJs, kPageJs, "</script>\n</html>\n");
}

}  // namespace

std::string SolutionReport(const v1::Problem& problem, const v1::Solution& solution,
                           const Convergence& convergence) {
  const Timeline timeline(problem.horizon(), problem.demand_mw_size());
  const std::string headline = Headline(IsFeasible(solution), OutcomeName(solution),
                                        OutcomeMeaning(solution), SolutionFacts(solution));
  return WholePage(
      problem, timeline,
      {.above_charts = headline + DiagnosisSection(solution, timeline) + WarningsSection(solution),
       .chart_data = SolutionChartData(problem, solution, convergence)});
}

std::string FrontierReport(const v1::Problem& problem, const v1::Frontier& frontier) {
  const v1::Solution& cheapest = frontier.solutions(0);
  if (!IsFeasible(cheapest)) return SolutionReport(problem, cheapest, {});
  const v1::Totals &cheap = cheapest.totals(), &clean = frontier.solutions().rbegin()->totals();
  const std::string headline =
      Headline(true, Counted(frontier.solutions_size(), "schedule"),
               "Each meets every limit, and none is both cheaper and cleaner than another.",
               {{"Lowest cost", Amount(cheap.cost())},
                {"Its emission", Amount(cheap.emission())},
                {"Lowest emission", Amount(clean.emission())},
                {"Its cost", Amount(clean.cost())}});
  return WholePage(problem, Timeline(problem.horizon(), problem.demand_mw_size()),
                   {.above_charts = headline + WarningsSection(cheapest),
                    .chart_data = FrontierChartData(frontier),
                    .below_charts = FrontierSection(frontier)});
}

}  // namespace hydrosched::client
