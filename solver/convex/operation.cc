#include "solver/convex/operation.h"

#include <algorithm>
#include <cmath>

namespace hydrosched {
namespace {

double Tidied(double value, Range limits, std::span<const double> marks, double scale) {
  const double near = 2e-9 * scale;
  for (const double mark : {limits.low, limits.high, 0.0}) {
    if (std::abs(value - mark) < near) return limits.Clamp(mark);
  }
  const auto mark = std::lower_bound(marks.begin(), marks.end(), value - near);
  return mark != marks.end() && *mark < value + near ? limits.Clamp(*mark) : value;
}

void Tidy(const System& system, Operation& operation) {
  for (int t = 0; t < system.intervals; ++t) {
    for (int s = 0; s < system.suppliers.size(); ++s) {
      const Supplier& supplier = system.suppliers[s];
      operation.power(s, t) =
          Tidied(operation.power(s, t), supplier.power.reach[t], supplier.breakpoints, 100);
    }
    for (int i = 0; i < system.plants.size(); ++i) {
      const Plant& plant = system.plants[i];
      operation.discharge(i, t) =
          Tidied(operation.discharge(i, t), plant.discharge.reach[t], {}, plant.flow_scale);
      operation.spill(i, t) =
          Tidied(operation.spill(i, t), {0, plant.most_spill[t]}, {}, plant.flow_scale);
    }
  }
}

double HeadOf(const Plant& plant, double before, double after) {
  const double share = EndShareOfHead(plant.data->production.head_volume);
  return share * after + (1 - share) * before;
}

void FollowTheWater(const System& system, Operation& operation) {
  Grid<double> gain(system.plants.size(), system.intervals + 1, 0.0);
  for (const Reach& reach : system.cascade.reaches) {
    for (int t = 0; t < system.intervals; ++t) gain(reach.downstream, t) += reach.past_volume[t];
    for (const Arrival& arrival : reach.arrivals) {
      double flow = reach.carries_discharge ? operation.discharge(reach.upstream, arrival.from) : 0;
      if (reach.carries_spill) flow += operation.spill(reach.upstream, arrival.from);
      gain(reach.downstream, arrival.to) += flow * arrival.volume;
    }
  }
  for (int i = 0; i < system.plants.size(); ++i) {
    const Plant& plant = system.plants[i];
    double volume = *plant.data->initial_volume;
    for (int t = 0; t < system.intervals; ++t) {
      const double before = volume;
      const double flow =
          At(plant.data->inflow, t) - operation.discharge(i, t) - operation.spill(i, t);
      volume += flow * system.VolumePerFlow(t) + gain(i, t);
      operation.head(i, t) = HeadOf(plant, before, volume);
      operation.output(i, t) += OutputError(system, operation, i, t);
    }
  }
}

double ShortfallMw(const System& system, Operation& operation, int t) {
  operation.losses_mw[t] -= LossError(system, operation, t);
  double shortfall = system.problem.demand_mw[t] + operation.losses_mw[t];
  for (int s = 0; s < system.suppliers.size(); ++s) shortfall -= operation.power(s, t);
  for (int i = 0; i < system.plants.size(); ++i) shortfall -= operation.output(i, t);
  return shortfall;
}

// Suppliers that are at no limit or breakpoint move first: they are the marginal ones. The others
// move only if the audit would notice otherwise.
void CloseBalance(const System& system, Operation& operation, int t) {
  const double allowance = AllowanceFor(system.problem.demand_mw[t]);
  for (int pass = 0; pass < 12; ++pass) {
    const bool marginal_only = pass < 2;
    double shortfall = ShortfallMw(system, operation, t);
    if (!marginal_only && std::abs(shortfall) < allowance / 4) return;
    for (int s = 0; s < system.suppliers.size() && shortfall != 0; ++s) {
      const Supplier& supplier = system.suppliers[s];
      double& mw = operation.power(s, t);
      const Range reach = supplier.power.reach[t];
      if (marginal_only && Tidied(mw + 1e-9, reach, supplier.breakpoints, 1e4) != mw + 1e-9)
        continue;
      const Range room =
          supplier.power.Room(operation.power[s], t).Meet(supplier.power.zones.BandNear(reach, mw));
      const double moved =
          Range{std::min(room.low, mw), std::max(room.high, mw)}.Clamp(mw + shortfall);
      shortfall = moved == mw + shortfall ? 0 : shortfall - (moved - mw);
      mw = moved;
    }
  }
}

std::vector<double> Copied(std::span<const double> values) {
  std::vector<double> copy(values.begin(), values.end());
  for (double& value : copy) value += 0.0;  // Turns -0 into 0.
  return copy;
}

}  // namespace

Operation::Operation(const System& system)
    : power(system.suppliers.size(), system.intervals),
      discharge(system.plants.size(), system.intervals),
      spill(discharge),
      head(discharge),
      output(discharge),
      losses_mw(system.intervals),
      price(system.intervals),
      water_value(discharge) {}

double ValueOf(const System& system, const Operation& operation) {
  double value = operation.water_cost + operation.breach_cost;
  for (int s = 0; s < system.suppliers.size(); ++s) {
    for (int t = 0; t < system.intervals; ++t) {
      value += system.CostOf(system.suppliers[s], t).At(operation.power(s, t));
    }
  }
  return value;
}

double EmissionOf(const System& system, const Grid<double>& power) {
  double mass = 0;
  for (int s = 0; s < system.problem.thermal_units.size(); ++s) {
    const Supplier& supplier = system.suppliers[s];
    for (int t = 0; t < system.intervals; ++t) {
      if (supplier.power.offline[t]) continue;
      mass += EmissionRate(supplier.unit->emission, power(s, t)) * system.hours[t];
    }
  }
  return mass;
}

std::vector<double> LossInputs(const System& system, const Operation& operation, int t) {
  std::vector<double> inputs(system.losses.size());
  for (int s = 0; s < system.suppliers.size(); ++s) {
    if (const int slot = system.suppliers[s].loss_slot; slot >= 0)
      inputs[slot] = operation.power(s, t);
  }
  for (int i = 0; i < system.plants.size(); ++i) {
    if (const int slot = system.plants[i].loss_slot; slot >= 0)
      inputs[slot] = operation.output(i, t);
  }
  return inputs;
}

double OutputError(const System& system, const Operation& operation, int plant, int t) {
  if (system.plants[plant].discharge.offline[t]) return 0;
  return HydroOutputMw(system.plants[plant].data->production, operation.head(plant, t),
                       operation.discharge(plant, t)) -
         operation.output(plant, t);
}

double LossError(const System& system, const Operation& operation, int t) {
  if (!system.problem.losses) return 0;
  return operation.losses_mw[t] -
         LossesMw(*system.problem.losses, LossInputs(system, operation, t));
}

Schedule ToSchedule(const System& system, Operation operation, bool tidy) {
  if (tidy) Tidy(system, operation);
  FollowTheWater(system, operation);
  for (int t = 0; t < system.intervals; ++t) CloseBalance(system, operation, t);

  const Problem& problem = system.problem;
  Schedule schedule;
  for (int s = 0; s < system.suppliers.size(); ++s) {
    const Supplier& supplier = system.suppliers[s];
    std::vector<double> power = Copied(operation.power[s]);
    switch (supplier.kind) {
      case Supplier::Kind::kThermal:
        schedule.thermal_units.push_back({supplier.unit->id, std::move(power)});
        break;
      case Supplier::Kind::kRenewable:
        schedule.renewables.push_back({problem.renewables[supplier.index].id, std::move(power)});
        break;
      case Supplier::Kind::kMarket:
        schedule.markets.push_back({problem.markets[supplier.index].id, std::move(power)});
        break;
      case Supplier::Kind::kUnserved:
        schedule.unserved_mw = std::move(power);
    }
  }
  for (int i = 0; i < system.plants.size(); ++i) {
    schedule.hydro_plants.push_back(
        {problem.hydro_plants[i].id, Copied(operation.discharge[i]), Copied(operation.spill[i])});
  }
  return schedule;
}

Operation FromSchedule(const System& system, const Schedule& schedule) {
  Operation operation(system);
  int next = 0;
  const auto copy = [](const std::vector<double>& values, std::span<double> row) {
    std::copy(values.begin(), values.end(), row.begin());
  };
  for (const auto* list : {&schedule.thermal_units, &schedule.renewables, &schedule.markets}) {
    for (const PowerSchedule& asset : *list) copy(asset.power_mw, operation.power[next++]);
  }
  if (next < system.suppliers.size()) copy(schedule.unserved_mw, operation.power[next]);
  for (int i = 0; i < system.plants.size(); ++i) {
    copy(schedule.hydro_plants[i].discharge, operation.discharge[i]);
    copy(schedule.hydro_plants[i].spill, operation.spill[i]);
  }
  FollowTheWater(system, operation);
  for (int t = 0; t < system.intervals; ++t) ShortfallMw(system, operation, t);
  return operation;
}

void AttachPrices(const System& system, const Operation& operation, Schedule& schedule) {
  // Below this, a price is what is left of the barrier.
  const double noise = 1e-11 * system.dearest_mwh;
  const auto cleaned = [](double value, double floor) {
    return std::abs(value) < floor ? 0 : value;
  };
  schedule.marginal_price.clear();
  for (int t = 0; t < system.intervals; ++t) {
    double price = operation.price[t] / system.hours[t];
    // Extra demand may itself go unserved.
    if (system.problem.unserved_energy_price && !system.most_unserved_mwh &&
        system.problem.demand_mw[t] >= 0) {
      price = std::min(price, system.weights.cost * *system.problem.unserved_energy_price);
    }
    schedule.marginal_price.push_back(cleaned(price, noise));
  }
  for (int i = 0; i < system.plants.size(); ++i) {
    std::vector<double>& values = schedule.hydro_plants[i].marginal_water_value;
    values = Copied(operation.water_value[i]);
    for (double& value : values) value = cleaned(value, noise * system.plants[i].mwh_per_volume);
  }
}

}  // namespace hydrosched
