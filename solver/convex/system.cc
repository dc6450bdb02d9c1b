#include "solver/convex/system.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "solver/convex/limits.h"
#include "solver/convex/water_reach.h"

namespace hydrosched {
namespace {

bool HasRipple(const FuelCost& cost) {
  return cost.valve_amplitude != 0 && cost.valve_frequency != 0;
}

std::vector<double> BreakpointsOf(const ThermalUnit& unit, const Zones& zones, bool fuel_counts) {
  std::vector<double> points;
  const FuelCost& cost = *unit.fuel_cost;
  if (fuel_counts && HasRipple(cost)) {
    const double spacing = std::numbers::pi / std::abs(cost.valve_frequency);
    for (int k = 1; unit.min_mw + k * spacing < *unit.max_mw; ++k) {
      points.push_back(unit.min_mw + k * spacing);
    }
  }
  if (fuel_counts) {
    for (const CostPoint& point : cost.points) points.push_back(point.mw);
  }
  std::erase_if(points, [&](double mw) { return zones.Prohibits(mw, 0); });
  for (const Range zone : zones.all()) points.insert(points.end(), {zone.low, zone.high});
  std::sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

bool FuelIsConvex(const FuelCost& cost) {
  double last_slope = -kInfinity;
  for (int k = 1; k < cost.points.size(); ++k) {
    const CostPoint& left = cost.points[k - 1];
    const CostPoint& right = cost.points[k];
    const double slope = (right.cost_per_hour - left.cost_per_hour) / (right.mw - left.mw);
    if (slope < last_slope - 1e-12 * std::abs(slope)) return false;
    last_slope = slope;
  }
  return cost.quadratic >= 0 && !HasRipple(cost);
}

void AddThermalUnits(System& system) {
  const bool fuel_counts = system.weights.cost > 0;
  const bool emission_counts =
      system.problem.emission_cap ||
      *std::max_element(system.weights.emission.begin(), system.weights.emission.end()) > 0;
  for (const ThermalUnit& unit : system.problem.thermal_units) {
    Supplier supplier{.index = static_cast<int>(system.suppliers.size()),
                      .unit = &unit,
                      .power = ResolveOutput(system, unit, system.contradictions)};
    supplier.breakpoints = BreakpointsOf(unit, supplier.power.zones, fuel_counts);
    supplier.lumpy =
        !supplier.power.zones.empty() || (fuel_counts && !FuelIsConvex(*unit.fuel_cost)) ||
        (emission_counts && (unit.emission.quadratic < 0 || unit.emission.exp_scale < 0));
    system.suppliers.push_back(std::move(supplier));
  }
}

template <typename RangeAt>
void AddPlainSupplier(System& system, Supplier::Kind kind, int index, RangeAt range_at) {
  SetPoint power{.offline = std::vector<bool>(system.intervals, false)};
  for (int t = 0; t < system.intervals; ++t) power.limits.push_back(range_at(t));
  power.reach = power.limits;
  system.suppliers.push_back({.kind = kind, .index = index, .power = std::move(power)});
}

void AddOtherSuppliers(System& system) {
  const Problem& problem = system.problem;
  for (int k = 0; k < problem.renewables.size(); ++k) {
    AddPlainSupplier(system, Supplier::Kind::kRenewable, k, [&](int t) {
      const double available = At(problem.renewables[k].available_mw, t);
      return Range{problem.renewables[k].must_take ? available : 0, available};
    });
  }
  for (int k = 0; k < problem.markets.size(); ++k) {
    AddPlainSupplier(system, Supplier::Kind::kMarket, k, [&](int t) {
      return Range{-At(problem.markets[k].max_sell_mw, t), At(problem.markets[k].max_buy_mw, t)};
    });
  }
  if (problem.unserved_energy_price) {
    AddPlainSupplier(system, Supplier::Kind::kUnserved, 0, [&](int t) {
      return Range{0, system.most_unserved_mwh == 0.0 ? 0 : std::max(problem.demand_mw[t], 0.0)};
    });
  }
}

void AssignLossSlots(System& system) {
  if (!system.problem.losses) return;
  system.losses = LossForm(*system.problem.losses);
  const std::vector<std::string>& ids = system.problem.losses->ids;
  const auto slot_of = [&](const std::string& id) {
    const auto found = std::find(ids.begin(), ids.end(), id);
    return found == ids.end() ? -1 : static_cast<int>(found - ids.begin());
  };
  for (Supplier& supplier : system.suppliers) {
    if (supplier.unit != nullptr) supplier.loss_slot = slot_of(supplier.unit->id);
  }
  for (Plant& plant : system.plants) plant.loss_slot = slot_of(plant.data->id);
}

double DearestMwh(const System& system) {
  double dearest = 0;
  for (const Supplier& supplier : system.suppliers) {
    for (int t = 0; t < system.intervals; ++t) {
      const std::vector<Range>& limits = supplier.power.limits;
      if (supplier.unit != nullptr && t > 0 && limits[t] == limits[t - 1] &&
          system.weights.emission[t] == system.weights.emission[t - 1]) {
        continue;
      }
      const CostCurve curve = system.CostOf(supplier, t);
      for (const Range piece : PiecesOf(limits[t], supplier.breakpoints)) {
        const Range slopes{curve.SlopeAt(piece.low, piece), curve.SlopeAt(piece.high, piece)};
        dearest = std::max(dearest, slopes.magnitude() / system.hours[t]);
      }
    }
  }
  for (const Plant& plant : system.plants) {
    const double per_volume = std::abs(plant.data->water_value.value_or(0)) +
                              (plant.data->spillway ? std::abs(plant.data->spillway->price) : 0);
    if (plant.mwh_per_volume > 0) {
      dearest = std::max(dearest, system.weights.cost * per_volume / plant.mwh_per_volume);
    }
  }
  return dearest > 0 ? dearest : 1;
}

}  // namespace

System::System(const Problem& problem, Weights weights, std::optional<double> most_unserved_mwh)
    : problem(problem),
      weights(std::move(weights)),
      most_unserved_mwh(most_unserved_mwh),
      intervals(problem.intervals()),
      cascade(problem) {
  for (int t = 0; t < intervals; ++t) hours.push_back(problem.hours(t));
  AddThermalUnits(*this);
  AddOtherSuppliers(*this);
  for (const HydroPlant& plant : problem.hydro_plants) {
    plants.push_back(ResolvePlant(*this, plant, contradictions));
  }
  BoundTheWater(*this);
  AssignLossSlots(*this);
  dearest_mwh = DearestMwh(*this);
}

double System::MeanHours() const {
  return std::accumulate(hours.begin(), hours.end(), 0.0) / intervals;
}

CostCurve System::CostOf(const Supplier& supplier, int t, double emission_price) const {
  const double money = weights.cost * hours[t];
  if (supplier.kind == Supplier::Kind::kMarket) {
    return {.linear = money * At(problem.markets[supplier.index].price, t)};
  }
  if (supplier.kind == Supplier::Kind::kUnserved) {
    return {.linear = money * *problem.unserved_energy_price};
  }
  if (supplier.unit == nullptr || supplier.power.offline[t]) return {};
  const FuelCost& fuel = *supplier.unit->fuel_cost;
  CostCurve curve{.constant = money * fuel.constant,
                  .linear = money * fuel.linear,
                  .quadratic = money * fuel.quadratic,
                  .amplitude = HasRipple(fuel) ? money * std::abs(fuel.valve_amplitude) : 0,
                  .frequency = std::abs(fuel.valve_frequency),
                  .origin = supplier.unit->min_mw,
                  .points_weight = money};
  if (money > 0) curve.points = fuel.points;
  curve.AddEmission(supplier.unit->emission, (weights.emission[t] + emission_price) * hours[t]);
  return curve;
}

}  // namespace hydrosched
