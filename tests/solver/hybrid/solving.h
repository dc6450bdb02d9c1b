// What the tests of the hybrid method share.

#ifndef HYDROSCHED_TESTS_SOLVER_HYBRID_SOLVING_H_
#define HYDROSCHED_TESTS_SOLVER_HYBRID_SOLVING_H_

#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "solver/solve.h"
#include "tests/solver/support/problem_files.h"
#include "tests/solver/support/thread_workers.h"

namespace hydrosched {

inline Problem Example(const std::string& name) {
  return LoadProblem("examples/" + name + ".json");
}

// Throws if the request is refused or gets no schedule.
inline Solution Scheduled(const Problem& problem, const Objective& objective = {},
                          const SolveOptions& options = {}, Workers&& workers = ThreadWorkers(2)) {
  Observer observer;
  Solution solution = Solve(problem, objective, options, workers, observer).value();
  const Evaluation audited = Evaluate(problem, objective, solution.schedule.value()).value();
  EXPECT_TRUE(audited.feasible());
  EXPECT_EQ(audited.totals.objective, solution.totals->objective);
  return solution;
}

inline testing::Matcher<const std::vector<double>&> AreAbout(const std::vector<double>& values) {
  return testing::Pointwise(testing::DoubleNear(1e-5), values);
}

}  // namespace hydrosched

#endif  // HYDROSCHED_TESTS_SOLVER_HYBRID_SOLVING_H_
