// The part of a System that one convex solve covers.

#ifndef HYDROSCHED_SOLVER_CONVEX_REGION_H_
#define HYDROSCHED_SOLVER_CONVEX_REGION_H_

#include <optional>
#include <vector>

#include "solver/convex/loss_form.h"
#include "solver/convex/range.h"
#include "solver/convex/system.h"

namespace hydrosched {

// Which constraints a solve may breach, at a price.
enum class Softness {
  kNone,
  // Demand and the caps, dearly. It grades choices that leave nothing feasible.
  kDemand,
  // Also the end conditions and the water balances.
  kDemandAndWater,
  // Demand, the caps and the end conditions. Only the breaches count in the objective.
  kBlameTargets,
  // Also, far more dearly, the limits of volumes, releases, hydro outputs and ramps.
  kBlameLimits,
};

struct Region {
  // All of the system: its convex relaxation.
  explicit Region(const System& system, Softness softness = Softness::kNone,
                  Fit fit = Fit::kOneSided);

  bool blames() const { return softness >= Softness::kBlameTargets; }

  Softness softness;
  Grid<Range> power;  // By supplier.
  Grid<Range> discharge;
  Grid<Range> head;
  Grid<Fit> production_fit;
  Fit loss_fit;
  // Empty: costs are underestimated. Otherwise they are overestimated, exactly at these outputs.
  Grid<double> touch;
  // Objective per MWh of a breach.
  double penalty;

  // If set, it replaces the emission cap.
  std::optional<double> emission_price;

  // If not empty, an outside source of any sign supplies each interval: at x MW it costs
  // outside_price x + outside_stiffness x^2 / 2.
  std::vector<double> outside_price;
  std::vector<double> outside_stiffness;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_CONVEX_REGION_H_
