// What to schedule. The structs mirror proto/hydrosched/v1/problem.proto field by field, and that
// file documents their meaning. Everything but validation expects a problem that has passed it.

#ifndef HYDROSCHED_SOLVER_MODEL_PROBLEM_H_
#define HYDROSCHED_SOLVER_MODEL_PROBLEM_H_

#include <optional>
#include <string>
#include <vector>

namespace hydrosched {

// One value per interval, one value for all of them, or none for the default.
using Series = std::vector<double>;

// The value of `series` in the interval with index `t`. Indices count from 0; only
// restrictions and violations number intervals from 1.
inline double At(const Series& series, int t, double otherwise = 0) {
  if (series.empty()) return otherwise;
  return series[series.size() == 1 ? 0 : t];
}

enum class WaterUnits { kUnspecified, kVolumePerHour, kHm3AndM3PerS };

struct Zone {
  double low = 0;
  double high = 0;
};

struct CostPoint {
  double mw = 0;
  double cost_per_hour = 0;
};

struct FuelCost {
  double constant = 0;
  double linear = 0;
  double quadratic = 0;
  double valve_amplitude = 0;
  double valve_frequency = 0;
  std::vector<CostPoint> points;
};

struct Emission {
  double constant = 0;
  double linear = 0;
  double quadratic = 0;
  double exp_scale = 0;
  double exp_rate = 0;
};

struct ThermalRestriction {
  int first_interval = 0;
  int last_interval = 0;
  bool offline = false;
  std::optional<double> min_mw;
  std::optional<double> max_mw;
};

struct ThermalUnit {
  std::string id;
  double min_mw = 0;
  std::optional<double> max_mw;       // Required.
  std::optional<FuelCost> fuel_cost;  // Required.
  Emission emission;
  std::optional<double> ramp_up_mw_per_hour;
  std::optional<double> ramp_down_mw_per_hour;
  std::optional<double> initial_mw;
  std::vector<Zone> prohibited_zones_mw;
  std::vector<ThermalRestriction> restrictions;
};

struct QuadraticProduction {
  double vv = 0;
  double qq = 0;
  double vq = 0;
  double v = 0;
  double q = 0;
  double constant = 0;
};

struct ProductionCurve {
  double volume = 0;
  std::vector<double> discharge;
  std::vector<double> power_mw;
};

struct ProductionTable {
  std::vector<ProductionCurve> curves;
};

enum class HeadVolume { kEnd, kStart, kAverage };

// Exactly one of `quadratic` and `table` is required.
struct Production {
  std::optional<QuadraticProduction> quadratic;
  std::optional<ProductionTable> table;
  HeadVolume head_volume = HeadVolume::kEnd;
};

struct SpillRoute {
  std::string downstream;
  double delay_minutes = 0;
  std::vector<double> past_spill;
};

struct Spillway {
  std::optional<double> max_flow;
  double price = 0;
  std::optional<SpillRoute> route;
};

struct HydroRestriction {
  int first_interval = 0;
  int last_interval = 0;
  bool offline = false;
  std::optional<double> min_discharge;
  std::optional<double> max_discharge;
  std::optional<double> min_volume;
  std::optional<double> max_volume;
  std::optional<double> min_release;
  std::optional<double> max_mw;
};

struct HydroPlant {
  std::string id;
  double min_volume = 0;
  std::optional<double> max_volume;      // Required.
  std::optional<double> initial_volume;  // Required.
  std::optional<double> final_volume;
  std::optional<double> min_final_volume;
  std::optional<double> water_value;
  Series inflow;
  double min_discharge = 0;
  std::optional<double> max_discharge;  // Required.
  double min_mw = 0;
  std::optional<double> max_mw;
  Production production;
  std::string downstream;
  double delay_minutes = 0;
  std::vector<double> past_release;
  std::optional<Spillway> spillway;
  std::optional<double> min_release;
  std::optional<double> discharge_ramp_per_hour;
  std::optional<double> initial_discharge;
  std::vector<Zone> prohibited_discharges;
  std::vector<HydroRestriction> restrictions;
  std::optional<double> min_final_in_transit;
};

struct Losses {
  std::vector<std::string> ids;
  std::vector<double> b;
  std::vector<double> b0;
  double b00 = 0;
};

struct Renewable {
  std::string id;
  Series available_mw;
  bool must_take = false;
};

struct Market {
  std::string id;
  Series price;
  Series max_buy_mw;
  Series max_sell_mw;
};

// The start time and the time zone only label output, so the solver does not hold them.
struct Horizon {
  Series interval_minutes;
};

struct Problem {
  std::string name;
  Horizon horizon;
  std::vector<double> demand_mw;
  std::vector<ThermalUnit> thermal_units;
  std::vector<HydroPlant> hydro_plants;
  WaterUnits water_units = WaterUnits::kUnspecified;
  std::optional<Losses> losses;
  std::vector<Renewable> renewables;
  std::vector<Market> markets;
  std::optional<double> emission_cap;
  std::optional<double> unserved_energy_price;

  int intervals() const { return static_cast<int>(demand_mw.size()); }
  double hours(int t) const { return At(horizon.interval_minutes, t, 60) / 60; }
  // The volume that one unit of flow moves in an hour.
  double volume_per_flow_hour() const {
    return water_units == WaterUnits::kHm3AndM3PerS ? 0.0036 : 1.0;
  }
};

enum class Goal { kCost, kEmission, kCombined };

struct Objective {
  Goal goal = Goal::kCost;
  std::optional<double> cost_weight;
  std::optional<double> emission_weight;
  Series emission_price;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_MODEL_PROBLEM_H_
