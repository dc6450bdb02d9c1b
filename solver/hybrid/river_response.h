// What it costs the rivers and the convex suppliers to take up what the fleet leaves.

#ifndef HYDROSCHED_SOLVER_HYBRID_RIVER_RESPONSE_H_
#define HYDROSCHED_SOLVER_HYBRID_RIVER_RESPONSE_H_

#include <optional>
#include <span>
#include <vector>

#include "solver/convex/interior_point.h"
#include "solver/convex/operation.h"
#include "solver/hybrid/fleet.h"

namespace hydrosched {

// A second-order model, read off the convex core. If the fleet gives d less than `net_mw`, the
// strain is price d + d' curvature d / 2: the worth of the extra water. Water that is there costs
// nothing and water that is not cannot be had, so the cost bends sharply where the strain is zero,
// unless water values, markets or smooth units give way.
struct RiverResponse {
  std::vector<double> net_mw;
  double cost = 0;
  std::vector<double> price;
  std::vector<double> diagonal;
  // The whole matrix. Empty for a long horizon, where the diagonal stands for it.
  Grid<double> curvature;
  // The strain at which the price of more strain has doubled.
  double give = 0;
  // Beyond this price of strain, the fleet would rather leave its breakpoints.
  double steepest = 1;

  // The share by which the price of strain has risen, and the cost, at a `give`.
  double RiseAt(double strain, double give) const;
  double CostAt(double strain, double give) const;
  double Curvature(int a, int b) const {
    if (curvature.empty()) return a == b ? diagonal[a] : 0;
    return curvature(a, b);
  }
  // Adds to `slope` what `mw` more shortfall in interval t does to the strain's gradient.
  void Bend(int t, double mw, std::span<double> slope) const;
  // The strain of `shortfall`, and in `slope` its gradient.
  double Strain(std::span<const double> shortfall, std::vector<double>& slope) const;
};

// The model around the relaxation. Null if the solve failed or was stopped.
std::optional<RiverResponse> MeasureResponse(const Fleet& fleet, const Operation& relaxed,
                                             ConvexCore& core);

// A plane below that same cost: constant - price * net_mw.
struct Cut {
  double constant = 0;
  std::vector<double> price;
};

// Of an operation that the convex core has solved.
double CostOfTheRest(const Fleet& fleet, const Operation& operation);
Cut CutAt(const Fleet& fleet, const Operation& operation);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_HYBRID_RIVER_RESPONSE_H_
