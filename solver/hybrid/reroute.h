// The best paths through time for a few units together, by dynamic programming.

#ifndef HYDROSCHED_SOLVER_HYBRID_REROUTE_H_
#define HYDROSCHED_SOLVER_HYBRID_REROUTE_H_

#include <array>
#include <span>
#include <vector>

#include "solver/convex/operation.h"
#include "solver/convex/settle.h"
#include "solver/hybrid/fleet.h"
#include "solver/hybrid/river_response.h"
#include "solver/search/random.h"

namespace hydrosched {

// In each interval all of the units but one sit on a breakpoint or a ramp's length from one, and
// the last one, or the river, takes up the difference.
class Rerouter {
 public:
  static constexpr int kMostUnits = 4;

  // Moves the fleet's outputs in `operation`, which must keep their ramps and zones. Without a
  // `response` the fleet must meet the demand alone, and `price` only guides the search.
  Rerouter(const Fleet& fleet, const RiverResponse* response, std::span<const double> price,
           Operation& operation);

  // What a MWh of unmet demand or surplus costs beyond its price, if the fleet is alone.
  void set_penalty(double penalty) { penalty_ = penalty; }

  // Returns how much the objective fell.
  double Reroute(std::span<const int> units, Window window, Random& random, Workers& workers);

 private:
  using Outputs = std::array<double, kMostUnits>;
  struct State {
    Outputs mw{};
    double cost = 0;  // More than at present; then, of the best path that ends here.
    double net_mw = 0;
    int previous = -1;
  };
  struct Level {
    double move = 0;
    double regret = 0;  // The cost of the move less what its output is worth.
  };
  // One interval, as the units see it.
  struct Stage {
    int t = 0;
    Outputs mw{};
    Outputs cost{};
    Outputs gain{};
    std::array<Outputs, kMostUnits> coupling{};
    std::array<Range, kMostUnits> room;
    std::array<absl::InlinedVector<Level, 32>, kMostUnits> levels;
    double limit = 0;
  };

  void ChooseLevels(int k, Random& random, Stage& stage) const;
  void Enumerate(Stage& stage, int slack, int k, Outputs& moves, double regret);
  void Complete(const Stage& stage, int slack, Outputs moves, double regret);
  double RestCost(int t, double net_mw) const;
  void Link(int t, int first, int previous_first);
  double Follow(Window window, int last);
  double TakeIfCheaper(int first, std::span<const State> stretch);

  const Fleet& fleet_;
  const RiverResponse* response_;
  Operation& operation_;
  double penalty_;
  std::vector<double> shortfall_;
  std::vector<double> price_;
  // Of the response, with more give than it has: the annealing makes the water come out even.
  double strain_ = 0;
  std::vector<double> slope_;
  double give_ = 0;
  std::span<const int> units_;
  std::vector<State> states_;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_HYBRID_REROUTE_H_
