#include <cstdlib>
#include <filesystem>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "server/api/convert.h"
#include "server/api/repeated.h"
#include "server/api/unknown_fields.h"

namespace hydrosched {
namespace {

Zone ReadZone(const v1::Zone& proto) { return {.low = proto.low(), .high = proto.high()}; }

CostPoint ReadCostPoint(const v1::CostPoint& proto) {
  return {.mw = proto.mw(), .cost_per_hour = proto.cost_per_hour()};
}

FuelCost ReadFuelCost(const v1::FuelCost& proto) {
  return {
      .constant = proto.constant(),
      .linear = proto.linear(),
      .quadratic = proto.quadratic(),
      .valve_amplitude = proto.valve_amplitude(),
      .valve_frequency = proto.valve_frequency(),
      .points = ToVector(proto.points(), ReadCostPoint),
  };
}

Emission ReadEmission(const v1::Emission& proto) {
  return {
      .constant = proto.constant(),
      .linear = proto.linear(),
      .quadratic = proto.quadratic(),
      .exp_scale = proto.exp_scale(),
      .exp_rate = proto.exp_rate(),
  };
}

ThermalRestriction ReadThermalRestriction(const v1::ThermalRestriction& proto) {
  return {
      .first_interval = proto.first_interval(),
      .last_interval = proto.last_interval(),
      .offline = proto.offline(),
      .min_mw = IfSet(proto.has_min_mw(), proto.min_mw()),
      .max_mw = IfSet(proto.has_max_mw(), proto.max_mw()),
  };
}

ThermalUnit ReadThermalUnit(const v1::ThermalUnit& proto) {
  return {
      .id = proto.id(),
      .min_mw = proto.min_mw(),
      .max_mw = IfSet(proto.has_max_mw(), proto.max_mw()),
      .fuel_cost = IfSet(proto.has_fuel_cost(), ReadFuelCost(proto.fuel_cost())),
      .emission = ReadEmission(proto.emission()),
      .ramp_up_mw_per_hour = IfSet(proto.has_ramp_up_mw_per_hour(), proto.ramp_up_mw_per_hour()),
      .ramp_down_mw_per_hour =
          IfSet(proto.has_ramp_down_mw_per_hour(), proto.ramp_down_mw_per_hour()),
      .initial_mw = IfSet(proto.has_initial_mw(), proto.initial_mw()),
      .prohibited_zones_mw = ToVector(proto.prohibited_zones_mw(), ReadZone),
      .restrictions = ToVector(proto.restrictions(), ReadThermalRestriction),
  };
}

QuadraticProduction ReadQuadraticProduction(const v1::QuadraticProduction& proto) {
  return {
      .vv = proto.vv(),
      .qq = proto.qq(),
      .vq = proto.vq(),
      .v = proto.v(),
      .q = proto.q(),
      .constant = proto.constant(),
  };
}

ProductionCurve ReadProductionCurve(const v1::ProductionCurve& proto) {
  return {
      .volume = proto.volume(),
      .discharge = ToVector(proto.discharge()),
      .power_mw = ToVector(proto.power_mw()),
  };
}

Production ReadProduction(const v1::Production& proto) {
  Production production;
  if (proto.has_quadratic()) production.quadratic = ReadQuadraticProduction(proto.quadratic());
  if (proto.has_table())
    production.table = ProductionTable{ToVector(proto.table().curves(), ReadProductionCurve)};
  if (proto.head_volume() == v1::Production::HEAD_VOLUME_START) {
    production.head_volume = HeadVolume::kStart;
  } else if (proto.head_volume() == v1::Production::HEAD_VOLUME_AVERAGE) {
    production.head_volume = HeadVolume::kAverage;
  }
  return production;
}

SpillRoute ReadSpillRoute(const v1::SpillRoute& proto) {
  return {
      .downstream = proto.downstream(),
      .delay_minutes = proto.delay_minutes(),
      .past_spill = ToVector(proto.past_spill()),
  };
}

Spillway ReadSpillway(const v1::Spillway& proto) {
  return {
      .max_flow = IfSet(proto.has_max_flow(), proto.max_flow()),
      .price = proto.price(),
      .route = IfSet(proto.has_route(), ReadSpillRoute(proto.route())),
  };
}

HydroRestriction ReadHydroRestriction(const v1::HydroRestriction& proto) {
  return {
      .first_interval = proto.first_interval(),
      .last_interval = proto.last_interval(),
      .offline = proto.offline(),
      .min_discharge = IfSet(proto.has_min_discharge(), proto.min_discharge()),
      .max_discharge = IfSet(proto.has_max_discharge(), proto.max_discharge()),
      .min_volume = IfSet(proto.has_min_volume(), proto.min_volume()),
      .max_volume = IfSet(proto.has_max_volume(), proto.max_volume()),
      .min_release = IfSet(proto.has_min_release(), proto.min_release()),
      .max_mw = IfSet(proto.has_max_mw(), proto.max_mw()),
  };
}

HydroPlant ReadHydroPlant(const v1::HydroPlant& proto) {
  return {
      .id = proto.id(),
      .min_volume = proto.min_volume(),
      .max_volume = IfSet(proto.has_max_volume(), proto.max_volume()),
      .initial_volume = IfSet(proto.has_initial_volume(), proto.initial_volume()),
      .final_volume = IfSet(proto.has_final_volume(), proto.final_volume()),
      .min_final_volume = IfSet(proto.has_min_final_volume(), proto.min_final_volume()),
      .water_value = IfSet(proto.has_water_value(), proto.water_value()),
      .inflow = ToVector(proto.inflow()),
      .min_discharge = proto.min_discharge(),
      .max_discharge = IfSet(proto.has_max_discharge(), proto.max_discharge()),
      .min_mw = proto.min_mw(),
      .max_mw = IfSet(proto.has_max_mw(), proto.max_mw()),
      .production = ReadProduction(proto.production()),
      .downstream = proto.downstream(),
      .delay_minutes = proto.delay_minutes(),
      .past_release = ToVector(proto.past_release()),
      .spillway = IfSet(proto.has_spillway(), ReadSpillway(proto.spillway())),
      .min_release = IfSet(proto.has_min_release(), proto.min_release()),
      .discharge_ramp_per_hour =
          IfSet(proto.has_discharge_ramp_per_hour(), proto.discharge_ramp_per_hour()),
      .initial_discharge = IfSet(proto.has_initial_discharge(), proto.initial_discharge()),
      .prohibited_discharges = ToVector(proto.prohibited_discharges(), ReadZone),
      .restrictions = ToVector(proto.restrictions(), ReadHydroRestriction),
      .min_final_in_transit = IfSet(proto.has_min_final_in_transit(), proto.min_final_in_transit()),
  };
}

Losses ReadLosses(const v1::Losses& proto) {
  return {
      .ids = {proto.ids().begin(), proto.ids().end()},
      .b = ToVector(proto.b()),
      .b0 = ToVector(proto.b0()),
      .b00 = proto.b00(),
  };
}

Renewable ReadRenewable(const v1::Renewable& proto) {
  return {
      .id = proto.id(),
      .available_mw = ToVector(proto.available_mw()),
      .must_take = proto.must_take(),
  };
}

Market ReadMarket(const v1::Market& proto) {
  return {
      .id = proto.id(),
      .price = ToVector(proto.price()),
      .max_buy_mw = ToVector(proto.max_buy_mw()),
      .max_sell_mw = ToVector(proto.max_sell_mw()),
  };
}

WaterUnits ReadWaterUnits(v1::WaterUnits units) {
  if (units == v1::WATER_UNITS_VOLUME_PER_HOUR) return WaterUnits::kVolumePerHour;
  if (units == v1::WATER_UNITS_HM3_AND_M3_PER_S) return WaterUnits::kHm3AndM3PerS;
  return WaterUnits::kUnspecified;
}

// Abseil would open any path given as a name, and remembers every name that it was asked for.
bool IsTimeZone(const std::string& name) {
  if (name == "UTC") return true;
  if (name.size() > 64 || !absl::ascii_isupper(name[0]) || absl::StrContains(name, "//"))
    return false;
  for (const char c : name) {
    if (!absl::ascii_isalnum(c) && !absl::StrContains("/_+-", c)) return false;
  }
  const char* folder = std::getenv("TZDIR");
  const std::filesystem::path zones =
      folder != nullptr && *folder != 0 ? folder : "/usr/share/zoneinfo";
  std::error_code error;
  absl::TimeZone zone;
  return std::filesystem::is_regular_file(zones / name, error) && absl::LoadTimeZone(name, &zone);
}

void CheckHorizonLabels(const v1::Horizon& horizon, Faults& faults) {
  if (!horizon.time_zone().empty() && !IsTimeZone(horizon.time_zone())) {
    faults.Add({"horizon.time_zone", "",
                absl::StrCat("is \"", absl::CHexEscape(horizon.time_zone().substr(0, 64)),
                             "\"; needs an IANA name such as Europe/Oslo")});
  }
  constexpr int64_t kStartOfYear1 = -62'135'596'800;
  constexpr int64_t kEndOfYear9999 = 253'402'300'799;
  const google::protobuf::Timestamp& start = horizon.start_time();
  if (start.seconds() < kStartOfYear1 || start.seconds() > kEndOfYear9999 || start.nanos() < 0 ||
      start.nanos() > 999'999'999) {
    faults.Add({"horizon.start_time", "",
                absl::StrCat("is ", start.seconds(), " s and ", start.nanos(),
                             " ns; needs a time in the years 1 to 9999, with 0 to 999999999 ns")});
  }
}

}  // namespace

Problem FromProto(const v1::Problem& proto, Faults& faults) {
  RefuseUnknown(proto, "", faults);
  CheckHorizonLabels(proto.horizon(), faults);
  return {
      .name = proto.name(),
      .horizon = {ToVector(proto.horizon().interval_minutes())},
      .demand_mw = ToVector(proto.demand_mw()),
      .thermal_units = ToVector(proto.thermal_units(), ReadThermalUnit),
      .hydro_plants = ToVector(proto.hydro_plants(), ReadHydroPlant),
      .water_units = ReadWaterUnits(proto.water_units()),
      .losses = IfSet(proto.has_losses(), ReadLosses(proto.losses())),
      .renewables = ToVector(proto.renewables(), ReadRenewable),
      .markets = ToVector(proto.markets(), ReadMarket),
      .emission_cap = IfSet(proto.has_emission_cap(), proto.emission_cap()),
      .unserved_energy_price =
          IfSet(proto.has_unserved_energy_price(), proto.unserved_energy_price()),
  };
}

}  // namespace hydrosched
