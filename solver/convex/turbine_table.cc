#include "solver/convex/turbine_table.h"

#include <algorithm>
#include <cmath>

#include "solver/convex/cost_curve.h"
#include "solver/model/curves.h"

namespace hydrosched {
namespace {

double SlopeBetween(const Production& production, double head, double from, double to) {
  return (HydroOutputMw(production, head, to) - HydroOutputMw(production, head, from)) /
         (to - from);
}

// Whether the output bends upwards at knots[k].
bool BendsUp(const Production& production, double head, std::span<const double> knots, int k) {
  const double before = SlopeBetween(production, head, knots[k - 1], knots[k]);
  return SlopeBetween(production, head, knots[k], knots[k + 1]) > before + 1e-9 * std::abs(before);
}

std::vector<double> KnotsOutsideZones(const ProductionTable& table, Range heads, Range discharges,
                                      const Zones& zones) {
  std::vector<double> knots = Knots(table, heads, discharges);
  if (zones.empty() || knots.size() == 1) return knots;
  std::erase_if(knots, [&](double flow) { return zones.Prohibits(flow); });
  for (const Range zone : zones.all()) {
    knots.insert(knots.end(), {discharges.Clamp(zone.low), discharges.Clamp(zone.high)});
  }
  std::sort(knots.begin(), knots.end());
  knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
  return knots;
}

// A variable for each stretch between two knots. The head multiplies their slopes.
Turbine AddSegments(Program& program, const Production& production, const Affine& head,
                    std::span<const double> knots, Range output_limits) {
  const Range heads = program.Reach(head);
  const auto at_middle = [&](double flow) {
    return HydroOutputMw(production, heads.middle(), flow);
  };
  const auto per_head = [&](double flow) {
    if (heads.width() == 0) return 0.0;
    return (HydroOutputMw(production, heads.high, flow) -
            HydroOutputMw(production, heads.low, flow)) /
           heads.width();
  };
  Turbine turbine{{.constant = knots[0]}, {.constant = at_middle(knots[0])}};
  Affine head_slope{.constant = per_head(knots[0])};
  for (int k = 1; k < knots.size(); ++k) {
    const double width = knots[k] - knots[k - 1];
    const Affine part = program.AddVariable({0, width});
    turbine.discharge.Add(part);
    turbine.output.Add(part, (at_middle(knots[k]) - at_middle(knots[k - 1])) / width);
    head_slope.Add(part, (per_head(knots[k]) - per_head(knots[k - 1])) / width);
  }
  const Affine rise = Affine{.constant = -heads.middle()}.Add(head);
  if (head_slope.terms.empty()) {
    turbine.output.Add(rise, head_slope.constant);
    program.Require(turbine.output, output_limits, AllowanceFor(0));
    return turbine;
  }
  const Range reach =
      program.Reach(turbine.output).Widen(program.Reach(head_slope).magnitude() * heads.width());
  const Affine output = program.AddVariable(output_limits.Narrow(reach));
  const int row = program.AddRow({0, 0}, AllowanceFor(0), AllowanceFor(0) / 1000);
  program.Add(row, turbine.output);
  program.AddProduct(row, rise, head_slope, 1);
  program.Add(row, output, -1);
  return {turbine.discharge, output};
}

// A variable for the weight of each measured point. Between two curves the output is a mean of
// theirs at one discharge, so their own points span the whole hull.
Turbine AddHull(Program& program, const Production& production, const Zones& zones,
                const Affine& head, const TurbineLimits& limits) {
  const Range heads = program.Reach(head);
  std::vector<double> levels = {heads.low};
  for (const ProductionCurve& curve : production.table->curves) {
    if (curve.volume > heads.low && curve.volume < heads.high) levels.push_back(curve.volume);
  }
  if (heads.width() > 0) levels.push_back(heads.high);

  Turbine turbine{.discharge = {.constant = limits.discharge.low}};
  Affine weights;
  Affine head_error = Affine{.constant = heads.low}.Add(head, -1);
  for (const double level : levels) {
    const std::vector<double> knots =
        KnotsOutsideZones(*production.table, Range::Of(level), limits.discharge, zones);
    for (const double flow : knots) {
      const Affine weight = program.AddVariable({0, 1.5}, 1.0 / (levels.size() * knots.size()));
      weights.Add(weight);
      head_error.Add(weight, level - heads.low);
      turbine.discharge.Add(weight, flow - limits.discharge.low);
      turbine.output.Add(weight, HydroOutputMw(production, level, flow));
    }
  }
  program.Add(program.AddRow({1, 1}, 1e-9, 1e-12), weights);
  if (heads.width() > 0) {
    program.Add(program.AddRow({0, 0}, 1e-9 * heads.magnitude()), head_error);
  }
  Range outputs{kInfinity, -kInfinity};
  for (const Term& term : turbine.output.terms) {
    outputs = {std::min({outputs.low, term.coefficient, 0.0}),
               std::max({outputs.high, term.coefficient, 0.0})};
  }
  if (!limits.output.Holds(outputs))
    program.Require(turbine.output, limits.output, AllowanceFor(0));
  return turbine;
}

}  // namespace

Range HeadBand(const ProductionTable& table, double head) {
  Range band;
  if (table.curves.size() == 1) return band;
  for (const ProductionCurve& curve : table.curves) {
    if (curve.volume > head) return {band.low, curve.volume};
    band.low = curve.volume;
  }
  return band;
}

std::vector<double> Knots(const ProductionTable& table, Range heads, Range discharges) {
  const std::vector<ProductionCurve>& curves = table.curves;
  std::vector<double> bends;
  for (int c = 0; c < curves.size(); ++c) {
    if (c + 1 < curves.size() && curves[c + 1].volume <= heads.low) continue;
    if (c > 0 && curves[c - 1].volume >= heads.high) break;
    bends.insert(bends.end(), curves[c].discharge.begin(), curves[c].discharge.end());
  }
  std::sort(bends.begin(), bends.end());
  std::vector<double> knots = {discharges.low};
  for (const Range piece : PiecesOf(discharges, bends)) knots.push_back(piece.high);
  return knots;
}

Range ConcaveRun(const Production& production, Range heads, Range discharges, double discharge) {
  const std::vector<double> knots = Knots(*production.table, heads, discharges);
  Range run = discharges;
  for (int k = 1; k + 1 < knots.size(); ++k) {
    if (!BendsUp(production, heads.low, knots, k) && !BendsUp(production, heads.high, knots, k)) {
      continue;
    }
    if (knots[k] > discharge) return {run.low, knots[k]};
    run.low = knots[k];
  }
  return run;
}

Turbine AddTableTurbine(Program& program, const Production& production, const Zones& zones,
                        const Affine& head, const TurbineLimits& limits) {
  const Range heads = program.Reach(head);
  const std::vector<double> knots =
      KnotsOutsideZones(*production.table, heads, limits.discharge, zones);
  bool segments = heads.width() == 0 && (limits.fit == Fit::kOneSided || knots.size() <= 2);
  for (int k = 1; segments && k + 1 < knots.size(); ++k) {
    segments = !BendsUp(production, heads.low, knots, k);
  }
  if (segments || limits.fit == Fit::kExact) {
    return AddSegments(program, production, head, knots, limits.output);
  }
  return AddHull(program, production, zones, head, limits);
}

}  // namespace hydrosched
