// The suppliers, the power balance and the soft constraints.

#include "solver/convex/formulation.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/model/breach.h"
#include "solver/model/size_limits.h"

namespace hydrosched {
namespace {

// Adds share * (ConvexPart(from + part) - ConvexPart(from)).
void AddConvexPart(Program& program, int row, const CostCurve& curve, double from,
                   const Affine& part, double share) {
  if (share == 0) return;
  if (curve.quadratic > 0) {
    program.Add(row, part, share * 2 * curve.quadratic * from);
    program.AddSquare(row, part, share * curve.quadratic);
  }
  if (curve.exp_scale > 0) {
    const double scale = share * curve.exp_scale * std::exp(curve.exp_rate * from);
    program.AddExponential(row, part, scale, curve.exp_rate);
    program.AddConstant(row, -scale);
  }
}

// The concave terms of an emission curve: their tangent at `touch`, or their chord if that is NaN.
Affine ConcaveEmissionLine(const CostCurve& curve, Range piece, double touch) {
  const auto concave = [&](double mw) { return curve.At(mw) - curve.ConvexPart(mw); };
  const double at = std::isnan(touch) ? piece.low : touch;
  const double slope = std::isnan(touch) && piece.width() > 0
                           ? (concave(piece.high) - concave(piece.low)) / piece.width()
                           : curve.SlopeAt(at, piece) - curve.ConvexSlope(at);
  return {concave(at) + slope * (piece.low - at), {{0, slope}}};
}

}  // namespace

Formulation::Formulation(const System& system, const Region& region, Workers& workers)
    : system_(system),
      region_(region),
      power_(system.suppliers.size(), system.intervals),
      discharge_(system.plants.size(), system.intervals),
      spill_(discharge_),
      head_(discharge_),
      output_(discharge_),
      losses_(system.intervals),
      outside_(system.intervals),
      water_rows_(system.plants.size(), system.intervals) {
  if (const std::optional<double> cap = system.problem.emission_cap;
      cap && !region.emission_price) {
    emission_row_ = program_.AddRow({-kInfinity, *cap}, AllowanceFor(*cap));
  }
  if (system.most_unserved_mwh > 0.0) {
    unserved_row_ = program_.AddRow({-kInfinity, *system.most_unserved_mwh}, AllowanceFor(0));
  }
  for (int s = 0; s < system.suppliers.size(); ++s) {
    if (workers.ShouldStop()) return;
    AddSupplier(s);
  }
  for (int i = 0; i < system.plants.size(); ++i) {
    if (workers.ShouldStop()) return;
    AddPlant(i);
  }
  AddReaches();
  for (int t = 0; t < system.intervals; ++t) {
    if (workers.ShouldStop()) return;
    AddBalance(t);
  }
  if (region.softness != Softness::kNone) SoftenCaps();
  if (region.softness == Softness::kDemandAndWater) SoftenWaterBalances();
  if (!region.blames()) program_.Add(Program::kObjective, water_cost_);
}

void Formulation::Soften(int row, double most, Soft soft) {
  // Equal weights would spread a breach over every interval that could take it.
  if (region_.blames()) soft.weight *= 1 - 0.02 * soft.interval / system_.intervals;
  const Affine breach = program_.AddVariable(
      {0, std::abs(most)},
      std::abs(most) * 1e-3 * std::min(1.0, system_.dearest_mwh / region_.penalty));
  soft.amount.Add(breach, most > 0 ? 1 : -1);
  soft.allowance = program_.rows()[row].allowance;
  program_.Add(row, soft.amount, -1);
  program_.Add(Program::kObjective, breach, soft.weight * region_.penalty);
  softs_.push_back(std::move(soft));
}

void Formulation::Limit(const Affine& value, Range allowed, double allowance, const Soft* soft,
                        const char* lower_name, const char* upper_name) {
  if (soft == nullptr) return program_.Require(value, allowed, allowance);
  const Range reach = program_.Reach(value);
  if (allowed.Holds(reach)) return;
  const int row = program_.AddRow(allowed, allowance);
  program_.Add(row, value);
  Soft named = *soft;
  named.constraint = upper_name;
  if (reach.high > allowed.high) Soften(row, 2 * (reach.high - allowed.high), named);
  named.constraint = lower_name;
  named.weight *= named.below_factor;
  if (reach.low < allowed.low) Soften(row, 2 * (reach.low - allowed.low), named);
}

void Formulation::AddRamps(const SetPoint& point, std::span<const Affine> values,
                           const std::string& id, double mwh_per_unit, const char* down_name,
                           const char* up_name) {
  for (int t = 0; t < point.change.size(); ++t) {
    if (point.change[t] == Range()) continue;
    const Affine change =
        Affine(values[t]).Add(t > 0 ? values[t - 1] : Affine{.constant = point.initial}, -1);
    if (region_.softness != Softness::kBlameLimits) {
      program_.Require(change, point.change[t], AllowanceFor(0));
      continue;
    }
    // A Violation gives the excess speed, which is positive in both directions.
    const double hours = system_.RampHours(t);
    const Soft soft{.id = &id,
                    .interval = t + 1,
                    .weight = kLimitWeight * mwh_per_unit * hours,
                    .scale = 1 / hours};
    Limit(change, {-kInfinity, point.change[t].high}, AllowanceFor(0), &soft, "", up_name);
    Limit(Affine().Add(change, -1), {-kInfinity, -point.change[t].low}, AllowanceFor(0), &soft, "",
          down_name);
  }
}

void Formulation::AddSupplier(int s) {
  const Supplier& supplier = system_.suppliers[s];
  const bool touches = !region_.touch.empty() && supplier.lumpy;
  CostModel model;
  for (int t = 0; t < system_.intervals; ++t) {
    const Range range = region_.power(s, t);
    const CostCurve curve = region_.blames()
                                ? CostCurve()
                                : system_.CostOf(supplier, t, region_.emission_price.value_or(0));
    const double touch = touches ? region_.touch(s, t) : std::nan("");
    if (touches) {
      model = Overestimate(curve, range, supplier.breakpoints, touch);
    } else if (t == 0 || supplier.unit == nullptr || range != region_.power(s, t - 1) ||
               system_.hours[t] != system_.hours[t - 1] ||
               system_.weights.emission[t] != system_.weights.emission[t - 1] ||
               supplier.power.offline[t] != supplier.power.offline[t - 1]) {
      model = Underestimate(curve, range, supplier.breakpoints, supplier.power.zones);
    }
    const bool capped =
        emission_row_ >= 0 && supplier.unit != nullptr && !supplier.power.offline[t];
    CostCurve emission;
    if (capped) {
      emission.AddEmission(supplier.unit->emission, system_.hours[t]);
      const Affine line = ConcaveEmissionLine(emission, Range::Of(model.low), touch);
      program_.AddConstant(emission_row_, line.constant + emission.ConvexPart(model.low));
    }
    Affine& power = power_(s, t) = {.constant = model.low};
    program_.AddConstant(Program::kObjective, model.base);
    for (const Segment& segment : model.segments) {
      const Affine part = program_.AddVariable({0, segment.width});
      power.Add(part);
      program_.Add(Program::kObjective, part, segment.slope);
      AddConvexPart(program_, Program::kObjective, curve, segment.from, part, segment.convex_share);
      if (!capped) continue;
      const Range piece{segment.from, segment.from + segment.width};
      program_.Add(emission_row_, part,
                   ConcaveEmissionLine(emission, piece, touch).terms[0].coefficient);
      AddConvexPart(program_, emission_row_, emission, segment.from, part, 1);
    }
    if (supplier.loss_slot >= 0 && system_.losses.curved() && power.terms.size() > 1) {
      const Range reach = program_.Reach(power);
      power = program_.Name(power, reach.Widen(0.01 * reach.width()), AllowanceFor(0));
    }
    if (supplier.kind == Supplier::Kind::kUnserved && unserved_row_ >= 0) {
      program_.Add(unserved_row_, power, system_.hours[t]);
    }
  }
  if (supplier.unit != nullptr) {
    AddRamps(supplier.power, power_[s], supplier.unit->id, 1, "ramp_down_mw_per_hour",
             "ramp_up_mw_per_hour");
  }
}

void Formulation::AddBalance(int t) {
  const double demand = system_.problem.demand_mw[t];
  const int row = program_.AddRow(Range::Of(demand), AllowanceFor(demand));
  balance_rows_.push_back(row);
  std::vector<Affine> lossy(system_.losses.size());
  const auto supply = [&](const Affine& power, int loss_slot) {
    program_.Add(row, power);
    if (loss_slot >= 0) lossy[loss_slot] = power;
  };
  for (int s = 0; s < system_.suppliers.size(); ++s) {
    supply(power_(s, t), system_.suppliers[s].loss_slot);
  }
  for (int i = 0; i < system_.plants.size(); ++i)
    supply(output_(i, t), system_.plants[i].loss_slot);
  losses_[t] = system_.losses.AddTo(program_, lossy, region_.loss_fit);
  program_.Add(row, losses_[t], -1);

  const double most = 2 * (program_.rows()[row].reach - Range::Of(demand)).magnitude() + 1;
  if (!region_.outside_price.empty()) {
    outside_[t] = program_.AddVariable({-most, most});
    program_.Add(row, outside_[t]);
    program_.Add(Program::kObjective, outside_[t], region_.outside_price[t]);
    program_.AddSquare(Program::kObjective, outside_[t], region_.outside_stiffness[t] / 2);
  } else if (region_.softness != Softness::kNone) {
    for (const double breach : {-most, most}) {
      Soften(row, breach,
             {.constraint = "demand_mw", .interval = t + 1, .weight = system_.hours[t]});
    }
  }
}

void Formulation::SoftenCaps() {
  const auto soften = [&](int row, const char* constraint, double weight) {
    const Program::Row& cap = program_.rows()[row];
    const double most = cap.reach.high - cap.allowed.high;
    if (most > 0) Soften(row, 2 * most, {.constraint = constraint, .weight = weight});
  };
  if (unserved_row_ >= 0) soften(unserved_row_, "unserved_energy_price", 0.5);
  if (emission_row_ < 0) return;
  double mwh = 0;
  for (int s = 0; s < system_.problem.thermal_units.size(); ++s) {
    for (int t = 0; t < system_.intervals; ++t) {
      mwh += system_.suppliers[s].power.limits[t].high * system_.hours[t];
    }
  }
  const double mass = program_.rows()[emission_row_].reach.magnitude();
  const double mwh_per_mass = mass > 0 && mwh > 0 ? mwh / mass : 1;
  // A diagnosis lifts the cap before it sheds load. A search pays for a tight cap's steep price.
  soften(emission_row_, "emission_cap", mwh_per_mass * (region_.blames() ? 1e-3 : 100));
}

Operation Formulation::Read(std::span<const double> x, std::span<const double> multipliers) const {
  Operation operation(system_);
  const auto multiplier = [&](int row) { return multipliers.empty() ? 0 : multipliers[row]; };
  for (int s = 0; s < system_.suppliers.size(); ++s) {
    for (int t = 0; t < system_.intervals; ++t) {
      operation.power(s, t) = region_.power(s, t).Clamp(power_(s, t).At(x));
    }
  }
  for (int i = 0; i < system_.plants.size(); ++i) {
    for (int t = 0; t < system_.intervals; ++t) {
      operation.discharge(i, t) = region_.discharge(i, t).Clamp(discharge_(i, t).At(x));
      operation.spill(i, t) = spill_(i, t).At(x);
      operation.head(i, t) = head_(i, t).At(x);
      operation.output(i, t) = output_(i, t).At(x);
      operation.water_value(i, t) = multiplier(water_rows_(i, t));
    }
  }
  for (int t = 0; t < system_.intervals; ++t) {
    operation.losses_mw[t] = losses_[t].At(x);
    operation.price[t] = -multiplier(balance_rows_[t]);
  }
  if (emission_row_ >= 0) operation.emission_price = std::max(multiplier(emission_row_), 0.0);
  operation.water_cost = water_cost_.At(x);
  for (const Soft& soft : softs_) {
    const double amount = std::abs(soft.amount.At(x));
    if (amount > soft.allowance / 2)
      operation.breach_cost += amount * soft.weight * region_.penalty;
  }
  return operation;
}

std::vector<Violation> Formulation::Breaches(std::span<const double> x) const {
  std::vector<Violation> breaches;
  for (const Soft& soft : softs_) {
    const double amount = soft.amount.At(x);
    if (std::abs(amount) <= soft.allowance || breaches.size() >= kMostViolationsListed) continue;
    breaches.push_back(DescribeBreach(soft.constraint, soft.id == nullptr ? "" : *soft.id,
                                      soft.interval, amount * soft.scale));
  }
  return breaches;
}

}  // namespace hydrosched
