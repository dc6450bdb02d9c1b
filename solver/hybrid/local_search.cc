#include "solver/hybrid/local_search.h"

#include <algorithm>
#include <cstdio>
#include <utility>
#include <vector>

#include "solver/convex/knob.h"
#include "solver/hybrid/reroute.h"

namespace hydrosched {

LocalSearch::LocalSearch(const Fleet& fleet, const Operation& relaxed,
                         const std::optional<RiverResponse>& response, Random& random,
                         ConvexCore& core)
    : fleet_(fleet),
      system_(fleet.system()),
      relaxed_(relaxed),
      random_(random),
      core_(core),
      lumpy_rivers_(std::any_of(system_.plants.begin(), system_.plants.end(), IsLumpy)) {
  if (response) rivers_ = RiverKnowledge{*response};
}

void LocalSearch::ShakeRivers(Operation& guess) {
  for (int i = 0; i < system_.plants.size(); ++i) {
    const Plant& plant = system_.plants[i];
    if (!IsLumpy(plant)) continue;
    for (int t = 0; t < system_.intervals; ++t) {
      const Range reach = plant.discharge.reach[t];
      guess.discharge(i, t) = reach.Clamp(
          guess.discharge(i, t) + KNOB(SHAKE, 0.05) * reach.width() * random_.Uniform(-1, 1));
    }
  }
}

void LocalSearch::Recentre(const Operation& centre) {
  if (!rivers_ || KNOB(RECENTRE, 1) == 0) return;
  if (auto response = MeasureResponse(fleet_, centre, relaxed_.price, core_)) {
    rivers_->response = *std::move(response);
  }
}

void LocalSearch::RerouteFleet(Window window, Operation& guess) {
  Rerouter rerouter(fleet_, rivers_ ? &rivers_->response : nullptr, relaxed_.price, guess);
  const int margin = fleet_.ramped() ? KNOB(MARGIN, 2) : 0;
  window = {std::max(window.first - margin, 0), std::min(window.end + margin, system_.intervals)};
  std::vector<int> units = fleet_.movers();
  const int count = units.size();
  const int rounds = rivers_ ? KNOB(RROUNDS, 2) : KNOB(ROUNDS, 12);
  for (int round = 0, idle = 0; round < rounds * 3 && idle < rounds / 2 + 1; ++round) {
    rerouter.set_penalty(
        std::min(KNOB(PEN, 1) * fleet_.steep_price() * std::pow(KNOB(PENG, 1.5), round),
                 10 * system_.dearest_mwh));
    random_.Shuffle(units);
    const int size = std::min<int>(count, rivers_                             ? KNOB(RSIZE, 2)
                                          : random_.Uniform() < KNOB(P4, 0.3) ? 4
                                                                              : 3);
    double gain = 0;
    for (int first = 0; first < count; first += size) {
      if (core_.workers().ShouldStop()) return;
      gain += rerouter.Reroute(std::span(units).subspan(std::min(first, count - size), size),
                               window, random_);
    }
    idle = gain > 1e-4 * fleet_.steep_price() * fleet_.step_mw() ? 0 : idle + 1;
  }
}

SettleOptions LocalSearch::DrawSettleOptions(Window window, double to_beat) {
  SettleOptions options{.tolerance = KNOB(STOL, 1e-6), .cutoff = to_beat};
  if (!lumpy_rivers_) return options;
  if (to_beat == kInfinity || random_.Below(2) == 0) options.open = window;
  if (to_beat < kInfinity && random_.Below(2) == 0) options.radius = random_.Uniform(0.1, 0.5);
  return options;
}

Settled LocalSearch::Improve(Operation guess, Window window, double to_beat) {
  for (const int s : fleet_.movers()) {
    fleet_.PowerOf(s).MakeLegal(fleet_.PowerOf(s).reach, guess.power[s]);
  }
  if (!fleet_.movers().empty() && (fleet_.alone() || (rivers_ && fleet_.ramped()))) {
    RerouteFleet(window, guess);
  }
  double expected = 0;
  if (rivers_)
    expected = Anneal(fleet_, *rivers_, KNOB(AWIN, 0) > 0 ? window : Window{0, system_.intervals},
                      random_, core_.workers(), guess);
  Settled settled = Settle(system_, std::move(guess), DrawSettleOptions(window, to_beat), core_);
  if (KNOB(LOG, 0) > 2)
    std::printf("expected %.2f got %.2f breach %.2f\n", expected, settled.value,
                settled.operation.breach_cost);
  if (rivers_ && settled.prices_are_cuts && KNOB(CUTS, 32) > 0) {
    rivers_->cuts.push_back(CutAt(fleet_, settled.operation));
    if (rivers_->cuts.size() > KNOB(CUTS, 32)) rivers_->cuts.pop_front();
  }
  return settled;
}

}  // namespace hydrosched
