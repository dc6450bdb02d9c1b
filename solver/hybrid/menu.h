// A few cheap ways for the fleet to run in one interval.

#ifndef HYDROSCHED_SOLVER_HYBRID_MENU_H_
#define HYDROSCHED_SOLVER_HYBRID_MENU_H_

#include <vector>

#include "absl/container/inlined_vector.h"
#include "solver/convex/operation.h"
#include "solver/hybrid/fleet.h"
#include "solver/search/random.h"

namespace hydrosched {

struct Setting {
  int supplier = 0;
  double mw = 0;
};

// A change from the present outputs.
struct Dish {
  double cost = 0;
  double net_mw = 0;
  double emission = 0;  // Only under a cap.
  absl::InlinedVector<Setting, 4> settings;
};

// What the rest of the system pays for x MW more from the fleet: price x - curvature x^2 / 2.
struct Tariff {
  double price = 0;
  double curvature = 0;
};

// The first dish changes nothing. The others come from a beam search over the units, in which each
// rests on a breakpoint, except one that may take up the difference. Each keeps the ramps to the
// present outputs of the neighbouring intervals.
std::vector<Dish> MenuFor(const Fleet& fleet, const Operation& operation, int t, Tariff tariff,
                          Random& random);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_HYBRID_MENU_H_
