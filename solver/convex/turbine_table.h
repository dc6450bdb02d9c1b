// Measured production curves as part of a Program.

#ifndef HYDROSCHED_SOLVER_CONVEX_TURBINE_TABLE_H_
#define HYDROSCHED_SOLVER_CONVEX_TURBINE_TABLE_H_

#include <vector>

#include "solver/convex/program.h"
#include "solver/convex/turbine.h"
#include "solver/convex/zones.h"
#include "solver/model/problem.h"

namespace hydrosched {

// The heads around `head` between two neighbouring curves, or beyond the last.
Range HeadBand(const ProductionTable& table, double head);

// The ends of `discharges`, and between them where the output bends at any of `heads`.
std::vector<double> Knots(const ProductionTable& table, Range heads, Range discharges);

// The widest part of `discharges` around `discharge` on which the output is concave in the
// discharge at all of `heads`, which are within one band.
Range ConcaveRun(const Production& production, Range heads, Range discharges, double discharge);

// The convex fits give the hull of the table outside the zones. Fit::kExact needs the head within
// one band and the discharge within a concave run; it is exact if the run's segments fill in order.
Turbine AddTableTurbine(Program& program, const Production& production, const Zones& zones,
                        const Affine& head, const TurbineLimits& limits);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_CONVEX_TURBINE_TABLE_H_
