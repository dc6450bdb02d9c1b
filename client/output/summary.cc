#include "client/output/summary.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "client/text/numbers.h"

namespace hydrosched::client {

bool IsFeasible(const v1::Solution& solution) {
  return solution.outcome() == v1::Solution::OUTCOME_OPTIMAL ||
         solution.outcome() == v1::Solution::OUTCOME_FEASIBLE;
}

std::string OutcomeName(const v1::Solution& solution) {
  switch (solution.outcome()) {
    case v1::Solution::OUTCOME_OPTIMAL:
      return "Optimal";
    case v1::Solution::OUTCOME_FEASIBLE:
      return "Feasible";
    case v1::Solution::OUTCOME_INFEASIBLE:
      return "Infeasible";
    default:
      return "No schedule found";
  }
}

std::string OutcomeMeaning(const v1::Solution& solution) {
  std::string meaning = "The search ended with no schedule, and no proof that none exists.";
  if (solution.outcome() == v1::Solution::OUTCOME_OPTIMAL) {
    meaning = "The schedule meets every limit, and is proved to be within the gap of the best.";
  } else if (solution.outcome() == v1::Solution::OUTCOME_FEASIBLE) {
    meaning = "The schedule meets every limit. It is not proved to be the best.";
  } else if (solution.outcome() == v1::Solution::OUTCOME_INFEASIBLE) {
    meaning = "It is proved that no schedule meets every limit.";
  }
  if (solution.stop_reason() == v1::Solution::STOP_REASON_TIME_LIMIT) {
    meaning += " The search stopped at the time limit.";
  } else if (solution.stop_reason() == v1::Solution::STOP_REASON_CANCELLED) {
    meaning += " The search was cancelled.";
  }
  return meaning;
}

std::string DiagnosisHeading(const v1::Solution& solution) {
  return solution.outcome() == v1::Solution::OUTCOME_INFEASIBLE
             ? "The smallest breaches that would allow a schedule"
             : "What the best candidate still breaches";
}

std::vector<Fact> TotalsFacts(const v1::Totals& totals) {
  std::vector<Fact> facts = {{"Cost", Amount(totals.cost())}};
  const auto add_if_other = [&](const char* label, double value) {
    if (Amount(value) != facts[0].value) facts.push_back({label, Amount(value)});
  };
  add_if_other("Fuel cost", totals.fuel_cost());
  facts.push_back({"Emission", Amount(totals.emission())});
  add_if_other("Objective", totals.objective());
  return facts;
}

std::vector<Fact> SolutionFacts(const v1::Solution& solution) {
  std::vector<Fact> facts;
  if (IsFeasible(solution)) facts = TotalsFacts(solution.totals());
  if (solution.has_lower_bound()) facts.push_back({"Lower bound", Amount(solution.lower_bound())});
  if (solution.has_gap()) facts.push_back({"Gap", Percent(solution.gap())});
  const double seconds = SecondsOf(solution.solve_time());
  facts.push_back({"Solve time", Grouped(seconds, std::min(DecimalsFor(seconds, 2), 3)) + " s"});
  return facts;
}

std::string TrialSpread(const v1::Solution& solution) {
  if (solution.trials().empty()) return "";
  std::vector<double> objectives;
  for (const v1::Trial& trial : solution.trials()) {
    if (trial.feasible()) objectives.push_back(trial.totals().objective());
  }
  std::string feasible =
      absl::StrCat(objectives.size(), " of ", solution.trials_size(), " feasible");
  if (objectives.empty()) return feasible;
  const auto [best, worst] = std::minmax_element(objectives.begin(), objectives.end());
  const double mean =
      std::accumulate(objectives.begin(), objectives.end(), 0.0) / objectives.size();
  return absl::StrCat("best ", Amount(*best), ", mean ", Amount(mean), ", worst ", Amount(*worst),
                      " (", feasible, ")");
}

std::string ViolationPlace(const v1::Violation& violation) {
  std::string place = violation.constraint();
  if (!violation.id().empty()) absl::StrAppend(&place, " of ", violation.id());
  if (violation.interval() > 0) absl::StrAppend(&place, ", interval ", violation.interval());
  return place;
}

double SecondsOf(const google::protobuf::Duration& duration) {
  return duration.seconds() + 1e-9 * duration.nanos();
}

}  // namespace hydrosched::client
