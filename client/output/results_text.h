// Each command's result for people. The verdict comes last, where a terminal leaves it in sight.

#ifndef HYDROSCHED_CLIENT_OUTPUT_RESULTS_TEXT_H_
#define HYDROSCHED_CLIENT_OUTPUT_RESULTS_TEXT_H_

#include <string>

#include "client/output/terminal.h"
#include "hydrosched/v1/scheduler.pb.h"

namespace hydrosched::client {

struct TextStyle {
  Terminal terminal;
  // Leave nothing out of a large result.
  bool in_full = false;
};

std::string SolutionText(const v1::Problem& problem, const v1::Solution& solution,
                         const TextStyle& style);
std::string ValidationText(const v1::Problem& problem,
                           const v1::ValidateProblemResponse& validation, const TextStyle& style);
std::string EvaluationText(const v1::Problem& problem,
                           const v1::EvaluateScheduleResponse& evaluation, const TextStyle& style);
std::string FrontierText(const v1::Problem& problem, const v1::Frontier& frontier,
                         const TextStyle& style);
// Without its solution.
std::string JobText(const v1::Job& job, const TextStyle& style);
std::string JobListText(const v1::ListJobsResponse& list, const TextStyle& style);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_OUTPUT_RESULTS_TEXT_H_
