#include "solver/convex/turbine.h"

#include <algorithm>
#include <cmath>

namespace hydrosched {
namespace {

// A quadratic in v and q, the head and the discharge less the middles of their ranges.
struct CentredQuadratic {
  Affine v;
  Affine q;
  double v_radius = 0;
  double q_radius = 0;
  Affine plane;
  double vv = 0;
  double qq = 0;
  double vq = 0;

  Range Reach(const Program& program) const {
    return (program.Reach(plane) + Range::Between(0, vv * v_radius * v_radius) +
            Range::Between(0, qq * q_radius * q_radius))
        .Widen(std::abs(vq) * v_radius * q_radius);
  }
};

CentredQuadratic Centre(const Program& program, const QuadraticProduction& f, const Affine& head,
                        const Affine& discharge) {
  const Range heads = program.Reach(head);
  const Range flows = program.Reach(discharge);
  const double v = heads.middle();
  const double q = flows.middle();
  CentredQuadratic centred{head, discharge, heads.width() / 2, flows.width() / 2};
  centred.v.constant -= v;
  centred.q.constant -= q;
  centred.plane.constant = (f.vv * v + f.vq * q + f.v) * v + (f.qq * q + f.q) * q + f.constant;
  centred.plane.Add(centred.v, 2 * f.vv * v + f.vq * q + f.v);
  centred.plane.Add(centred.q, 2 * f.qq * q + f.vq * v + f.q);
  if (centred.v_radius > 0) centred.vv = f.vv;
  if (centred.q_radius > 0) centred.qq = f.qq;
  if (centred.v_radius > 0 && centred.q_radius > 0) centred.vq = f.vq;
  return centred;
}

// Adds sign * (plane - output) and as much of sign * the curved terms as is concave. Returns the
// coefficient of v q that is left; the convex squares are left too.
double AddConcavePart(Program& program, int row, const CentredQuadratic& f, const Affine& output,
                      double sign) {
  program.Add(row, f.plane, sign);
  program.Add(row, output, -sign);
  const double a = std::max(-sign * f.vv, 0.0);
  const double b = std::max(-sign * f.qq, 0.0);
  const double cross = std::clamp(sign * f.vq, -2 * std::sqrt(a * b), 2 * std::sqrt(a * b));
  const double tilt = cross == 0 ? 0 : cross / (2 * b);
  program.AddSquare(row, Affine(f.q).Add(f.v, -tilt), -b);
  program.AddSquare(row, f.v, -std::max(a - b * tilt * tilt, 0.0));
  return sign * f.vq - cross;
}

// sign * output <= a concave function that is nowhere below sign * f: convex squares become
// chords, and the product becomes McCormick's two planes.
void BoundOneSide(Program& program, const CentredQuadratic& f, const Affine& output, double sign) {
  for (const double side : {1.0, -1.0}) {
    const int row = program.AddRow({0, kInfinity}, AllowanceFor(0));
    const double cross = AddConcavePart(program, row, f, output, sign);
    program.AddConstant(row, std::max(sign * f.vv, 0.0) * f.v_radius * f.v_radius +
                                 std::max(sign * f.qq, 0.0) * f.q_radius * f.q_radius +
                                 std::abs(cross) * f.v_radius * f.q_radius);
    if (cross == 0) return;
    program.Add(row, f.q, side * std::abs(cross) * f.v_radius);
    program.Add(row, f.v, -side * cross * f.q_radius);
  }
}

void Equate(Program& program, const CentredQuadratic& f, const Affine& output) {
  const int row = program.AddRow({0, 0}, AllowanceFor(0), AllowanceFor(0) / 1000);
  program.AddProduct(row, f.v, f.q, AddConcavePart(program, row, f, output, 1));
  program.AddSquare(row, f.v, std::max(f.vv, 0.0));
  program.AddSquare(row, f.q, std::max(f.qq, 0.0));
}

}  // namespace

bool IsConcave(const QuadraticProduction& f) {
  return f.vv <= 0 && f.qq <= 0 && f.vq * f.vq <= 4 * f.vv * f.qq;
}

bool IsLinear(const QuadraticProduction& f) { return f.vv == 0 && f.qq == 0 && f.vq == 0; }

bool DependsOnHead(const Production& production) {
  if (production.table) return production.table->curves.size() > 1;
  const QuadraticProduction& f = *production.quadratic;
  return f.vv != 0 || f.vq != 0 || f.v != 0;
}

Turbine AddTurbine(Program& program, const QuadraticProduction& function, const Affine& head,
                   const TurbineLimits& limits) {
  Turbine turbine{.discharge = program.AddVariable(limits.discharge)};
  const CentredQuadratic f = Centre(program, function, head, turbine.discharge);
  if (f.vv == 0 && f.qq == 0 && f.vq == 0) {
    turbine.output = f.plane;
    program.Require(turbine.output, limits.output, AllowanceFor(0));
    return turbine;
  }
  const Range reach = f.Reach(program);
  const Range range = limits.output.Narrow(reach.Widen(0.02 * reach.width()));
  turbine.output = program.AddVariable(range);
  if (limits.fit == Fit::kExact) {
    Equate(program, f, turbine.output);
  } else {
    BoundOneSide(program, f, turbine.output, 1);
    if (limits.fit == Fit::kTwoSided) BoundOneSide(program, f, turbine.output, -1);
  }
  return turbine;
}

}  // namespace hydrosched
