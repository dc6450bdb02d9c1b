// A problem and its objective, resolved interval by interval.

#ifndef HYDROSCHED_SOLVER_CONVEX_SYSTEM_H_
#define HYDROSCHED_SOLVER_CONVEX_SYSTEM_H_

#include <optional>
#include <vector>

#include "solver/convex/cost_curve.h"
#include "solver/convex/loss_form.h"
#include "solver/convex/range.h"
#include "solver/convex/set_point.h"
#include "solver/model/curves.h"
#include "solver/model/problem.h"
#include "solver/model/solution.h"
#include "solver/search/cascade.h"

namespace hydrosched {

// Any source of power that needs no water.
struct Supplier {
  enum class Kind { kThermal, kRenewable, kMarket, kUnserved };

  Kind kind = Kind::kThermal;
  int index = 0;  // Among its kind.
  const ThermalUnit* unit = nullptr;
  SetPoint power;
  // Valve points, measured points and the ends of zones, sorted. None lies inside a zone.
  std::vector<double> breakpoints;
  // Whether its cost, its capped emission or its set of outputs is not convex.
  bool lumpy = false;
  int loss_slot = -1;
};

struct Plant {
  const HydroPlant* data = nullptr;
  SetPoint discharge;
  std::vector<Range> volume_limits;
  std::vector<Range> output_limits;
  std::vector<double> min_release;
  // These two hold every feasible value, with a margin that keeps them from binding.
  std::vector<double> most_spill;
  std::vector<Range> volume_reach;
  double flow_scale = 1;      // A typical flow.
  double mwh_per_volume = 0;  // Roughly, here and downstream together.
  int loss_slot = -1;
};

// Refers to the problem, which must outlive it.
struct System {
  // `most_unserved_mwh` limits the unserved energy of the whole horizon.
  System(const Problem& problem, Weights weights, std::optional<double> most_unserved_mwh = {});

  // The objective's share of the supplier in the interval, with `emission_price` more per mass.
  CostCurve CostOf(const Supplier& supplier, int t, double emission_price = 0) const;
  // The volume that one unit of flow moves in the interval.
  double VolumePerFlow(int t) const { return hours[t] * problem.volume_per_flow_hour(); }
  double MeanHours() const;
  // The time over which a ramp into the interval is measured.
  double RampHours(int t) const { return (hours[std::max(t - 1, 0)] + hours[t]) / 2; }

  const Problem& problem;
  Weights weights;
  std::optional<double> most_unserved_mwh;
  int intervals;
  std::vector<double> hours;
  Cascade cascade;
  std::vector<Supplier> suppliers;  // Thermal units first, in the problem's order.
  std::vector<Plant> plants;
  LossForm losses;
  // No MWh of any supplier, and no water worth one, adds more to the objective.
  double dearest_mwh = 0;
  // The sum of the plants' typical flows: about the most that can reach any of them.
  double most_flow = 0;
  // Limits that exclude each other. They are resolved here as if these breaches were allowed.
  std::vector<Violation> contradictions;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_CONVEX_SYSTEM_H_
