// The convex relaxation of a system, which gives the lower bound and the prices.

#ifndef HYDROSCHED_SOLVER_CONVEX_RELAXATION_H_
#define HYDROSCHED_SOLVER_CONVEX_RELAXATION_H_

#include <functional>
#include <vector>

#include "solver/convex/interior_point.h"
#include "solver/convex/operation.h"
#include "solver/convex/region.h"
#include "solver/convex/system.h"

namespace hydrosched {

struct RegionSolution {
  CoreResult::Status status = CoreResult::Status::kUnsolved;
  // Both are empty if the solve found no point.
  Operation operation;
  std::vector<Violation> breaches;
  // As in CoreResult.
  double lower_bound = -kInfinity;
  double tolerant_bound = -kInfinity;

  bool solved() const { return status == CoreResult::Status::kSolved; }
  bool has_point() const { return !operation.price.empty(); }
};

// `on_way` sees the points on the way to the solution that already balance the water, and says
// whether it wants another.
RegionSolution SolveRegion(const System& system, const Region& region, ConvexCore& core,
                           CoreOptions options,
                           const std::function<bool(const Operation&)>& on_way = nullptr);

// Solves the whole system to the last digits, with a proved bound.
RegionSolution Relax(const System& system, ConvexCore& core,
                     const std::function<bool(const Operation&)>& on_way = nullptr);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_CONVEX_RELAXATION_H_
