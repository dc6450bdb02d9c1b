// A production function as part of a Program.

#ifndef HYDROSCHED_SOLVER_CONVEX_TURBINE_H_
#define HYDROSCHED_SOLVER_CONVEX_TURBINE_H_

#include "solver/convex/loss_form.h"
#include "solver/convex/program.h"
#include "solver/convex/zones.h"
#include "solver/model/problem.h"

namespace hydrosched {

struct Turbine {
  Affine discharge;
  Affine output;
};

// Where a plant may work in one interval.
struct TurbineLimits {
  Range discharge;
  Range output;
  Fit fit = Fit::kOneSided;
};

// Whether the output is a concave function of the head and the discharge together.
bool IsConcave(const QuadraticProduction& function);
bool IsLinear(const QuadraticProduction& function);
bool DependsOnHead(const Production& production);

// Unless the function is linear, `head` has at most one term.
Turbine AddTurbine(Program& program, const QuadraticProduction& function, const Affine& head,
                   const TurbineLimits& limits);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_CONVEX_TURBINE_H_
