#include "solver/hybrid/hand_in.h"

#include <cmath>
#include <utility>

namespace hydrosched {

std::optional<Totals> HandIn(const System& system, const Operation& operation,
                             Scoreboard& scoreboard, int trial) {
  if (auto totals = scoreboard.Offer(ToSchedule(system, operation, /*tidy=*/true), trial))
    return totals;
  return scoreboard.Offer(ToSchedule(system, operation, /*tidy=*/false), trial);
}

std::optional<Totals> Polish(const System& system, Settled settled, int rounds, ConvexCore& core,
                             Scoreboard& scoreboard, int trial) {
  if (!settled.found()) return std::nullopt;
  for (int round = 0; round < rounds; ++round) {
    Settled next = Settle(system, settled.operation, {}, core);
    const double gain = settled.value - next.value;
    // The search's own solves are less precise, so its values may be a trace too low.
    if (gain > -1e-7 * std::abs(settled.value)) settled = std::move(next);
    if (gain <= 1e-9 * std::abs(settled.value)) break;
  }
  if (auto totals = HandIn(system, settled.operation, scoreboard, trial)) return totals;
  const Settled exact = Settle(system, std::move(settled.operation), {.exact = true}, core);
  return exact.found() ? HandIn(system, exact.operation, scoreboard, trial) : std::nullopt;
}

}  // namespace hydrosched
