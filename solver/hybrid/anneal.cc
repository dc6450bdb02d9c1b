#include "solver/hybrid/anneal.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "solver/hybrid/menu.h"

namespace hydrosched {
namespace {

constexpr int kStages = 12;
constexpr int kProposalsPerIntervalAndStage = 150;
// Temperatures, as shares of what a step from one breakpoint to the next costs. Each run starts
// between the hottest and a tenth of it.
constexpr double kHottest = 0.02;
constexpr double kColdest = 0.0005;

// Serves dish `dish` in interval `t`.
struct Order {
  int t = 0;
  int dish = 0;
  double less_mw = 0;  // Than the dish that it replaces.
};

class Annealing {
 public:
  Annealing(const Fleet& fleet, RiverKnowledge& knowledge, Random& random, Operation& operation)
      : fleet_(fleet),
        knowledge_(knowledge),
        response_(knowledge.response),
        intervals_(fleet.system().intervals),
        random_(random),
        operation_(operation),
        menus_(fleet.system().intervals),
        choice_(fleet.system().intervals, 0) {}

  bool Prepare(Workers& workers) {
    const System& system = fleet_.system();
    std::vector<double> shortfall(system.intervals);
    for (int t = 0; t < system.intervals; ++t) {
      net_mw_.push_back(fleet_.NetMw(operation_, t));
      shortfall[t] = response_.net_mw[t] - net_mw_[t];
      cost_ += fleet_.Cost(operation_, t);
      fingerprint_ += Fingerprint(t, 0);
    }
    strain_ = response_.Strain(shortfall, slope_);
    for (const Cut& cut : knowledge_.cuts) {
      cut_values_.push_back(cut.constant - std::inner_product(net_mw_.begin(), net_mw_.end(),
                                                              cut.price.begin(), 0.0));
    }
    if (system.problem.emission_cap) {
      over_cap_ = EmissionOf(system, operation_.power) - *system.problem.emission_cap;
      cost_ -= fleet_.emission_price() * *system.problem.emission_cap;
    }
    for (int t = 0; t < intervals_; ++t) {
      if (workers.ShouldStop()) return false;
      // The neighbours will change too, so only the interval's own shortfall moves its price.
      const Tariff tariff{response_.price[t] + response_.diagonal[t] * shortfall[t],
                          response_.diagonal[t]};
      menus_[t] = MenuFor(fleet_, operation_, t, tariff, random_);
    }
    value_ = cost_ + CapCost(over_cap_) +
             std::max(response_.CostAt(strain_, response_.give), HighestCut({}));
    return true;
  }

  void Run(Workers& workers) {
    const double step_cost = fleet_.step_cost();
    double temperature = kHottest * step_cost * std::pow(0.1, random_.Uniform());
    const double cooling = std::pow(kColdest * step_cost / temperature, 1.0 / (kStages - 1));
    const int proposals = kProposalsPerIntervalAndStage * intervals_;
    for (int stage = 0; stage < kStages; ++stage, temperature *= cooling) {
      for (int k = 0; k < proposals; ++k) {
        if (k % 8192 == 0 && workers.ShouldStop()) return;
        Propose(temperature);
      }
    }
    if (best_.empty()) return;
    knowledge_.tried.insert(best_fingerprint_);
    for (int t = 0; t < intervals_; ++t) {
      for (const auto [s, mw] : menus_[t][best_[t]].settings) operation_.power(s, t) = mw;
    }
  }

 private:
  uint64_t Fingerprint(int t, double extra_mw) const {
    return Random(std::llround((net_mw_[t] + extra_mw) / (0.01 * fleet_.step_mw())), t).Bits();
  }

  // The costs already hold the cap's price. That is no gain below the cap, and too little above.
  double CapCost(double over_cap) const {
    return fleet_.emission_price() *
           (over_cap < 0 ? -over_cap : (response_.steepest - 1) * over_cap);
  }

  double HighestCut(std::span<const Order> orders) const {
    double highest = -kInfinity;
    for (int c = 0; c < cut_values_.size(); ++c) {
      double value = cut_values_[c];
      for (const Order& order : orders) value += knowledge_.cuts[c].price[order.t] * order.less_mw;
      highest = std::max(highest, value);
    }
    return highest;
  }

  double OutputOf(int s, int t, int dish) const {
    for (const Setting& setting : menus_[t][dish].settings) {
      if (setting.supplier == s) return setting.mw;
    }
    return operation_.power(s, t);
  }

  // A dish keeps the ramps to the first dishes of its neighbours, but perhaps not to their others.
  bool KeepsRamps(std::span<const Order> orders) const {
    const auto dish_at = [&](int t) {
      for (const Order& order : orders) {
        if (order.t == t) return order.dish;
      }
      return choice_[t];
    };
    for (const Order& order : orders) {
      for (const auto [s, mw] : menus_[order.t][order.dish].settings) {
        for (const int t : {order.t - 1, order.t + 1}) {
          if (t < 0 || t == intervals_) continue;
          const double rise = (OutputOf(s, t, dish_at(t)) - mw) * (t - order.t);
          if (!fleet_.PowerOf(s).ChangeInto(std::max(t, order.t)).Holds(rise, 1e-6)) return false;
        }
      }
    }
    return true;
  }

  // One or two intervals at once: the rivers' water is fixed, so more in one needs less in another.
  void Propose(double temperature) {
    std::array<Order, 2> both;
    int count = intervals_ > 1 && random_.Below(4) != 0 ? 2 : 1;
    double cost = cost_;
    double strain = strain_;
    double over_cap = over_cap_;
    for (int k = 0; k < count; ++k) {
      Order& order = both[k];
      order.t = random_.Below(intervals_);
      const std::vector<Dish>& menu = menus_[order.t];
      // The better dishes come first.
      order.dish = std::min(random_.Below(menu.size()), random_.Below(menu.size()));
      if (order.dish == choice_[order.t] || (k == 1 && order.t == both[0].t)) {
        count = k;
        break;
      }
      const Dish& present = menu[choice_[order.t]];
      order.less_mw = present.net_mw - menu[order.dish].net_mw;
      cost += menu[order.dish].cost - present.cost;
      over_cap += menu[order.dish].emission - present.emission;
      strain += (slope_[order.t] + response_.diagonal[order.t] * order.less_mw / 2) * order.less_mw;
    }
    if (count == 0) return;
    if (count == 2) {
      strain += response_.Curvature(both[0].t, both[1].t) * both[0].less_mw * both[1].less_mw;
    }
    const double own = cost + CapCost(over_cap);
    double value = own + response_.CostAt(strain, response_.give);
    if (value > value_ + 8 * temperature) return;
    const double limit = value_ - temperature * std::log(1 - random_.Uniform());
    if (value > limit) return;
    const std::span<const Order> orders(both.data(), count);
    value = std::max(value, own + HighestCut(orders));
    if (value > limit || (fleet_.ramped() && !KeepsRamps(orders))) return;
    for (const Order& order : orders) Serve(order);
    cost_ = cost;
    strain_ = strain;
    over_cap_ = over_cap;
    value_ = value;
    if (value_ < best_value_ && !knowledge_.tried.contains(fingerprint_)) {
      best_value_ = value_;
      best_fingerprint_ = fingerprint_;
      best_ = choice_;
    }
  }

  void Serve(const Order& order) {
    const int t = order.t;
    fingerprint_ +=
        Fingerprint(t, menus_[t][order.dish].net_mw) - Fingerprint(t, menus_[t][choice_[t]].net_mw);
    choice_[t] = order.dish;
    for (int c = 0; c < cut_values_.size(); ++c) {
      cut_values_[c] += knowledge_.cuts[c].price[t] * order.less_mw;
    }
    response_.Bend(t, order.less_mw, slope_);
  }

  const Fleet& fleet_;
  RiverKnowledge& knowledge_;
  const RiverResponse& response_;
  const int intervals_;
  Random& random_;
  Operation& operation_;

  std::vector<std::vector<Dish>> menus_;
  std::vector<double> net_mw_;  // With the first dishes.
  std::vector<int> choice_;
  std::vector<double> slope_;
  std::vector<double> cut_values_;
  double cost_ = 0;
  double strain_ = 0;
  double over_cap_ = 0;
  double value_ = 0;
  uint64_t fingerprint_ = 0;

  std::vector<int> best_;
  double best_value_ = kInfinity;
  uint64_t best_fingerprint_ = 0;
};

}  // namespace

void Anneal(const Fleet& fleet, RiverKnowledge& knowledge, Random& random, Workers& workers,
            Operation& operation) {
  Annealing annealing(fleet, knowledge, random, operation);
  if (annealing.Prepare(workers)) annealing.Run(workers);
}

}  // namespace hydrosched
