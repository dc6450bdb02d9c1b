// The reservoirs, their plants and the water between them.

#include <algorithm>
#include <cmath>

#include "solver/convex/formulation.h"
#include "solver/convex/turbine.h"
#include "solver/convex/turbine_table.h"

namespace hydrosched {
namespace {

// An end condition counts for a little less than the demand that its water could serve.
constexpr double kEndConditionWeight = 0.5;

Range EndRange(const HydroPlant& data) {
  const Range range{data.min_final_volume.value_or(-kInfinity), kInfinity};
  return data.final_volume ? range.Meet(Range::Of(*data.final_volume)) : range;
}

}  // namespace

double Formulation::MwhPerVolume(const Plant& plant) const {
  // A reservoir that makes no power counts as if its typical flow made one megawatt.
  return plant.mwh_per_volume > 0 ? plant.mwh_per_volume
                                  : 1 / (plant.flow_scale * system_.problem.volume_per_flow_hour());
}

// An overflow counts in every interval that it lasts. It is still a better answer to a flood than
// draining the reservoir too far beforehand, or running the turbines at a loss.
double Formulation::DrainingFactor() const { return std::min(system_.intervals, 100); }

Affine Formulation::AddVolume(int i, int t) {
  const Plant& plant = system_.plants[i];
  const HydroPlant& data = *plant.data;
  Range range =
      region_.softness == Softness::kBlameLimits ? plant.volume_limits[t] : plant.volume_reach[t];
  if (t + 1 == system_.intervals && !region_.blames()) range = range.Narrow(EndRange(data));
  const double share = (t + 1.0) / system_.intervals;
  const double line =
      *data.initial_volume +
      share * (data.final_volume.value_or(*data.initial_volume) - *data.initial_volume);
  const double margin =
      std::min(0.25 * range.width(), 4 * plant.flow_scale * system_.VolumePerFlow(t));
  return program_.AddVariable(range, range.Widen(-margin).Clamp(line));
}

void Formulation::AddProduction(int i, int t, const Affine& head) {
  const Plant& plant = system_.plants[i];
  const Production& production = plant.data->production;
  head_(i, t) = head;
  if (plant.discharge.offline[t]) return;

  Affine argument = {.constant = program_.StartOf(head)};
  if (DependsOnHead(production)) {
    const Range reach = program_.Reach(head);
    const bool linear = production.quadratic && IsLinear(*production.quadratic);
    const bool as_it_is = region_.head(i, t).Holds(reach) && (head.terms.size() <= 1 || linear);
    const Range range = region_.head(i, t).Narrow(reach.Widen(0.01 * reach.width()));
    argument = as_it_is ? head : program_.Name(head, range, AllowanceFor(*plant.data->max_volume));
  }
  const bool soft_output = region_.softness == Softness::kBlameLimits;
  const TurbineLimits limits{region_.discharge(i, t),
                             soft_output ? Range() : plant.output_limits[t],
                             region_.production_fit(i, t)};
  Turbine turbine =
      production.table
          ? AddTableTurbine(program_, production, plant.discharge.zones, argument, limits)
          : AddTurbine(program_, *production.quadratic, argument, limits);
  if (soft_output) {
    const Soft soft{.id = &plant.data->id,
                    .interval = t + 1,
                    .weight = kLimitWeight * system_.hours[t],
                    .below_factor = DrainingFactor()};
    Limit(turbine.output, plant.output_limits[t], AllowanceFor(0), &soft, "min_mw", "max_mw");
  }
  if (plant.loss_slot >= 0 && system_.losses.curved() && turbine.output.terms.size() > 1) {
    const Range reach = program_.Reach(turbine.output);
    const Range range =
        limits.output.Widen(0.01 * reach.width()).Narrow(reach.Widen(0.01 * reach.width()));
    turbine.output = program_.Name(turbine.output, range, AllowanceFor(0));
  }
  discharge_(i, t) = std::move(turbine.discharge);
  output_(i, t) = std::move(turbine.output);
}

void Formulation::AddPlant(int i) {
  const Plant& plant = system_.plants[i];
  const HydroPlant& data = *plant.data;
  const bool soft_limits = region_.softness == Softness::kBlameLimits;
  const double allowance = AllowanceFor(*data.max_volume);
  const double end_share = EndShareOfHead(data.production.head_volume);
  const double mwh_per_flow_hour = MwhPerVolume(plant) * system_.problem.volume_per_flow_hour();
  Affine within_before{.constant = *data.initial_volume};
  Affine before = within_before;
  double most_astray = std::abs(*data.initial_volume) + *data.max_volume;
  for (int t = 0; t < system_.intervals; ++t) {
    const double per_flow = system_.VolumePerFlow(t);
    const Affine within = AddVolume(i, t);
    Affine volume = within;
    Soft soft{.id = &data.id,
              .interval = t + 1,
              .weight = kLimitWeight * MwhPerVolume(plant),
              .below_factor = DrainingFactor()};
    if (soft_limits) {
      // The head stays within the limits, where the production function means something.
      most_astray += system_.most_flow * per_flow;
      volume = program_.AddVariable({-most_astray, most_astray}, program_.StartOf(within));
      Limit(Affine(volume).Add(within, -1), {0, 0}, allowance, &soft, "min_volume", "max_volume");
    }
    AddProduction(i, t, Affine().Add(within, end_share).Add(within_before, 1 - end_share));
    spill_(i, t) = program_.AddVariable({0, plant.most_spill[t]},
                                        std::min(plant.most_spill[t] / 2, plant.flow_scale / 4));
    const Affine release = Affine(discharge_(i, t)).Add(spill_(i, t));
    soft.weight *= per_flow;
    soft.below_factor = 1;
    if (plant.min_release[t] > region_.discharge(i, t).low) {
      Limit(release, {plant.min_release[t], kInfinity}, AllowanceFor(0),
            soft_limits ? &soft : nullptr, "min_release", "");
    }
    if (data.spillway) {
      water_cost_.Add(spill_(i, t), system_.weights.cost * data.spillway->price * per_flow);
    }

    // Residuals add up over the horizon, and the audit sees their sum.
    const double precision =
        std::max(std::min(allowance / (10 * system_.intervals), 1e-9 * plant.flow_scale * per_flow),
                 4e-15 * program_.Reach(volume).magnitude());
    const int row = program_.AddRow(Range::Of(At(data.inflow, t) * per_flow), allowance, precision);
    water_rows_(i, t) = row;
    program_.Add(row, volume);
    program_.Add(row, before, -1);
    program_.Add(row, release, per_flow);
    before = volume;
    within_before = within;
  }
  AddEndConditions(i, before);
  AddRamps(plant.discharge, discharge_[i], data.id, mwh_per_flow_hour, "discharge_ramp_per_hour",
           "discharge_ramp_per_hour");
}

void Formulation::AddEndConditions(int i, const Affine& volume) {
  const HydroPlant& data = *system_.plants[i].data;
  const double allowance = AllowanceFor(*data.max_volume);
  const Soft soft{.id = &data.id,
                  .interval = system_.intervals,
                  .weight = kEndConditionWeight * MwhPerVolume(system_.plants[i])};
  const Soft* softness = region_.blames() ? &soft : nullptr;
  if (data.final_volume) {
    Limit(volume, Range::Of(*data.final_volume), allowance, softness, "final_volume",
          "final_volume");
  }
  if (data.min_final_volume) {
    Limit(volume, {*data.min_final_volume, kInfinity}, allowance, softness, "min_final_volume", "");
  }
  water_cost_.Add(Affine{.constant = *data.initial_volume}.Add(volume, -1),
                  system_.weights.cost * data.water_value.value_or(0));
}

void Formulation::AddReaches() {
  const int end = system_.intervals;
  std::vector<Affine> in_transit(system_.plants.size());
  for (const Reach& reach : system_.cascade.reaches) {
    Affine late{.constant = reach.past_volume[end]};
    for (int t = 0; t < end; ++t) {
      program_.AddConstant(water_rows_(reach.downstream, t), -reach.past_volume[t]);
    }
    for (const Arrival& arrival : reach.arrivals) {
      Affine volume;
      if (reach.carries_discharge)
        volume.Add(discharge_(reach.upstream, arrival.from), arrival.volume);
      if (reach.carries_spill) volume.Add(spill_(reach.upstream, arrival.from), arrival.volume);
      if (arrival.to == end) {
        late.Add(volume);
      } else {
        program_.Add(water_rows_(reach.downstream, arrival.to), volume, -1);
      }
    }
    const HydroPlant& below = *system_.plants[reach.downstream].data;
    water_cost_.Add(late, -system_.weights.cost * below.water_value.value_or(0));
    in_transit[reach.upstream].Add(late);
  }
  for (int i = 0; i < system_.plants.size(); ++i) {
    const HydroPlant& data = *system_.plants[i].data;
    if (!data.min_final_in_transit) continue;
    const Soft soft{.id = &data.id,
                    .interval = end,
                    .weight = kEndConditionWeight * MwhPerVolume(system_.plants[i])};
    Limit(in_transit[i], {*data.min_final_in_transit, kInfinity}, AllowanceFor(*data.max_volume),
          region_.softness >= Softness::kDemandAndWater ? &soft : nullptr, "min_final_in_transit",
          "");
  }
}

void Formulation::SoftenWaterBalances() {
  for (int i = 0; i < system_.plants.size(); ++i) {
    const Plant& plant = system_.plants[i];
    for (int t = 0; t < system_.intervals; ++t) {
      const double most = 2 * system_.most_flow * system_.VolumePerFlow(t);
      for (const double breach : {-most, most}) {
        Soften(water_rows_(i, t), breach,
               {.constraint = "inflow",
                .id = &plant.data->id,
                .interval = t + 1,
                .weight = 2 * MwhPerVolume(plant)});
      }
    }
  }
}

}  // namespace hydrosched
