#include "solver/convex/region.h"

#include <algorithm>

namespace hydrosched {
namespace {

constexpr double kPenaltyOverDearestMwh = 100;

}  // namespace

Region::Region(const System& system, Softness softness, Fit fit)
    : softness(softness),
      power(system.suppliers.size(), system.intervals),
      discharge(system.plants.size(), system.intervals),
      head(system.plants.size(), system.intervals),
      production_fit(system.plants.size(), system.intervals, fit),
      loss_fit(fit),
      penalty(blames() ? 1 : kPenaltyOverDearestMwh * system.dearest_mwh) {
  const auto copy = [&](const SetPoint& point, std::span<Range> ranges) {
    const std::vector<Range>& all = softness == Softness::kBlameLimits ? point.limits : point.reach;
    std::copy(all.begin(), all.end(), ranges.begin());
  };
  for (int s = 0; s < system.suppliers.size(); ++s) copy(system.suppliers[s].power, power[s]);
  for (int i = 0; i < system.plants.size(); ++i) copy(system.plants[i].discharge, discharge[i]);
}

}  // namespace hydrosched
