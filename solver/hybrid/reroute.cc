#include "solver/hybrid/reroute.h"

#include <algorithm>
#include <cmath>

namespace hydrosched {
namespace {

constexpr double kRampSlackMw = 1e-5;
constexpr std::array<int, Rerouter::kMostUnits + 1> kMostLevelsByUnits = {0, 30, 30, 12, 7};
constexpr int kMostStates = 100;
constexpr double kDetourInSteps = 0.3;
constexpr double kExtraGiveInSteps = 100;

}  // namespace

Rerouter::Rerouter(const Fleet& fleet, const RiverResponse* response, std::span<const double> price,
                   Operation& operation)
    : fleet_(fleet),
      response_(response),
      operation_(operation),
      penalty_(10 * fleet.system().dearest_mwh),
      price_(price.begin(), price.end()) {
  const System& system = fleet.system();
  for (int t = 0; t < system.intervals; ++t) {
    const double wanted = response != nullptr ? response->net_mw[t] : system.problem.demand_mw[t];
    shortfall_.push_back(wanted - fleet.NetMw(operation, t));
  }
  if (response == nullptr) return;
  strain_ = response->Strain(shortfall_, slope_);
  give_ = response->give + kExtraGiveInSteps * fleet.step_cost();
}

// Beyond what `net_mw` more from the units is worth at the price.
double Rerouter::RestCost(int t, double net_mw) const {
  if (response_ != nullptr) return response_->diagonal[t] * net_mw * net_mw / 2;
  return penalty_ * fleet_.system().hours[t] *
         (std::abs(shortfall_[t] - net_mw) - std::abs(shortfall_[t]));
}

void Rerouter::ChooseLevels(int k, Random& random, Stage& stage) const {
  const int s = units_[k];
  const int t = stage.t;
  const SetPoint& power = fleet_.PowerOf(s);
  const std::span<const double> path = operation_.power[s];
  const Range room = stage.room[k];
  const double price = price_[t] * stage.gain[k];
  Levels levels;
  fleet_.AddRestingLevels(s, t, power.reach[t], price, levels);
  if (!power.change.empty()) {
    const Range before = power.change[t];
    const Range after = t + 1 < path.size() ? power.change[t + 1] : Range();
    const bool forwards = random.Below(2) == 0;
    for (int r = 0, resting = levels.size(); r < resting; ++r) {
      const Range next = forwards ? Range::Of(levels[r]) + before : Range::Of(levels[r]) - after;
      levels.insert(levels.end(), {next.low, next.high});
    }
    if (t > 0) levels.insert(levels.end(), {path[t - 1] + before.low, path[t - 1] + before.high});
    if (t + 1 < path.size())
      levels.insert(levels.end(), {path[t + 1] - after.low, path[t + 1] - after.high});
  }
  auto& chosen = stage.levels[k];
  chosen.assign(1, Level());
  for (const double mw : levels) {
    const double move = mw - stage.mw[k];
    if (!room.Holds(mw, kRampSlackMw) || power.zones.Prohibits(mw)) continue;
    const auto same = [&](const Level& level) {
      return std::abs(level.move - move) < kRampSlackMw;
    };
    if (std::any_of(chosen.begin(), chosen.end(), same)) continue;
    chosen.push_back({move, fleet_.CostOf(s, t).At(mw) - stage.cost[k] - price * move});
  }
  const int most = kMostLevelsByUnits[units_.size()];
  while (chosen.size() > most) {
    // Of two levels drawn at random, the farther one goes.
    const int a = 1 + random.Below(chosen.size() - 1);
    const int b = 1 + random.Below(chosen.size() - 1);
    chosen[std::abs(chosen[a].move) > std::abs(chosen[b].move) ? a : b] = chosen.back();
    chosen.pop_back();
  }
  std::sort(chosen.begin(), chosen.end(), [](Level a, Level b) { return a.regret < b.regret; });
}

void Rerouter::Enumerate(Stage& stage, int slack, int k, Outputs& moves, double regret) {
  if (k == slack) ++k;
  if (k == units_.size()) return Complete(stage, slack, moves, regret);
  double least_to_come = 0;
  for (int later = 0; later < units_.size(); ++later) {
    if (later > k || later == slack) least_to_come += stage.levels[later][0].regret;
  }
  for (const Level& level : stage.levels[k]) {
    if (regret + level.regret + least_to_come > stage.limit) break;
    moves[k] = level.move;
    Enumerate(stage, slack, k + 1, moves, regret + level.regret);
  }
  moves[k] = 0;
}

void Rerouter::Complete(const Stage& stage, int slack, Outputs moves, double regret) {
  const int count = units_.size();
  const int t = stage.t;
  double linear = 0;
  double lost = 0;
  for (int k = 0; k < count; ++k) linear += stage.gain[k] * moves[k];
  const bool lossy = fleet_.system().losses.curved();
  for (int k = 0; lossy && k < count; ++k) {
    for (int l = 0; l < count; ++l) lost += stage.coupling[k][l] * moves[k] * moves[l];
  }
  if (slack >= 0) {
    double cross = 0;
    for (int k = 0; lossy && k < count; ++k) cross += 2 * stage.coupling[slack][k] * moves[k];
    const double wanted = (response_ != nullptr ? 0 : shortfall_[t]) - linear + lost;
    const double free_mw =
        stage.mw[slack] + MoveFor(wanted, stage.gain[slack] - cross, stage.coupling[slack][slack]);
    const double mw = stage.room[slack].Clamp(free_mw);
    if (std::abs(mw - free_mw) > std::abs(shortfall_[t]) + kRampSlackMw) return;
    if (fleet_.PowerOf(units_[slack]).zones.Prohibits(mw)) return;
    const double move = moves[slack] = mw - stage.mw[slack];
    regret += fleet_.CostOf(units_[slack], t).At(mw) - stage.cost[slack] -
              price_[t] * stage.gain[slack] * move;
    linear += stage.gain[slack] * move;
    lost += (cross + stage.coupling[slack][slack] * move) * move;
  }
  State state{.cost = regret + price_[t] * lost + RestCost(t, linear - lost),
              .net_mw = linear - lost};
  if (state.cost > stage.limit) return;
  for (int k = 0; k < count; ++k) state.mw[k] = stage.mw[k] + moves[k];
  states_.push_back(state);
}

// Joins each state from `first` on to the cheapest before it that its ramps allow. Those are
// sorted.
void Rerouter::Link(int t, int first, int previous_first) {
  Outputs least{};
  Outputs most{};
  for (int k = 0; k < units_.size(); ++k) {
    const Range change = fleet_.PowerOf(units_[k]).ChangeInto(t).Widen(2 * kRampSlackMw);
    least[k] = change.low;
    most[k] = change.high;
  }
  int kept = first;
  for (int n = first; n < states_.size(); ++n) {
    State state = states_[n];
    for (int p = previous_first; p < first; ++p) {
      bool fits = true;
      for (int k = 0; k < kMostUnits; ++k) {
        const double change = state.mw[k] - states_[p].mw[k];
        fits &= (change >= least[k]) & (change <= most[k]);
      }
      if (!fits) continue;
      state.previous = p;
      state.cost += states_[p].cost;
      states_[kept++] = state;
      break;
    }
  }
  states_.resize(kept);
}

double Rerouter::Reroute(std::span<const int> units, Window window, Random& random,
                         Workers& workers) {
  units_ = units;
  const int count = units.size();
  const System& system = fleet_.system();
  for (int t = window.first; response_ != nullptr && t < window.end; ++t) {
    price_[t] = slope_[t] * (1 + response_->RiseAt(strain_, give_));
  }
  // What the ramps allow between the outputs that stay, before and after the window.
  Grid<Range> rooms(count, window.size());
  for (int k = 0; k < count; ++k) {
    const SetPoint& power = fleet_.PowerOf(units[k]);
    Range reach =
        window.end < system.intervals ? Range::Of(operation_.power(units[k], window.end)) : Range();
    for (int t = window.end - 1; t >= window.first; --t) {
      if (t + 1 < system.intervals) reach = reach - power.ChangeInto(t + 1);
      rooms(k, t - window.first) = reach = power.reach[t].Narrow(reach);
    }
    reach = window.first > 0 ? Range::Of(operation_.power(units[k], window.first - 1)) : Range();
    for (int t = window.first; t < window.end; ++t) {
      Range& room = rooms(k, t - window.first);
      room = reach = room.Narrow(reach + power.ChangeInto(t));
    }
  }

  const auto cheaper = [](const State& a, const State& b) { return a.cost < b.cost; };
  const int most_states = fleet_.ramped() ? kMostStates : 1;
  states_.clear();
  Stage stage;
  int previous_first = 0;
  for (int t = window.first; t < window.end; ++t) {
    if (t % 64 == 63 && workers.ShouldStop()) return 0;
    const NetEffect effect(system, operation_, t);
    stage.t = t;
    for (int k = 0; k < count; ++k) {
      stage.mw[k] = operation_.power(units[k], t);
      stage.cost[k] = fleet_.CostOf(units[k], t).At(stage.mw[k]);
      stage.gain[k] = effect.Gain(units[k]);
      for (int l = 0; l < count; ++l) stage.coupling[k][l] = effect.Coupling(units[k], units[l]);
      stage.room[k] = rooms(k, t - window.first);
      ChooseLevels(k, random, stage);
    }
    // One interval may get dearer for the sake of its neighbours.
    const double detour =
        fleet_.ramped() ? kDetourInSteps * fleet_.steep_price() * fleet_.step_mw() * system.hours[t]
                        : 0;
    const int first = states_.size();
    stage.limit = detour - (response_ != nullptr ? 0 : RestCost(t, shortfall_[t]));
    Outputs moves{};
    for (int slack = response_ != nullptr ? -1 : 0; slack < count; ++slack)
      Enumerate(stage, slack, 0, moves, 0);
    if (states_.size() > first + most_states) {
      std::nth_element(states_.begin() + first, states_.begin() + first + most_states,
                       states_.end(), cheaper);
      states_.resize(first + most_states);
    }
    states_.push_back({.mw = stage.mw});
    if (t > window.first) Link(t, first, previous_first);
    if (states_.size() == first) return 0;
    std::sort(states_.begin() + first, states_.end(), cheaper);
    previous_first = first;
  }
  return Follow(window, previous_first);
}

// Each stretch over which the path leaves the present one keeps the ramps by itself.
double Rerouter::Follow(Window window, int last) {
  if (states_[last].cost > -1e-7 * fleet_.steep_price() * fleet_.step_mw()) return 0;
  std::vector<State> path(window.size());
  for (int k = window.size() - 1, n = last; k >= 0; --k, n = states_[n].previous) {
    path[k] = states_[n];
    if (k > 0) path[k].cost -= states_[path[k].previous].cost;
  }
  const auto departs = [&](int t) {
    for (int k = 0; k < units_.size(); ++k) {
      if (path[t - window.first].mw[k] != operation_.power(units_[k], t)) return true;
    }
    return false;
  };
  double gain = 0;
  for (int first = window.first, end = first; first < window.end; first = ++end) {
    while (end < window.end && departs(end)) ++end;
    gain += TakeIfCheaper(first, std::span(path).subspan(first - window.first, end - first));
  }
  return gain;
}

// The intervals were priced one by one; a river feels them together.
double Rerouter::TakeIfCheaper(int first, std::span<const State> stretch) {
  double change = 0;
  double strain = strain_;
  for (int a = 0; a < stretch.size(); ++a) {
    const int t = first + a;
    const double net_mw = stretch[a].net_mw;
    change += stretch[a].cost;
    if (response_ == nullptr) continue;
    change += price_[t] * net_mw - RestCost(t, net_mw);
    strain += RestCost(t, net_mw) - slope_[t] * net_mw;
    for (int b = 0; b < a; ++b) {
      strain += response_->Curvature(t, first + b) * stretch[b].net_mw * net_mw;
    }
  }
  if (response_ != nullptr) {
    change += response_->CostAt(strain, give_) - response_->CostAt(strain_, give_);
  }
  if (change >= 0) return 0;
  strain_ = strain;
  for (int t = first; const State& state : stretch) {
    for (int k = 0; k < units_.size(); ++k) operation_.power(units_[k], t) = state.mw[k];
    shortfall_[t] -= state.net_mw;
    if (response_ != nullptr) response_->Bend(t, -state.net_mw, slope_);
    ++t;
  }
  return -change;
}

}  // namespace hydrosched
