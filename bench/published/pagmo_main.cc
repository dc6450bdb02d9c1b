// Runs pagmo2's DE on a problem file for bench/comparison. Prints the improvements, then the best
// schedule, as one line of JSON each.

#include <iostream>
#include <string>
#include <vector>

#include "bench/published/pagmo_method.h"
#include "google/protobuf/util/json_util.h"
#include "server/api/convert.h"
#include "tests/solver/support/problem_files.h"

int main(int argc, char** argv) {
  if (argc != 5) {
    std::cerr << "usage: pagmo_rival PROBLEM cost|combined de|jde SECONDS\n";
    return 2;
  }
  const hydrosched::Problem problem = hydrosched::LoadProblem(argv[1]);
  const bool combined = std::string(argv[2]) == "combined";
  const hydrosched::evolution::PublishedModel model(
      problem, {combined ? hydrosched::Goal::kCombined : hydrosched::Goal::kCost});
  const hydrosched::bench::PagmoResult result =
      hydrosched::bench::RunPagmoFor(model, std::string(argv[3]) == "jde", std::stod(argv[4]));
  std::cout.precision(17);
  for (const hydrosched::bench::Improvement& step : result.improvements) {
    std::cout << "[" << step.seconds << ", " << step.objective << "]\n";
  }
  if (result.best_genes.empty()) return 0;
  const std::vector<double> no_spill(model.plants * model.intervals, 0.0);
  std::string json;
  const auto status = google::protobuf::util::MessageToJsonString(
      hydrosched::ToProto(model.ToSchedule(result.best_genes, no_spill)), &json);
  std::cout << json << "\n";
  return status.ok() ? 0 : 1;
}
