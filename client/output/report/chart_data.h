// The numbers that page.js draws, as one JSON object.

#ifndef HYDROSCHED_CLIENT_OUTPUT_REPORT_CHART_DATA_H_
#define HYDROSCHED_CLIENT_OUTPUT_REPORT_CHART_DATA_H_

#include <string>

#include "client/output/convergence.h"
#include "hydrosched/v1/scheduler.pb.h"

namespace hydrosched::client {

// Of bounded size: a large fleet is summed by kind, and of very many reservoirs only those that
// make the most energy are kept. Safe within an HTML script element.
std::string SolutionChartData(const v1::Problem& problem, const v1::Solution& solution,
                              const Convergence& convergence);

std::string FrontierChartData(const v1::Frontier& frontier);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_OUTPUT_REPORT_CHART_DATA_H_
