// The outcome of a solve in words, for the terminal and the report.

#ifndef HYDROSCHED_CLIENT_OUTPUT_SUMMARY_H_
#define HYDROSCHED_CLIENT_OUTPUT_SUMMARY_H_

#include <string>
#include <vector>

#include "absl/time/time.h"
#include "google/protobuf/duration.pb.h"
#include "hydrosched/v1/solution.pb.h"

namespace hydrosched::client {

struct Fact {
  std::string label;
  std::string value;
};

bool IsFeasible(const v1::Solution& solution);

// "Optimal", "Feasible", "Infeasible" or "No schedule found".
std::string OutcomeName(const v1::Solution& solution);

// What the outcome means, and why the search ended if it was cut short.
std::string OutcomeMeaning(const v1::Solution& solution);

// The line that introduces the solution's violations.
std::string DiagnosisHeading(const v1::Solution& solution);

// Cost and emission, and fuel and objective where they differ from the cost.
std::vector<Fact> TotalsFacts(const v1::Totals& totals);

// The totals, the bound, the gap and the time.
std::vector<Fact> SolutionFacts(const v1::Solution& solution);

// "best 1, mean 2, worst 3 (9 of 10 feasible)". Empty without trials.
std::string TrialSpread(const v1::Solution& solution);

// "max_volume of lake, interval 2".
std::string ViolationPlace(const v1::Violation& violation);

double SecondsOf(const google::protobuf::Duration& duration);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_OUTPUT_SUMMARY_H_
