// From an operation to an audited schedule on the scoreboard.

#ifndef HYDROSCHED_SOLVER_HYBRID_HAND_IN_H_
#define HYDROSCHED_SOLVER_HYBRID_HAND_IN_H_

#include <optional>

#include "solver/convex/interior_point.h"
#include "solver/convex/operation.h"
#include "solver/convex/settle.h"
#include "solver/search/scoreboard.h"

namespace hydrosched {

inline constexpr int kMostPolishes = 10;

// The schedule's totals, if it passes the audit.
std::optional<Totals> HandIn(const System& system, const Operation& operation,
                             Scoreboard& scoreboard, int trial);

// Settles `settled` again to the last digits, up to `rounds` times while that gains, and hands
// in the result.
std::optional<Totals> Polish(const System& system, Settled settled, int rounds, ConvexCore& core,
                             Scoreboard& scoreboard, int trial);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_HYBRID_HAND_IN_H_
