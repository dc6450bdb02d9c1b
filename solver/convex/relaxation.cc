#include "solver/convex/relaxation.h"

#include <algorithm>

#include "solver/convex/formulation.h"

namespace hydrosched {

RegionSolution SolveRegion(const System& system, const Region& region, ConvexCore& core,
                           CoreOptions options,
                           const std::function<bool(const Operation&)>& on_way) {
  const Formulation formulation(system, region, core.workers());
  bool wanted = true;
  if (on_way) {
    options.watch = [&](Iterate& iterate) {
      if (wanted && iterate.MeetsLinearRows()) {
        wanted = on_way(formulation.Read(iterate.Variables(), {}));
      }
    };
  }
  const CoreResult result = core.Solve(formulation.program(), options);
  RegionSolution solution{.status = result.status,
                          .lower_bound = result.lower_bound,
                          .tolerant_bound = result.tolerant_bound};
  if (!result.multipliers.empty() && result.status != CoreResult::Status::kInfeasible &&
      result.status != CoreResult::Status::kCutOff) {
    solution.operation = formulation.Read(result.x, result.multipliers);
    solution.breaches = formulation.Breaches(result.x);
  }
  return solution;
}

RegionSolution Relax(const System& system, ConvexCore& core,
                     const std::function<bool(const Operation&)>& on_way) {
  const CoreOptions options{.prove_bound = true};
  RegionSolution strict = SolveRegion(system, Region(system), core, options, on_way);
  if (strict.status != CoreResult::Status::kUnsolved) return strict;
  // A system on the very edge of feasibility has no interior; with soft constraints it has.
  RegionSolution soft =
      SolveRegion(system, Region(system, Softness::kDemandAndWater), core, options);
  soft.lower_bound = std::max(soft.lower_bound, strict.lower_bound);
  return soft;
}

}  // namespace hydrosched
