#include "solver/hybrid/branching.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "solver/convex/turbine.h"
#include "solver/convex/turbine_table.h"

namespace hydrosched {
namespace {

constexpr double kSmallestErrorMw = 1e-7;

bool AreTwins(const System& system, const Supplier& a, const Supplier& b) {
  if (!a.lumpy || !b.lumpy || a.loss_slot >= 0 || b.loss_slot >= 0) return false;
  const CostCurve x = system.CostOf(a, 0);
  const CostCurve y = system.CostOf(b, 0);
  const auto shape = [](const CostCurve& c) {
    return std::tie(c.linear, c.quadratic, c.exp_scale, c.exp_rate, c.amplitude, c.frequency,
                    c.origin);
  };
  return shape(x) == shape(y) && x.points.empty() && y.points.empty() &&
         a.power.reach[0] == b.power.reach[0] && a.power.zones.all() == b.power.zones.all();
}

// Keeps the worst error seen, with the split that would remove it.
struct Worst {
  double error = 0;
  std::vector<Restriction> halves;

  // Leaves `gap` out of the range of `whole`.
  void Consider(double size, Restriction whole, Range gap) {
    if (size <= error || whole.range.width() <= 1e-9 * (1 + whole.range.magnitude())) return;
    error = size;
    halves.assign(2, whole);
    halves[0].range = {-kInfinity, gap.low};
    halves[1].range = {gap.high, kInfinity};
  }
  // Splits near `value`, but not so near an end that nothing is gained.
  void ConsiderNear(double size, Restriction whole, double value) {
    Consider(size, whole, Range::Of(whole.range.Widen(-0.1 * whole.range.width()).Clamp(value)));
  }
};

void ConsiderSupplier(const System& system, const Region& region, const Operation& relaxed, int s,
                      int t, double zone_price, Worst& worst) {
  const Supplier& supplier = system.suppliers[s];
  const Restriction whole{Restriction::Of::kPower, s, t, region.power(s, t)};
  const double mw = relaxed.power(s, t);
  if (whole.range.width() == 0) return;
  if (const Range* zone = supplier.power.zones.Around(mw)) {
    return worst.Consider(zone_price * (zone->width() + std::min(mw - zone->low, zone->high - mw)),
                          whole, *zone);
  }
  const CostCurve curve = system.CostOf(supplier, t);
  const CostModel model =
      Underestimate(curve, whole.range, supplier.breakpoints, supplier.power.zones);
  double error = curve.At(mw) - model.At(curve, mw);
  if (system.problem.emission_cap && supplier.unit != nullptr) {
    CostCurve emission;
    emission.AddEmission(supplier.unit->emission, system.hours[t]);
    const double chord_error =
        emission.At(mw) - Underestimate(emission, whole.range, {}, {}).At(emission, mw);
    error += chord_error * (relaxed.emission_price + 1e-9 * zone_price);
  }
  if (error <= 1e-13 * std::abs(curve.At(mw))) return;
  // The model is exact at the ends of a range, so a split at the output removes the whole error.
  worst.Consider(error, whole, Range::Of(whole.range.Widen(-1e-6 * whole.range.width()).Clamp(mw)));
}

void ConsiderPlant(const System& system, const Region& region, const Operation& relaxed, int i,
                   int t, double error, Worst& worst) {
  const Plant& plant = system.plants[i];
  const Production& production = plant.data->production;
  const Restriction flows{Restriction::Of::kDischarge, i, t, region.discharge(i, t)};
  const double share = EndShareOfHead(production.head_volume);
  const Range before = t > 0 ? plant.volume_reach[t - 1] : Range::Of(*plant.data->initial_volume);
  const Range all_heads = plant.volume_reach[t].Times(share) + before.Times(1 - share);
  const Restriction heads{Restriction::Of::kHead, i, t, all_heads.Narrow(region.head(i, t))};
  const double flow = relaxed.discharge(i, t);
  const double head = relaxed.head(i, t);

  // The range along which the function is farther from straight, or the wider one for a product.
  const auto output = [&](double v, double q) { return HydroOutputMw(production, v, q); };
  const auto bow = [](Range range, double at, auto f) {
    if (range.width() == 0) return 0.0;
    const auto off_chord = [&](double x) {
      return std::abs(f(x) - f(range.low) -
                      (f(range.high) - f(range.low)) * (x - range.low) / range.width());
    };
    return std::max(off_chord(range.Clamp(at)), off_chord(range.middle()));
  };
  const double twist = std::abs(output(heads.range.high, flows.range.high) -
                                output(heads.range.high, flows.range.low) -
                                output(heads.range.low, flows.range.high) +
                                output(heads.range.low, flows.range.low)) /
                       4;
  const auto part_of = [](Range range, Range all) {
    return all.width() > 0 ? range.width() / all.width() : 0;
  };
  const double along_flow = bow(flows.range, flow, [&](double q) { return output(head, q); }) +
                            twist * part_of(flows.range, plant.discharge.reach[t]);
  const double along_head = bow(heads.range, head, [&](double v) { return output(v, flow); }) +
                            twist * part_of(heads.range, all_heads);
  if (DependsOnHead(production) && along_head > along_flow) {
    if (production.table) {
      const Range band = HeadBand(*production.table, head);
      for (const double level : {band.low, band.high}) {
        if (level > heads.range.low && level < heads.range.high)
          return worst.Consider(error, heads, Range::Of(level));
      }
    }
    return worst.ConsiderNear(error, heads, head);
  }
  if (production.table) {
    const std::vector<double> knots = Knots(*production.table, heads.range, flows.range);
    if (knots.size() > 2) {
      const auto nearer = [&](double a, double b) {
        return std::abs(a - flow) < std::abs(b - flow);
      };
      return worst.Consider(
          error, flows, Range::Of(*std::min_element(knots.begin() + 1, knots.end() - 1, nearer)));
    }
  }
  worst.ConsiderNear(error, flows, flow);
}

// Losses are bounded by chords, which shrink with the widest range among their outputs.
void ConsiderLosses(const System& system, const Region& region, const Operation& relaxed, int t,
                    double error, Worst& worst) {
  Worst widest;
  for (int s = 0; s < system.suppliers.size(); ++s) {
    if (system.suppliers[s].loss_slot < 0) continue;
    const Restriction whole{Restriction::Of::kPower, s, t, region.power(s, t)};
    widest.Consider(whole.range.width(), whole, Range::Of(whole.range.middle()));
  }
  for (int i = 0; i < system.plants.size(); ++i) {
    const Plant& plant = system.plants[i];
    if (plant.loss_slot < 0) continue;
    const Restriction whole{Restriction::Of::kDischarge, i, t, region.discharge(i, t)};
    const auto output = [&](double q) {
      return HydroOutputMw(plant.data->production, relaxed.head(i, t), q);
    };
    widest.Consider(std::abs(output(whole.range.high) - output(whole.range.low)), whole,
                    Range::Of(whole.range.middle()));
  }
  if (error > worst.error && !widest.halves.empty()) worst = {error, widest.halves};
}

}  // namespace

Brancher::Brancher(const System& system) : system_(system) {
  if (system.intervals > 1 || system.problem.emission_cap) return;
  for (int s = 0; s < system.suppliers.size(); ++s) {
    int twin = 0;
    while (twin < s && !AreTwins(system, system.suppliers[twin], system.suppliers[s])) ++twin;
    twin_.push_back(twin);
  }
}

std::vector<Restriction> Brancher::Split(const Region& region, const Operation& relaxed) const {
  // An error must count even in an interval where power is free.
  double highest = 0;
  for (const double price : relaxed.price) highest = std::max(highest, std::abs(price));
  const double least_price = 1e-3 * highest + 1e-9 * system_.dearest_mwh;
  Worst worst;
  for (int t = 0; t < system_.intervals; ++t) {
    const double price = std::abs(relaxed.price[t]) + least_price;
    for (int s = 0; s < system_.suppliers.size(); ++s) {
      if (system_.suppliers[s].lumpy)
        ConsiderSupplier(system_, region, relaxed, s, t, price, worst);
    }
    for (int i = 0; i < system_.plants.size(); ++i) {
      const Plant& plant = system_.plants[i];
      if (plant.discharge.offline[t]) continue;
      const double flow = relaxed.discharge(i, t);
      if (const Range* zone = plant.discharge.zones.Around(flow)) {
        const double depth = std::min(flow - zone->low, zone->high - flow) + 0.01 * zone->width();
        worst.Consider(
            price * depth * (1e-3 + plant.mwh_per_volume * system_.problem.volume_per_flow_hour()),
            {Restriction::Of::kDischarge, i, t, region.discharge(i, t)}, *zone);
      } else if (const double error = std::abs(OutputError(system_, relaxed, i, t));
                 error > kSmallestErrorMw && price * error > worst.error) {
        ConsiderPlant(system_, region, relaxed, i, t, price * error, worst);
      }
    }
    if (const double error = std::abs(LossError(system_, relaxed, t)); error > kSmallestErrorMw) {
      ConsiderLosses(system_, region, relaxed, t, price * error, worst);
    }
  }
  return worst.halves;
}

void Brancher::Apply(const Restriction& restriction, Region& region) const {
  const auto [of, asset, t, range] = restriction;
  if (of == Restriction::Of::kHead) {
    region.head(asset, t) = region.head(asset, t).Narrow(range);
    return;
  }
  const bool power = of == Restriction::Of::kPower;
  const SetPoint& point = power ? system_.suppliers[asset].power : system_.plants[asset].discharge;
  const auto narrow = [&](Range& present, Range allowed) {
    present = present.Narrow(allowed);
    if (const Range trimmed = point.zones.Trim(present); trimmed.width() >= 0) present = trimmed;
  };
  narrow((power ? region.power : region.discharge)(asset, t), range);
  for (int s = 0; power && s < twin_.size(); ++s) {
    if (s == asset || twin_[s] != twin_[asset]) continue;
    narrow(region.power(s, t),
           s < asset ? Range{range.low, kInfinity} : Range{-kInfinity, range.high});
  }
}

}  // namespace hydrosched
