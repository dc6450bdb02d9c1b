// The suppliers whose outputs the local search moves.

#ifndef HYDROSCHED_SOLVER_HYBRID_FLEET_H_
#define HYDROSCHED_SOLVER_HYBRID_FLEET_H_

#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "solver/convex/cost_curve.h"
#include "solver/convex/operation.h"
#include "solver/convex/system.h"

namespace hydrosched {

using Levels = absl::InlinedVector<double, 32>;

// Beside a river these are the lumpy units, and the convex core's model of the rest takes up what
// they leave. Without one they are all suppliers, and must meet the demand among themselves.
class Fleet {
 public:
  // `emission_price` stands in for the emission cap.
  Fleet(const System& system, double emission_price);

  const System& system() const { return system_; }
  // Indices of suppliers. Empty if none is lumpy.
  const std::vector<int>& members() const { return members_; }
  // Those members that have any room to move.
  const std::vector<int>& movers() const { return movers_; }
  bool alone() const { return system_.plants.empty(); }
  bool ramped() const { return ramped_; }
  double emission_price() const { return emission_price_; }
  // The mean distance between two breakpoints, and the mean of the steepest slopes per hour.
  double step_mw() const { return step_mw_; }
  double steep_price() const { return steep_price_; }
  // Their product over an interval of mean length: the scale of the search's decisions.
  double step_cost() const { return steep_price_ * step_mw_ * system_.MeanHours(); }

  const SetPoint& PowerOf(int s) const { return system_.suppliers[s].power; }
  const CostCurve& CostOf(int s, int t) const { return costs_(s, t); }
  double Cost(const Operation& operation, int t) const;
  // The members' output less all losses.
  double NetMw(const Operation& operation, int t) const;

  // Adds the outputs within `range` at which the cost less `price` times the output can have a
  // local minimum.
  void AddRestingLevels(int s, int t, Range range, double price, Levels& levels) const;

 private:
  const System& system_;
  double emission_price_;
  std::vector<int> members_;
  std::vector<int> movers_;
  Grid<CostCurve> costs_;
  bool ramped_ = false;
  double step_mw_ = 1;
  double steep_price_ = 1;
};

// How the net output of one interval changes when a few suppliers move.
class NetEffect {
 public:
  NetEffect(const System& system, const Operation& operation, int t);

  // Per MW, for a small move.
  double Gain(int s) const;
  // Two moves a and b together lose Coupling * a * b more, counted once in each order.
  double Coupling(int s, int other) const;

 private:
  const System& system_;
  std::vector<double> loss_inputs_;
};

// The move d for which gain d - coupling d^2 is `net_mw`.
inline double MoveFor(double net_mw, double gain, double coupling) {
  if (coupling == 0) return net_mw / gain;
  return 2 * net_mw / (gain + std::sqrt(std::max(gain * gain - 4 * coupling * net_mw, 0.0)));
}

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_HYBRID_FLEET_H_
