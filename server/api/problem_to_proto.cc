#include "server/api/convert.h"
#include "server/api/repeated.h"

namespace hydrosched {
namespace {

v1::Zone WriteZone(const Zone& zone) {
  v1::Zone proto;
  proto.set_low(zone.low);
  proto.set_high(zone.high);
  return proto;
}

v1::CostPoint WriteCostPoint(const CostPoint& point) {
  v1::CostPoint proto;
  proto.set_mw(point.mw);
  proto.set_cost_per_hour(point.cost_per_hour);
  return proto;
}

v1::FuelCost WriteFuelCost(const FuelCost& cost) {
  v1::FuelCost proto;
  proto.set_constant(cost.constant);
  proto.set_linear(cost.linear);
  proto.set_quadratic(cost.quadratic);
  proto.set_valve_amplitude(cost.valve_amplitude);
  proto.set_valve_frequency(cost.valve_frequency);
  ToRepeated(cost.points, WriteCostPoint, proto.mutable_points());
  return proto;
}

v1::Emission WriteEmission(const Emission& emission) {
  v1::Emission proto;
  proto.set_constant(emission.constant);
  proto.set_linear(emission.linear);
  proto.set_quadratic(emission.quadratic);
  proto.set_exp_scale(emission.exp_scale);
  proto.set_exp_rate(emission.exp_rate);
  return proto;
}

v1::ThermalRestriction WriteThermalRestriction(const ThermalRestriction& restriction) {
  v1::ThermalRestriction proto;
  proto.set_first_interval(restriction.first_interval);
  proto.set_last_interval(restriction.last_interval);
  proto.set_offline(restriction.offline);
  if (restriction.min_mw) proto.set_min_mw(*restriction.min_mw);
  if (restriction.max_mw) proto.set_max_mw(*restriction.max_mw);
  return proto;
}

v1::ThermalUnit WriteThermalUnit(const ThermalUnit& unit) {
  v1::ThermalUnit proto;
  proto.set_id(unit.id);
  proto.set_min_mw(unit.min_mw);
  if (unit.max_mw) proto.set_max_mw(*unit.max_mw);
  if (unit.fuel_cost) *proto.mutable_fuel_cost() = WriteFuelCost(*unit.fuel_cost);
  *proto.mutable_emission() = WriteEmission(unit.emission);
  if (unit.ramp_up_mw_per_hour) proto.set_ramp_up_mw_per_hour(*unit.ramp_up_mw_per_hour);
  if (unit.ramp_down_mw_per_hour) proto.set_ramp_down_mw_per_hour(*unit.ramp_down_mw_per_hour);
  if (unit.initial_mw) proto.set_initial_mw(*unit.initial_mw);
  ToRepeated(unit.prohibited_zones_mw, WriteZone, proto.mutable_prohibited_zones_mw());
  ToRepeated(unit.restrictions, WriteThermalRestriction, proto.mutable_restrictions());
  return proto;
}

v1::QuadraticProduction WriteQuadraticProduction(const QuadraticProduction& fit) {
  v1::QuadraticProduction proto;
  proto.set_vv(fit.vv);
  proto.set_qq(fit.qq);
  proto.set_vq(fit.vq);
  proto.set_v(fit.v);
  proto.set_q(fit.q);
  proto.set_constant(fit.constant);
  return proto;
}

v1::ProductionCurve WriteProductionCurve(const ProductionCurve& curve) {
  v1::ProductionCurve proto;
  proto.set_volume(curve.volume);
  ToRepeated(curve.discharge, proto.mutable_discharge());
  ToRepeated(curve.power_mw, proto.mutable_power_mw());
  return proto;
}

v1::ProductionTable WriteProductionTable(const ProductionTable& table) {
  v1::ProductionTable proto;
  ToRepeated(table.curves, WriteProductionCurve, proto.mutable_curves());
  return proto;
}

v1::Production WriteProduction(const Production& production) {
  v1::Production proto;
  if (production.quadratic)
    *proto.mutable_quadratic() = WriteQuadraticProduction(*production.quadratic);
  if (production.table) *proto.mutable_table() = WriteProductionTable(*production.table);
  if (production.head_volume == HeadVolume::kStart) {
    proto.set_head_volume(v1::Production::HEAD_VOLUME_START);
  } else if (production.head_volume == HeadVolume::kAverage) {
    proto.set_head_volume(v1::Production::HEAD_VOLUME_AVERAGE);
  }
  return proto;
}

v1::SpillRoute WriteSpillRoute(const SpillRoute& route) {
  v1::SpillRoute proto;
  proto.set_downstream(route.downstream);
  proto.set_delay_minutes(route.delay_minutes);
  ToRepeated(route.past_spill, proto.mutable_past_spill());
  return proto;
}

v1::Spillway WriteSpillway(const Spillway& spillway) {
  v1::Spillway proto;
  if (spillway.max_flow) proto.set_max_flow(*spillway.max_flow);
  proto.set_price(spillway.price);
  if (spillway.route) *proto.mutable_route() = WriteSpillRoute(*spillway.route);
  return proto;
}

v1::HydroRestriction WriteHydroRestriction(const HydroRestriction& restriction) {
  v1::HydroRestriction proto;
  proto.set_first_interval(restriction.first_interval);
  proto.set_last_interval(restriction.last_interval);
  proto.set_offline(restriction.offline);
  if (restriction.min_discharge) proto.set_min_discharge(*restriction.min_discharge);
  if (restriction.max_discharge) proto.set_max_discharge(*restriction.max_discharge);
  if (restriction.min_volume) proto.set_min_volume(*restriction.min_volume);
  if (restriction.max_volume) proto.set_max_volume(*restriction.max_volume);
  if (restriction.min_release) proto.set_min_release(*restriction.min_release);
  if (restriction.max_mw) proto.set_max_mw(*restriction.max_mw);
  return proto;
}

v1::HydroPlant WriteHydroPlant(const HydroPlant& plant) {
  v1::HydroPlant proto;
  proto.set_id(plant.id);
  proto.set_min_volume(plant.min_volume);
  if (plant.max_volume) proto.set_max_volume(*plant.max_volume);
  if (plant.initial_volume) proto.set_initial_volume(*plant.initial_volume);
  if (plant.final_volume) proto.set_final_volume(*plant.final_volume);
  if (plant.min_final_volume) proto.set_min_final_volume(*plant.min_final_volume);
  if (plant.water_value) proto.set_water_value(*plant.water_value);
  ToRepeated(plant.inflow, proto.mutable_inflow());
  proto.set_min_discharge(plant.min_discharge);
  if (plant.max_discharge) proto.set_max_discharge(*plant.max_discharge);
  proto.set_min_mw(plant.min_mw);
  if (plant.max_mw) proto.set_max_mw(*plant.max_mw);
  *proto.mutable_production() = WriteProduction(plant.production);
  proto.set_downstream(plant.downstream);
  proto.set_delay_minutes(plant.delay_minutes);
  ToRepeated(plant.past_release, proto.mutable_past_release());
  if (plant.spillway) *proto.mutable_spillway() = WriteSpillway(*plant.spillway);
  if (plant.min_release) proto.set_min_release(*plant.min_release);
  if (plant.discharge_ramp_per_hour)
    proto.set_discharge_ramp_per_hour(*plant.discharge_ramp_per_hour);
  if (plant.initial_discharge) proto.set_initial_discharge(*plant.initial_discharge);
  ToRepeated(plant.prohibited_discharges, WriteZone, proto.mutable_prohibited_discharges());
  ToRepeated(plant.restrictions, WriteHydroRestriction, proto.mutable_restrictions());
  if (plant.min_final_in_transit) proto.set_min_final_in_transit(*plant.min_final_in_transit);
  return proto;
}

v1::Losses WriteLosses(const Losses& losses) {
  v1::Losses proto;
  for (const std::string& id : losses.ids) proto.add_ids(id);
  ToRepeated(losses.b, proto.mutable_b());
  ToRepeated(losses.b0, proto.mutable_b0());
  proto.set_b00(losses.b00);
  return proto;
}

v1::Renewable WriteRenewable(const Renewable& renewable) {
  v1::Renewable proto;
  proto.set_id(renewable.id);
  ToRepeated(renewable.available_mw, proto.mutable_available_mw());
  proto.set_must_take(renewable.must_take);
  return proto;
}

v1::Market WriteMarket(const Market& market) {
  v1::Market proto;
  proto.set_id(market.id);
  ToRepeated(market.price, proto.mutable_price());
  ToRepeated(market.max_buy_mw, proto.mutable_max_buy_mw());
  ToRepeated(market.max_sell_mw, proto.mutable_max_sell_mw());
  return proto;
}

}  // namespace

v1::Problem ToProto(const Problem& problem) {
  v1::Problem proto;
  proto.set_name(problem.name);
  if (!problem.horizon.interval_minutes.empty()) {
    ToRepeated(problem.horizon.interval_minutes,
               proto.mutable_horizon()->mutable_interval_minutes());
  }
  ToRepeated(problem.demand_mw, proto.mutable_demand_mw());
  ToRepeated(problem.thermal_units, WriteThermalUnit, proto.mutable_thermal_units());
  ToRepeated(problem.hydro_plants, WriteHydroPlant, proto.mutable_hydro_plants());
  if (problem.water_units == WaterUnits::kVolumePerHour) {
    proto.set_water_units(v1::WATER_UNITS_VOLUME_PER_HOUR);
  } else if (problem.water_units == WaterUnits::kHm3AndM3PerS) {
    proto.set_water_units(v1::WATER_UNITS_HM3_AND_M3_PER_S);
  }
  if (problem.losses) *proto.mutable_losses() = WriteLosses(*problem.losses);
  ToRepeated(problem.renewables, WriteRenewable, proto.mutable_renewables());
  ToRepeated(problem.markets, WriteMarket, proto.mutable_markets());
  if (problem.emission_cap) proto.set_emission_cap(*problem.emission_cap);
  if (problem.unserved_energy_price)
    proto.set_unserved_energy_price(*problem.unserved_energy_price);
  return proto;
}

}  // namespace hydrosched
