// Problems and schedules from proto3 JSON, for tests and benchmarks. Bad JSON throws.

#ifndef HYDROSCHED_TESTS_SOLVER_SUPPORT_PROBLEM_FILES_H_
#define HYDROSCHED_TESTS_SOLVER_SUPPORT_PROBLEM_FILES_H_

#include <string>

#include "solver/model/problem.h"
#include "solver/model/solution.h"

namespace hydrosched {

Problem ParseProblem(const std::string& json);
Schedule ParseSchedule(const std::string& json);

// `path` is relative to the root of the source tree, as in "examples/thermal3.json".
Problem LoadProblem(const std::string& path);

}  // namespace hydrosched

#endif  // HYDROSCHED_TESTS_SOLVER_SUPPORT_PROBLEM_FILES_H_
