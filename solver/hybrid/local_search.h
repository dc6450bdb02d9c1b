// Turns a guess into a settled operation that is at least locally good.

#ifndef HYDROSCHED_SOLVER_HYBRID_LOCAL_SEARCH_H_
#define HYDROSCHED_SOLVER_HYBRID_LOCAL_SEARCH_H_

#include <optional>

#include "solver/convex/interior_point.h"
#include "solver/convex/settle.h"
#include "solver/hybrid/anneal.h"
#include "solver/hybrid/effort.h"
#include "solver/hybrid/fleet.h"
#include "solver/search/random.h"

namespace hydrosched {

// Belongs to one trial, and learns from every solve.
class LocalSearch {
 public:
  LocalSearch(const Fleet& fleet, const Effort& effort, const Operation& relaxed,
              const std::optional<RiverResponse>& response, Random& random, ConvexCore& core);

  // The guess is new within `window`. A result above `to_beat` may be left unfinished.
  Settled Improve(Operation guess, Window window, double to_beat);

 private:
  // Empty if this child is not rerouted.
  Window DrawReroutedWindow(Window window);
  void RerouteFleet(Window window, Operation& guess);
  SettleOptions DrawSettleOptions(Window window, double to_beat);

  const Fleet& fleet_;
  const Effort& effort_;
  const System& system_;
  const Operation& relaxed_;
  Random& random_;
  ConvexCore& core_;
  std::optional<RiverKnowledge> rivers_;
  bool lumpy_rivers_;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_HYBRID_LOCAL_SEARCH_H_
