#include "solver/hybrid/river_response.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/convex/formulation.h"
#include "solver/search/random.h"

namespace hydrosched {
namespace {

// The whole matrix takes a solve for each interval. A week of hours is always worth that.
constexpr int kMostDenseIntervals = 200;
constexpr double kMostDenseWork = 1e7;
// Otherwise intervals this far apart are probed together.
constexpr int kProbeSpacing = 48;
// An outside source stands in for units that leave their breakpoints. Over one step, its price
// rises by this many steep prices.
constexpr double kOutsideStiffness = 4;
constexpr double kOutsideStiffnessWithRamps = 1.5;
// The barrier at which the curvature is read, as a share of a step's cost.
constexpr double kSmoothingBarrier = 3e-4;

double Dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// price' matrix^-1 price, by conjugate gradients, which approach it from below.
double InverseForm(const Grid<double>& matrix, std::span<const double> price) {
  std::vector<double> residual(price.begin(), price.end());
  std::vector<double> direction = residual;
  std::vector<double> image(price.size());
  double form = 0;
  double norm = Dot(residual, residual);
  const double small = 1e-20 * norm;
  for (int step = 0; step < std::min<int>(2 * price.size(), 400) && norm > small; ++step) {
    for (int t = 0; t < price.size(); ++t) image[t] = Dot(matrix[t], direction);
    const double length = norm / Dot(direction, image);
    if (!(length > 0 && length < kInfinity)) break;
    form += length * norm;
    for (int t = 0; t < price.size(); ++t) residual[t] -= length * image[t];
    const double last = std::exchange(norm, Dot(residual, residual));
    for (int t = 0; t < price.size(); ++t) direction[t] = residual[t] + norm / last * direction[t];
  }
  return form;
}

// Reads the second derivatives of the cost by the demands, and splits off the one stiff direction
// in which all prices rise together.
void ReadCurvature(Iterate& iterate, const Formulation& formulation, const Region& region,
                   Workers& workers, RiverResponse& response) {
  const std::vector<int>& rows = formulation.balance_rows();
  const std::vector<double>& price = region.outside_price;
  const int count = rows.size();
  const bool dense =
      count <= kMostDenseIntervals ||
      count * static_cast<double>(formulation.program().rows().size()) <= kMostDenseWork;
  const int spacing = dense ? count : kProbeSpacing;
  response.diagonal.assign(count, 0.0);
  if (dense) response.curvature = Grid<double>(count, count);
  Random random(0, 0);
  for (int first = 0; first < std::min(spacing, count) && !workers.ShouldStop(); ++first) {
    std::vector<double> probe(count, 0.0);
    for (int t = first; t < count; t += spacing) probe[t] = dense || random.Below(2) == 0 ? 1 : -1;
    const std::vector<double> answer = iterate.Response(rows, probe);
    for (int t = first; t < count; t += spacing) response.diagonal[t] = std::abs(answer[t]);
    if (dense) std::copy(answer.begin(), answer.end(), response.curvature[first].begin());
  }
  const double along =
      dense ? InverseForm(response.curvature, price)
            : std::pow(Dot(price, price), 2) / Dot(price, iterate.Response(rows, price));
  if (!(along > 0 && along < kInfinity)) return;
  response.give = along;
  for (int a = 0; a < count; ++a) {
    response.give -= price[a] * price[a] / region.outside_stiffness[a];
    response.diagonal[a] = std::max(response.diagonal[a] - price[a] * price[a] / along, 0.0);
    for (int b = 0; dense && b < count; ++b)
      response.curvature(a, b) -= price[a] * price[b] / along;
  }
}

}  // namespace

double RiverResponse::RiseAt(double strain, double give) const {
  return std::clamp(strain / give, -1.0, steepest - 1);
}

double RiverResponse::CostAt(double strain, double give) const {
  const double rise = RiseAt(strain, give);
  return cost + (1 + rise) * strain - give * rise * rise / 2;
}

void RiverResponse::Bend(int t, double mw, std::span<double> slope) const {
  if (curvature.empty()) {
    slope[t] += diagonal[t] * mw;
    return;
  }
  const std::span<const double> row = curvature[t];
  for (int other = 0; other < row.size(); ++other) slope[other] += row[other] * mw;
}

double RiverResponse::Strain(std::span<const double> shortfall, std::vector<double>& slope) const {
  double strain = 0;
  slope = price;
  for (int t = 0; t < price.size(); ++t) {
    const double bend =
        curvature.empty() ? diagonal[t] * shortfall[t] : Dot(curvature[t], shortfall);
    slope[t] += bend;
    strain += (price[t] + bend / 2) * shortfall[t];
  }
  return strain;
}

std::optional<RiverResponse> MeasureResponse(const Fleet& fleet, const Operation& relaxed,
                                             ConvexCore& core) {
  const System& system = fleet.system();
  Region region(system);
  for (const int s : fleet.members()) {
    for (int t = 0; t < system.intervals; ++t) region.power(s, t) = Range::Of(relaxed.power(s, t));
  }
  region.outside_price = relaxed.price;
  const double stiffness = fleet.ramped() ? kOutsideStiffnessWithRamps : kOutsideStiffness;
  double mean_price = 0;
  for (int t = 0; t < system.intervals; ++t) {
    region.outside_stiffness.push_back(stiffness * fleet.steep_price() * system.hours[t] /
                                       fleet.step_mw());
    mean_price += std::abs(relaxed.price[t]) / system.intervals;
  }
  // The fleet stands still here, so its emission is no part of the response.
  region.emission_price = fleet.emission_price();
  const Formulation formulation(system, region, core.workers());

  // The fleet moves in steps, so the curvature is read while the barrier still rounds the corners.
  const double step_cost = fleet.step_cost();
  RiverResponse response;
  const auto watch = [&](Iterate& iterate) {
    if (response.diagonal.empty() && iterate.barrier() < kSmoothingBarrier * step_cost) {
      ReadCurvature(iterate, formulation, region, core.workers(), response);
    }
  };
  const CoreResult result = core.Solve(formulation.program(), {.tolerance = 1e-8, .watch = watch});
  if (result.status != CoreResult::Status::kSolved) return std::nullopt;

  const Operation operation = formulation.Read(result.x, result.multipliers);
  response.diagonal.resize(system.intervals, 0.0);
  response.price = operation.price;
  response.cost = CostOfTheRest(fleet, operation);
  for (int t = 0; t < system.intervals; ++t) {
    response.net_mw.push_back(fleet.NetMw(relaxed, t) + formulation.OutsideMw(result.x, t));
  }
  response.give = std::max(response.give, 1e-6 * step_cost);
  response.steepest =
      std::clamp(fleet.steep_price() * system.MeanHours() / (mean_price + 1e-300), 1.1, 10.0);
  return response;
}

double CostOfTheRest(const Fleet& fleet, const Operation& operation) {
  const System& system = fleet.system();
  double cost = operation.water_cost + operation.breach_cost;
  for (int s = 0; s < system.suppliers.size(); ++s) {
    if (system.suppliers[s].lumpy) continue;
    for (int t = 0; t < system.intervals; ++t) {
      cost +=
          system.CostOf(system.suppliers[s], t, fleet.emission_price()).At(operation.power(s, t));
    }
  }
  return cost;
}

Cut CutAt(const Fleet& fleet, const Operation& operation) {
  Cut cut{CostOfTheRest(fleet, operation), operation.price};
  for (int t = 0; t < cut.price.size(); ++t)
    cut.constant += cut.price[t] * fleet.NetMw(operation, t);
  return cut;
}

}  // namespace hydrosched
