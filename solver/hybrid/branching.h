// Where to split a region whose relaxation errs.

#ifndef HYDROSCHED_SOLVER_HYBRID_BRANCHING_H_
#define HYDROSCHED_SOLVER_HYBRID_BRANCHING_H_

#include <vector>

#include "solver/convex/operation.h"
#include "solver/convex/region.h"
#include "solver/convex/system.h"

namespace hydrosched {

struct Restriction {
  enum class Of { kPower, kDischarge, kHead };

  Of of = Of::kPower;
  int asset = 0;
  int t = 0;
  Range range;
};

class Brancher {
 public:
  explicit Brancher(const System& system);

  // Two halves that together hold every schedule of the region, or none if `relaxed` has no error
  // left that a split would remove.
  std::vector<Restriction> Split(const Region& region, const Operation& relaxed) const;

  void Apply(const Restriction& restriction, Region& region) const;

 private:
  const System& system_;
  // For each supplier, the first that it could swap places with. Among such twins the earlier one
  // is taken to give more, which spares the search their permutations.
  std::vector<int> twin_;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_HYBRID_BRANCHING_H_
