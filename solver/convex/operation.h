// What a convex solve decides, and how that becomes a schedule.

#ifndef HYDROSCHED_SOLVER_CONVEX_OPERATION_H_
#define HYDROSCHED_SOLVER_CONVEX_OPERATION_H_

#include <vector>

#include "solver/convex/range.h"
#include "solver/convex/system.h"
#include "solver/model/solution.h"

namespace hydrosched {

struct Operation {
  Operation() = default;
  explicit Operation(const System& system);

  Grid<double> power;  // By supplier.
  Grid<double> discharge;
  Grid<double> spill;
  Grid<double> head;
  // In a relaxation these two may differ from their functions.
  Grid<double> output;
  std::vector<double> losses_mw;

  // Objective per MW of demand in the interval, per volume of inflow, and per mass under the cap.
  std::vector<double> price;
  Grid<double> water_value;
  double emission_price = 0;

  double water_cost = 0;   // The objective's share of spill and water values.
  double breach_cost = 0;  // The penalties of soft constraints.
};

// The objective with the true cost curves, and the penalties.
double ValueOf(const System& system, const Operation& operation);
double EmissionOf(const System& system, const Grid<double>& power);

// The outputs that the loss formula names in interval t, by slot.
std::vector<double> LossInputs(const System& system, const Operation& operation, int t);
// What the production function gives less what the operation counts on, in MW.
double OutputError(const System& system, const Operation& operation, int plant, int t);
// What the operation counts as losses less what the formula gives, in MW.
double LossError(const System& system, const Operation& operation, int t);

// Recomputes heads and outputs from the flows, and lets the suppliers close each interval's
// balance as far as their limits allow. With `tidy`, a value that misses a limit or a breakpoint
// only by rounding is first moved onto it. The schedule is not audited.
Schedule ToSchedule(const System& system, Operation operation, bool tidy);

// The decisions of an audited schedule, with its heads and outputs, and no prices.
Operation FromSchedule(const System& system, const Schedule& schedule);

// Sets marginal_price and marginal_water_value.
void AttachPrices(const System& system, const Operation& operation, Schedule& schedule);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_CONVEX_OPERATION_H_
