#include "solver/hybrid/fleet.h"

#include <algorithm>
#include <cmath>

#include "solver/model/curves.h"

namespace hydrosched {

Fleet::Fleet(const System& system, double emission_price)
    : system_(system), emission_price_(emission_price) {
  const auto lumpy = [](const Supplier& supplier) { return supplier.lumpy; };
  if (std::none_of(system.suppliers.begin(), system.suppliers.end(), lumpy)) return;
  costs_ = Grid<CostCurve>(system.suppliers.size(), system.intervals);
  double widths = 0;
  double slopes = 0;
  int pieces = 0;
  for (int s = 0; s < system.suppliers.size(); ++s) {
    const Supplier& supplier = system.suppliers[s];
    if (!supplier.lumpy && !alone()) continue;
    members_.push_back(s);
    int widest = 0;
    for (int t = 0; t < system.intervals; ++t) {
      costs_(s, t) = system.CostOf(supplier, t, emission_price);
      if (supplier.power.reach[t].width() > supplier.power.reach[widest].width()) widest = t;
      const Range span = supplier.power.limits[t] - supplier.power.limits[std::max(t - 1, 0)];
      ramped_ = ramped_ || (t > 0 && !supplier.power.ChangeInto(t).Holds(span));
    }
    if (supplier.power.reach[widest].width() == 0) continue;
    movers_.push_back(s);
    if (!supplier.lumpy) continue;
    for (const Range piece : PiecesOf(supplier.power.reach[widest], supplier.breakpoints)) {
      widths += piece.width();
      slopes += std::abs(costs_(s, widest).SlopeAt(piece.low, piece)) / system.hours[widest];
      ++pieces;
    }
  }
  if (pieces > 0) step_mw_ = widths / pieces;
  steep_price_ = slopes > 0 ? slopes / pieces : system.dearest_mwh;
}

double Fleet::Cost(const Operation& operation, int t) const {
  double cost = 0;
  for (const int s : members_) cost += costs_(s, t).At(operation.power(s, t));
  return cost;
}

double Fleet::NetMw(const Operation& operation, int t) const {
  double net = 0;
  for (const int s : members_) net += operation.power(s, t);
  if (!system_.problem.losses) return net;
  return net - LossesMw(*system_.problem.losses, LossInputs(system_, operation, t));
}

void Fleet::AddRestingLevels(int s, int t, Range range, double price, Levels& levels) const {
  const Supplier& supplier = system_.suppliers[s];
  const CostCurve& curve = costs_(s, t);
  if (!supplier.power.offline[t]) range = supplier.power.zones.Trim(range);
  if (range.width() < 0) return;
  levels.push_back(range.low);
  const bool can_sag = curve.quadratic > 0 || curve.exp_scale > 0;
  const double ripple = curve.amplitude * curve.frequency * curve.frequency;
  for (const Range piece : PiecesOf(range, supplier.breakpoints)) {
    levels.push_back(piece.high);
    if (!can_sag || supplier.power.zones.Prohibits(piece.middle())) continue;
    const double sag =
        (curve.ConvexSlope(piece.high) - curve.ConvexSlope(piece.low)) / piece.width();
    if (ripple > 3 * sag) continue;
    Range bracket = piece;
    if (curve.SlopeAt(piece.low, piece) >= price || curve.SlopeAt(piece.high, piece) <= price)
      continue;
    for (int halving = 0; halving < 10; ++halving) {
      (curve.SlopeAt(bracket.middle(), piece) < price ? bracket.low : bracket.high) =
          bracket.middle();
    }
    levels.push_back(bracket.middle());
  }
}

NetEffect::NetEffect(const System& system, const Operation& operation, int t) : system_(system) {
  if (system.losses.size() > 0) loss_inputs_ = LossInputs(system, operation, t);
}

double NetEffect::Gain(int s) const {
  const int slot = system_.suppliers[s].loss_slot;
  return slot < 0 ? 1 : 1 - system_.losses.SlopeAt(slot, loss_inputs_);
}

double NetEffect::Coupling(int s, int other) const {
  const int a = system_.suppliers[s].loss_slot;
  const int b = system_.suppliers[other].loss_slot;
  return a < 0 || b < 0 ? 0 : system_.losses.Coupling(a, b);
}

}  // namespace hydrosched
