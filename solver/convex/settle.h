// From a guess at the discrete choices to the best operation that keeps them.

#ifndef HYDROSCHED_SOLVER_CONVEX_SETTLE_H_
#define HYDROSCHED_SOLVER_CONVEX_SETTLE_H_

#include <vector>

#include "solver/convex/interior_point.h"
#include "solver/convex/operation.h"
#include "solver/convex/region.h"
#include "solver/convex/system.h"

namespace hydrosched {

// Intervals `first` to `end` - 1.
struct Window {
  int first = 0;
  int end = 0;

  bool Holds(int t) const { return t >= first && t < end; }
  int size() const { return end - first; }
};

struct SettleOptions {
  Softness softness = Softness::kDemand;
  double tolerance = 1e-10;
  // Here a plant is held to one side of a zone or a bend only once it is found in between.
  Window open;
  // The share of those in between that is held after each solve, the clearest first. Below 1, the
  // guess itself decides nothing in the open window.
  double rounded_share = 1;
  // Every output equals its function from the first solve on.
  bool exact = false;
  // If positive, a discharge whose function is not concave stays within this share of its range.
  double radius = 0;
  // A result that is no better than this need not be made exact.
  double cutoff = kInfinity;
};

struct Settled {
  // Where a discharge or a head ended at the edge of its piece, it lies a hair beyond, so that
  // settling again goes on into the next piece.
  Operation operation;
  double value = kInfinity;  // See ValueOf. Infinite if the solves failed.
  std::vector<Violation> breaches;
  // Whether the prices bound the cost of the rivers and the convex suppliers from below.
  bool prices_are_cuts = false;

  bool found() const { return value < kInfinity; }
};

// Holds each lumpy supplier to the convex piece around its guessed output and each plant to the
// piece around its guessed discharge and head, and solves for all that is continuous. Where an
// output then differs from its function, it narrows that piece and solves again.
Settled Settle(const System& system, Operation guess, const SettleOptions& options,
               ConvexCore& core);

// Whether the plant has zones or a production function that is not concave.
bool IsLumpy(const Plant& plant);
bool HasLumpyPlants(const System& system);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_CONVEX_SETTLE_H_
