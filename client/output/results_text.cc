#include "client/output/results_text.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "client/output/schedule_tables.h"
#include "client/output/summary.h"
#include "client/output/table.h"
#include "client/text/numbers.h"
#include "client/text/unicode.h"

namespace hydrosched::client {
namespace {

constexpr int kMostPrintedViolations = 30;
constexpr int kLabelWidth = 13;

std::string TitleText(const v1::Problem& problem, const Terminal& terminal) {
  if (problem.name().empty()) return "";
  return terminal.Paint(Ink::kBold, Shortened(Printable(problem.name()), terminal.width)) + "\n\n";
}

std::string FactsText(const std::vector<Fact>& facts, const Terminal& terminal) {
  std::string text;
  for (const Fact& fact : facts) {
    if (fact.value.empty()) continue;
    text += terminal.Wrap(absl::StrFormat("%-*s%s", kLabelWidth, fact.label, Printable(fact.value)),
                          kLabelWidth);
  }
  return text;
}

std::string VerdictText(bool is_good, const std::string& verdict, const std::string& meaning,
                        const Terminal& terminal) {
  std::string text = terminal.Wrap(absl::StrCat(verdict, ". ", meaning));
  return text.replace(0, verdict.size(),
                      terminal.Paint(is_good ? Ink::kGreen : Ink::kRed, verdict));
}

std::string ViolationsText(const std::string& heading,
                           const google::protobuf::RepeatedPtrField<v1::Violation>& violations,
                           const TextStyle& style) {
  if (violations.empty()) return "";
  std::string text = style.terminal.Wrap(heading + ":");
  const int shown =
      style.in_full ? violations.size() : std::min(violations.size(), kMostPrintedViolations);
  for (int i = 0; i < shown; ++i) {
    text += style.terminal.Wrap(Printable(absl::StrCat("  - ", violations[i].message(), " [",
                                                       ViolationPlace(violations[i]), "]")),
                                4);
  }
  if (shown < violations.size()) {
    absl::StrAppend(&text, "  and ", violations.size() - shown, " more; --full lists them all\n");
  }
  return text;
}

std::string StateName(const v1::Job& job) {
  return absl::AsciiStrToLower(absl::StripPrefix(v1::Job::State_Name(job.state()), "STATE_"));
}

std::string ClockTime(const google::protobuf::Timestamp& time) {
  if (time.seconds() == 0) return "";
  return absl::FormatTime("%Y-%m-%d %H:%M:%S", absl::FromUnixSeconds(time.seconds()),
                          absl::LocalTimeZone());
}

std::string JobProgress(const v1::Job& job) {
  if (job.state() == v1::Job::STATE_RUNNING)
    return Grouped(100 * job.progress().fraction(), 0) + "%";
  if (job.state() != v1::Job::STATE_QUEUED) return "";
  return absl::StrCat(job.progress().queue_position(), " ahead");
}

}  // namespace

std::string SolutionText(const v1::Problem& problem, const v1::Solution& solution,
                         const TextStyle& style) {
  std::string text = TitleText(problem, style.terminal);
  if (solution.has_schedule()) {
    text +=
        ScheduleTables(ScheduleView(problem, solution.schedule()), style.in_full, style.terminal);
  }
  std::vector<Fact> facts = SolutionFacts(solution);
  facts.push_back({"Trials", TrialSpread(solution)});
  facts.push_back({"Seed", absl::StrCat(solution.seed())});
  absl::StrAppend(&text,
                  VerdictText(IsFeasible(solution), OutcomeName(solution), OutcomeMeaning(solution),
                              style.terminal),
                  ViolationsText(DiagnosisHeading(solution), solution.violations(), style),
                  FactsText(facts, style.terminal));
  return text;
}

std::string ValidationText(const v1::Problem& problem,
                           const v1::ValidateProblemResponse& validation, const TextStyle& style) {
  std::string size = Counted(problem.demand_mw_size(), "interval");
  const auto count = [&](int assets, const char* noun) {
    if (assets > 0) absl::StrAppend(&size, ", ", Counted(assets, noun));
  };
  count(problem.thermal_units_size(), "thermal unit");
  count(problem.hydro_plants_size(), "hydro plant");
  count(problem.renewables_size(), "renewable");
  count(problem.markets_size(), "market");
  const bool is_good = validation.violations().empty();
  return absl::StrCat(
      VerdictText(is_good, is_good ? "Valid" : "Infeasible",
                  absl::StrCat("The problem has ", size, "."), style.terminal),
      ViolationsText("No schedule can meet these limits", validation.violations(), style));
}

std::string EvaluationText(const v1::Problem& problem,
                           const v1::EvaluateScheduleResponse& evaluation, const TextStyle& style) {
  const int breaches = evaluation.violations_size();
  const std::string verdict =
      breaches == 0
          ? VerdictText(true, "Feasible", "The schedule meets every limit.", style.terminal)
          : VerdictText(false, "Not feasible",
                        absl::StrCat("The schedule has ", Counted(breaches, "violation"), "."),
                        style.terminal);
  return absl::StrCat(
      TitleText(problem, style.terminal),
      ScheduleTables(ScheduleView(problem, evaluation.schedule()), style.in_full, style.terminal),
      verdict, ViolationsText("Violations", evaluation.violations(), style),
      FactsText(TotalsFacts(evaluation.totals()), style.terminal));
}

std::string FrontierText(const v1::Problem& problem, const v1::Frontier& frontier,
                         const TextStyle& style) {
  if (frontier.solutions_size() == 1 && !IsFeasible(frontier.solutions(0))) {
    return SolutionText(problem, frontier.solutions(0), style);
  }
  std::vector<TableColumn> columns = {
      {.heading = "#"},        {.heading = "Cost"},
      {.heading = "Emission"}, {.heading = "Extra cost", .unit = "per unit avoided"},
      {.heading = "Gap"},      {.heading = "Outcome", .is_text = true}};
  for (int i = 0; i < frontier.solutions_size(); ++i) {
    const v1::Solution& point = frontier.solutions(i);
    const v1::Totals& cheaper = frontier.solutions(std::max(i - 1, 0)).totals();
    const double avoided = cheaper.emission() - point.totals().emission();
    columns[0].cells.push_back(absl::StrCat(i + 1));
    columns[1].cells.push_back(Amount(point.totals().cost()));
    columns[2].cells.push_back(Amount(point.totals().emission()));
    columns[3].cells.push_back(
        avoided > 0 ? Amount((point.totals().cost() - cheaper.cost()) / avoided) : "");
    columns[4].cells.push_back(point.has_gap() ? Percent(point.gap()) : "");
    columns[5].cells.push_back(OutcomeName(point));
  }
  return TitleText(problem, style.terminal) + RenderTable(columns, 1, style.terminal);
}

std::string JobText(const v1::Job& job, const TextStyle& style) {
  return FactsText({{"Job", job.id()},
                    {"State", StateName(job)},
                    {"Progress", JobProgress(job)},
                    {"Problem", job.problem_name()},
                    {"Request id", job.request_id()},
                    {"Created", ClockTime(job.create_time())},
                    {"Started", ClockTime(job.start_time())},
                    {"Ended", ClockTime(job.end_time())},
                    {"Error", job.error()}},
                   style.terminal);
}

std::string JobListText(const v1::ListJobsResponse& list, const TextStyle& style) {
  if (list.jobs().empty()) return "No jobs.\n";
  std::vector<TableColumn> columns;
  for (const char* heading : {"Job", "State", "Created", "Problem"}) {
    columns.push_back({.heading = heading, .is_text = true});
  }
  for (const v1::Job& job : list.jobs()) {
    const std::string progress = JobProgress(job);
    columns[0].cells.push_back(job.id());
    columns[1].cells.push_back(
        absl::StrCat(StateName(job), progress.empty() ? "" : ", ", progress));
    columns[2].cells.push_back(ClockTime(job.create_time()));
    columns[3].cells.push_back(job.problem_name());
  }
  return RenderTable(columns, 1, style.terminal) +
         (list.next_page_token().empty() ? "" : "There are older jobs: raise --limit.\n");
}

}  // namespace hydrosched::client
