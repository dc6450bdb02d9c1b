// Why a system has no feasible schedule.

#ifndef HYDROSCHED_SOLVER_CONVEX_DIAGNOSIS_H_
#define HYDROSCHED_SOLVER_CONVEX_DIAGNOSIS_H_

#include <optional>
#include <vector>

#include "solver/convex/interior_point.h"
#include "solver/convex/operation.h"
#include "solver/convex/system.h"
#include "solver/model/solution.h"

namespace hydrosched {

struct Diagnosis {
  // The smallest that would allow a schedule: of demand, the emission cap and the end conditions
  // if those suffice, and otherwise of as little of the physical limits as possible.
  std::vector<Violation> breaches;
  // Whether the diagnosis itself proves that no schedule exists.
  bool proved = false;
  // The operation that has those breaches. It has none if the search overlooked a schedule.
  std::optional<Operation> nearest;
};

Diagnosis Diagnose(const System& system, ConvexCore& core);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_CONVEX_DIAGNOSIS_H_
