#include "solver/convex/water_reach.h"

#include <algorithm>
#include <vector>

namespace hydrosched {
namespace {

// `gain` is the volume that may reach the plant in each interval.
void BoundPlant(const System& system, std::span<const Range> gain, Plant& plant) {
  const HydroPlant& data = *plant.data;
  plant.flow_scale = std::max(*data.max_discharge, plant.min_release[0]);
  for (int t = 0; t < system.intervals; ++t) {
    plant.flow_scale = std::max(plant.flow_scale, std::abs(gain[t].low) / system.VolumePerFlow(t));
  }
  if (plant.flow_scale == 0) plant.flow_scale = 1;
  const double spillway = data.spillway ? data.spillway->max_flow.value_or(kInfinity) : 0;
  Range volume = Range::Of(*data.initial_volume);
  for (int t = 0; t < system.intervals; ++t) {
    const double per_flow = system.VolumePerFlow(t);
    volume = volume + gain[t] - plant.discharge.limits[t].Times(per_flow);
    const double spare = std::max(volume.high - plant.volume_limits[t].low, 0.0) / per_flow;
    plant.most_spill.push_back(std::min(spillway, 1.01 * spare + plant.flow_scale));
    volume.low -= plant.most_spill[t] * per_flow;
    const double margin = 0.02 * volume.width() + 0.01 * plant.flow_scale * per_flow;
    plant.volume_reach.push_back(plant.volume_limits[t].Narrow(volume.Widen(margin)));
    volume = plant.volume_limits[t].Narrow(volume);
  }
}

double OwnMwhPerVolume(const System& system, const HydroPlant& data) {
  const double head = (data.min_volume + *data.max_volume) / 2;
  double best = 0;
  for (const double share : {0.25, 0.5, 1.0}) {
    const double flow = data.min_discharge + share * (*data.max_discharge - data.min_discharge);
    if (flow > 0) best = std::max(best, HydroOutputMw(data.production, head, flow) / flow);
  }
  return best / system.problem.volume_per_flow_hour();
}

}  // namespace

void BoundTheWater(System& system) {
  const int plants = system.plants.size();
  std::vector<std::vector<const Reach*>> leaving(plants);
  for (const Reach& reach : system.cascade.reaches) leaving[reach.upstream].push_back(&reach);
  Grid<Range> gain(plants, system.intervals + 1, Range::Of(0));
  for (const int i : system.cascade.upstream_first) {
    Plant& plant = system.plants[i];
    for (int t = 0; t < system.intervals; ++t) {
      gain(i, t) = gain(i, t) + Range::Of(At(plant.data->inflow, t) * system.VolumePerFlow(t));
    }
    BoundPlant(system, gain[i], plant);
    system.most_flow += plant.flow_scale;
    for (const Reach* reach : leaving[i]) {
      const std::span<Range> below = gain[reach->downstream];
      for (int t = 0; t < system.intervals; ++t) {
        below[t] = below[t] + Range::Of(reach->past_volume[t]);
      }
      for (const Arrival& arrival : reach->arrivals) {
        Range flow = reach->carries_discharge ? plant.discharge.limits[arrival.from] : Range::Of(0);
        if (reach->carries_spill) flow.high += plant.most_spill[arrival.from];
        below[arrival.to] = below[arrival.to] + flow.Times(arrival.volume);
      }
    }
  }
  for (int k = plants - 1; k >= 0; --k) {
    const int i = system.cascade.upstream_first[k];
    double below = 0;
    for (const Reach* reach : leaving[i]) {
      below = std::max(below, system.plants[reach->downstream].mwh_per_volume);
    }
    system.plants[i].mwh_per_volume = below + OwnMwhPerVolume(system, *system.plants[i].data);
  }
}

}  // namespace hydrosched
