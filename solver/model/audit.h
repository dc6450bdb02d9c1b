// The check that every schedule passes before it is called feasible.

#ifndef HYDROSCHED_SOLVER_MODEL_AUDIT_H_
#define HYDROSCHED_SOLVER_MODEL_AUDIT_H_

#include <vector>

#include "solver/model/problem.h"
#include "solver/model/solution.h"

namespace hydrosched {

struct Evaluation {
  // In the problem's order, with volumes, hydro output and losses filled in, and without prices.
  Schedule schedule;
  Totals totals;
  std::vector<Violation> violations;

  bool feasible() const { return violations.empty(); }
};

// Recomputes everything from the decision variables, to the tolerance of problem.proto. Assets are
// matched by id, and each must be there with a value for every interval (see ValidateSchedule).
// A value that is not a finite number is a violation. At most kMostViolationsListed are listed.
Evaluation Audit(const Problem& problem, const Objective& objective, const Schedule& schedule);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_MODEL_AUDIT_H_
