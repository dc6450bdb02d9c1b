#include "solver/hybrid/local_search.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "solver/hybrid/reroute.h"

namespace hydrosched {
namespace {

constexpr int kMostCuts = 32;
constexpr double kChildTolerance = 1e-6;
// Up to this many units, annealing alone can reach every combination. Rerouting each child as
// well would draw the whole population to the one optimum of the model.
constexpr int kMostUnitsOfASmallFleet = 8;
constexpr double kShareOfASmallFleetRerouted = 0.6;
// A new level within the window needs room outside it to ramp to.
constexpr int kRampMargin = 2;

}  // namespace

LocalSearch::LocalSearch(const Fleet& fleet, const Effort& effort, const Operation& relaxed,
                         const std::optional<RiverResponse>& response, Random& random,
                         ConvexCore& core)
    : fleet_(fleet),
      effort_(effort),
      system_(fleet.system()),
      relaxed_(relaxed),
      random_(random),
      core_(core),
      lumpy_rivers_(HasLumpyPlants(system_)) {
  if (response) rivers_.emplace(RiverKnowledge{*response});
}

Window LocalSearch::DrawReroutedWindow(Window window) {
  if (fleet_.movers().empty() || !effort_.parts.rerouting) return {};
  if (!fleet_.alone()) {
    if (!rivers_ || !fleet_.ramped()) return {};
    if (fleet_.movers().size() > kMostUnitsOfASmallFleet) return {0, system_.intervals};
    if (random_.Uniform() > kShareOfASmallFleetRerouted) return {};
  }
  const int margin = fleet_.ramped() ? kRampMargin : 0;
  return {std::max(window.first - margin, 0), std::min(window.end + margin, system_.intervals)};
}

// Each round deals all units into small groups. Unmet demand grows dearer from round to round.
void LocalSearch::RerouteFleet(Window window, Operation& guess) {
  Rerouter rerouter(fleet_, rivers_ ? &rivers_->response : nullptr, relaxed_.price, guess);
  std::vector<int> units = fleet_.movers();
  const int count = units.size();
  const int most_rounds = rivers_ ? 6 : 36;
  const int patience = rivers_ ? 2 : 7;
  for (int round = 0, idle = 0; round < most_rounds && idle < patience; ++round) {
    rerouter.set_penalty(
        std::min(fleet_.steep_price() * std::pow(1.5, round), 10 * system_.dearest_mwh));
    random_.Shuffle(units);
    const int size = std::min(count, rivers_ ? 2 : 3 + static_cast<int>(random_.Uniform() < 0.3));
    double gain = 0;
    for (int first = 0; first < count; first += size) {
      gain += rerouter.Reroute(std::span(units).subspan(std::min(first, count - size), size),
                               window, random_, core_.workers());
      if (core_.workers().ShouldStop()) return;
    }
    idle = gain > 1e-4 * fleet_.steep_price() * fleet_.step_mw() ? 0 : idle + 1;
  }
}

SettleOptions LocalSearch::DrawSettleOptions(Window window, double to_beat) {
  SettleOptions options{.tolerance = kChildTolerance, .cutoff = to_beat};
  if (!lumpy_rivers_) return options;
  // The annealing may have changed any interval, so the plants mostly choose anew in all of them.
  options.open = random_.Uniform() < 0.3 ? window : Window{0, system_.intervals};
  if (to_beat < kInfinity && random_.Below(2) == 0) options.radius = random_.Uniform(0.1, 0.5);
  if (effort_.evolves() && effort_.parts.gradual_rounding) {
    options.rounded_share = random_.Uniform(0.3, 0.7);
  }
  return options;
}

Settled LocalSearch::Improve(Operation guess, Window window, double to_beat) {
  for (const int s : fleet_.movers()) {
    fleet_.PowerOf(s).MakeLegal(fleet_.PowerOf(s).reach, guess.power[s]);
  }
  if (const Window rerouted = DrawReroutedWindow(window); rerouted.size() > 0) {
    RerouteFleet(rerouted, guess);
  }
  if (rivers_ && effort_.parts.annealing) Anneal(fleet_, *rivers_, random_, core_.workers(), guess);
  Settled settled = Settle(system_, std::move(guess), DrawSettleOptions(window, to_beat), core_);
  if (rivers_ && settled.prices_are_cuts && effort_.parts.cuts) {
    rivers_->cuts.push_back(CutAt(fleet_, settled.operation));
    if (rivers_->cuts.size() > kMostCuts) rivers_->cuts.pop_front();
  }
  return settled;
}

}  // namespace hydrosched
