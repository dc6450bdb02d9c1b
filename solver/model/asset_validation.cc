#include "solver/model/asset_validation.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/model/curves.h"
#include "solver/model/interval_limits.h"

namespace hydrosched {
namespace {

void ValidateZones(const char* field, const std::vector<Zone>& zones, const FieldChecker& check) {
  if (!check.CountAtMost(field, zones.size(), kMostZonesPerAsset, "zones")) return;
  for (int k = 0; k < zones.size(); ++k) {
    const FieldChecker zone = check.Element(field, k);
    zone.Number("low", zones[k].low);
    zone.Number("high", zones[k].high);
    zone.Ordered("low", zones[k].low, "high", zones[k].high);
  }
}

void ValidateRun(int first, int last, int intervals, const FieldChecker& check) {
  const auto exists = [&](const char* field, int interval) {
    if (interval >= 1 && (interval <= intervals || intervals == 0)) return true;
    check.Report(field, absl::StrCat("is ", interval, "; intervals are numbered from 1",
                                     intervals == 0 ? "" : absl::StrCat(" to ", intervals)));
    return false;
  };
  const bool first_exists = exists("first_interval", first);
  if (exists("last_interval", last) && first_exists) {
    check.Ordered("first_interval", first, "last_interval", last);
  }
}

void ValidateIncreasing(const char* field, const char* what, std::span<const double> values,
                        const FieldChecker& check) {
  for (int k = 1; k < values.size(); ++k) {
    if (values[k] <= values[k - 1]) {
      check.Element(field, k).Report(
          what, absl::StrCat("is ", ShowNumber(values[k]), " after ", ShowNumber(values[k - 1]),
                             "; must be strictly increasing"));
    }
  }
}

void ValidateSpan(const char* field, std::span<const double> values, const char* limits, double low,
                  const std::optional<double>& high, const FieldChecker& check) {
  if (values.empty() || !high) return;
  const double tolerance = AuditTolerance(0);
  if (values.front() > low + tolerance || values.back() < *high - tolerance) {
    check.Report(field, absl::StrCat("runs from ", ShowNumber(values.front()), " to ",
                                     ShowNumber(values.back()), "; must span ", limits, ", ",
                                     ShowNumber(low), " to ", ShowNumber(*high)));
  }
}

bool ValidateCurveValue(const char* field, double value, const char* argument, double at,
                        const FieldChecker& check) {
  if (std::abs(value) <= kLargestCurveValue) return true;
  check.Report(field, absl::StrCat("overflows: it reaches ", ShowNumber(value), " at ", argument,
                                   " ", ShowNumber(at), "; its size must stay within ",
                                   ShowNumber(kLargestCurveValue)));
  return false;
}

void ValidateFuelCost(const ThermalUnit& unit, const FieldChecker& check) {
  const FuelCost& curve = *unit.fuel_cost;
  check.Number("constant", curve.constant);
  check.Number("linear", curve.linear);
  check.Number("quadratic", curve.quadratic);
  check.Number("valve_amplitude", curve.valve_amplitude);
  if (check.Number("valve_frequency", curve.valve_frequency) && curve.valve_amplitude != 0) {
    const double range_mw = unit.max_mw.value_or(0) - unit.min_mw;
    const double count = std::floor(std::abs(curve.valve_frequency) * range_mw / std::numbers::pi);
    if (std::isfinite(count) && count > kMostValvePointsPerUnit) {
      check.Report(
          "valve_frequency",
          absl::StrCat("is ", ShowNumber(curve.valve_frequency), " radians per MW, which gives ",
                       ShowNumber(count), " valve points; the limit is ", kMostValvePointsPerUnit));
    }
  }
  if (!check.CountAtMost("points", curve.points.size(), kMostPointsPerCurve, "points")) return;
  std::vector<double> outputs_mw;
  for (int k = 0; k < curve.points.size(); ++k) {
    const FieldChecker point = check.Element("points", k);
    point.Number("mw", curve.points[k].mw);
    point.Number("cost_per_hour", curve.points[k].cost_per_hour);
    outputs_mw.push_back(curve.points[k].mw);
  }
  ValidateIncreasing("points", "mw", outputs_mw, check);
  ValidateSpan("points", outputs_mw, "min_mw to max_mw", unit.min_mw, unit.max_mw, check);
}

void ValidateEmission(const Emission& emission, const FieldChecker& check) {
  check.Number("constant", emission.constant);
  check.Number("linear", emission.linear);
  check.Number("quadratic", emission.quadratic);
  check.Number("exp_scale", emission.exp_scale);
  check.Number("exp_rate", emission.exp_rate);
}

// The audit lets an output stray a little beyond its limits, and the curves must hold there too.
void ValidateRatesAtLimits(const ThermalUnit& unit, const FieldChecker& check) {
  for (const double mw : {*unit.max_mw, unit.min_mw}) {
    const double beyond = mw + (mw == *unit.max_mw ? 1 : -1) * AuditTolerance(mw);
    const bool fuel = ValidateCurveValue("fuel_cost", FuelRate(unit, beyond), "output", mw, check);
    if (!ValidateCurveValue("emission", EmissionRate(unit.emission, beyond), "output", mw, check) ||
        !fuel) {
      return;
    }
  }
}

void ValidateTable(const HydroPlant& plant, const FieldChecker& check) {
  const std::vector<ProductionCurve>& curves = plant.production.table->curves;
  if (curves.empty()) check.Report("curves", "is empty; needs at least one curve");
  if (!check.CountAtMost("curves", curves.size(), kMostCurvesPerTable, "curves")) return;
  std::vector<double> volumes;
  for (int k = 0; k < curves.size(); ++k) {
    const ProductionCurve& curve = curves[k];
    const FieldChecker one = check.Element("curves", k);
    one.Number("volume", curve.volume);
    volumes.push_back(curve.volume);
    if (curve.discharge.empty()) {
      one.Report("discharge", "is empty; must span min_discharge to max_discharge");
    }
    if (!one.CountAtMost("discharge", curve.discharge.size(), kMostPointsPerCurve, "points")) {
      continue;
    }
    one.Numbers("discharge", curve.discharge);
    one.Numbers("power_mw", curve.power_mw);
    ValidateIncreasing("discharge", "", curve.discharge, one);
    ValidateSpan("discharge", curve.discharge, "min_discharge to max_discharge",
                 plant.min_discharge, plant.max_discharge, one);
    if (curve.power_mw.size() != curve.discharge.size()) {
      one.Report("power_mw", absl::StrCat("has ", curve.power_mw.size(), " values; needs ",
                                          curve.discharge.size(), " as discharge has"));
    }
  }
  ValidateIncreasing("curves", "volume", volumes, check);
}

void ValidateProduction(const HydroPlant& plant, const FieldChecker& check) {
  const Production& production = plant.production;
  if (production.quadratic.has_value() == production.table.has_value()) {
    check.Report("", production.table ? "has both quadratic and table; needs one of them"
                                      : "has neither quadratic nor table; needs one of them");
  }
  if (production.table) ValidateTable(plant, check.Child("table"));
  if (!production.quadratic) return;
  const FieldChecker quadratic = check.Child("quadratic");
  quadratic.Number("vv", production.quadratic->vv);
  quadratic.Number("qq", production.quadratic->qq);
  quadratic.Number("vq", production.quadratic->vq);
  quadratic.Number("v", production.quadratic->v);
  quadratic.Number("q", production.quadratic->q);
  quadratic.Number("constant", production.quadratic->constant);
}

void ValidateOutputAtLimits(const HydroPlant& plant, const FieldChecker& check) {
  for (const double volume : {*plant.max_volume, plant.min_volume, *plant.initial_volume}) {
    for (const double discharge : {*plant.max_discharge, plant.min_discharge}) {
      const double mw = HydroOutputMw(plant.production, volume, discharge);
      if (!ValidateCurveValue("production", mw, "discharge", discharge, check)) return;
    }
  }
}

void ValidateReservoir(const HydroPlant& plant, int intervals, const FieldChecker& check) {
  check.Number("min_volume", plant.min_volume, 0);
  check.Required("max_volume", plant.max_volume, 0);
  check.Ordered("min_volume", plant.min_volume, "max_volume", plant.max_volume);
  check.Required("initial_volume", plant.initial_volume);
  check.Optional("final_volume", plant.final_volume, 0);
  check.Optional("min_final_volume", plant.min_final_volume, 0);
  check.Optional("water_value", plant.water_value);
  if (!plant.final_volume && !plant.min_final_volume && !plant.water_value) {
    check.Report("final_volume",
                 "is not set; one of final_volume, min_final_volume and water_value is required, "
                 "so that the reservoir is not drained by omission");
  }
  check.SeriesOf("inflow", plant.inflow, intervals);
}

void ValidateOutflow(const HydroPlant& plant, const FieldChecker& check) {
  check.Number("delay_minutes", plant.delay_minutes, 0);
  check.Numbers("past_release", plant.past_release, 0);
  check.Optional("min_release", plant.min_release, 0);
  bool travels = !plant.downstream.empty() && plant.delay_minutes != 0;
  if (plant.spillway) {
    const FieldChecker spillway = check.Child("spillway");
    spillway.Optional("max_flow", plant.spillway->max_flow, 0);
    spillway.Number("price", plant.spillway->price);
    if (const std::optional<SpillRoute>& route = plant.spillway->route) {
      spillway.Number("route.delay_minutes", route->delay_minutes, 0);
      spillway.Numbers("route.past_spill", route->past_spill, 0);
      travels |= !route->downstream.empty() && route->delay_minutes != 0;
    }
  }
  if (check.Optional("min_final_in_transit", plant.min_final_in_transit, 0) &&
      plant.min_final_in_transit.value_or(0) > 0 && !travels) {
    check.Report("min_final_in_transit",
                 absl::StrCat("is ", ShowNumber(*plant.min_final_in_transit),
                              "; needs a downstream with delay_minutes above 0, for the plant or "
                              "its spill route"));
  }
}

}  // namespace

void ValidateThermalUnit(const ThermalUnit& unit, int intervals, const FieldChecker& check) {
  const int64_t faults_before = check.fault_count();
  check.Number("min_mw", unit.min_mw, 0);
  check.Required("max_mw", unit.max_mw, 0);
  check.Ordered("min_mw", unit.min_mw, "max_mw", unit.max_mw);
  if (unit.fuel_cost) {
    ValidateFuelCost(unit, check.Child("fuel_cost"));
  } else {
    check.Report("fuel_cost", "is not set; it is required");
  }
  ValidateEmission(unit.emission, check.Child("emission"));
  if (check.fault_count() == faults_before) ValidateRatesAtLimits(unit, check);
  check.Optional("ramp_up_mw_per_hour", unit.ramp_up_mw_per_hour, 0);
  check.Optional("ramp_down_mw_per_hour", unit.ramp_down_mw_per_hour, 0);
  // A previous schedule may end a rounding error below 0.
  check.Optional("initial_mw", unit.initial_mw, -AuditTolerance(0));
  ValidateZones("prohibited_zones_mw", unit.prohibited_zones_mw, check);
  for (int k = 0; k < unit.restrictions.size(); ++k) {
    const ThermalRestriction& restriction = unit.restrictions[k];
    const FieldChecker one = check.Element("restrictions", k);
    ValidateRun(restriction.first_interval, restriction.last_interval, intervals, one);
    one.Optional("min_mw", restriction.min_mw, 0);
    one.Optional("max_mw", restriction.max_mw, 0);
    one.Ordered("min_mw", restriction.min_mw, "max_mw", restriction.max_mw);
  }
}

void ValidateHydroPlant(const HydroPlant& plant, int intervals, const FieldChecker& check) {
  const int64_t faults_before = check.fault_count();
  ValidateReservoir(plant, intervals, check);
  check.Number("min_discharge", plant.min_discharge, 0);
  check.Required("max_discharge", plant.max_discharge, 0);
  check.Ordered("min_discharge", plant.min_discharge, "max_discharge", plant.max_discharge);
  check.Number("min_mw", plant.min_mw);
  check.Optional("max_mw", plant.max_mw, 0);
  check.Ordered("min_mw", plant.min_mw, "max_mw", plant.max_mw);
  ValidateProduction(plant, check.Child("production"));
  if (check.fault_count() == faults_before) ValidateOutputAtLimits(plant, check);
  ValidateOutflow(plant, check);
  check.Optional("discharge_ramp_per_hour", plant.discharge_ramp_per_hour, 0);
  check.Optional("initial_discharge", plant.initial_discharge, -AuditTolerance(0));
  ValidateZones("prohibited_discharges", plant.prohibited_discharges, check);
  for (int k = 0; k < plant.restrictions.size(); ++k) {
    const HydroRestriction& limits = plant.restrictions[k];
    const FieldChecker one = check.Element("restrictions", k);
    ValidateRun(limits.first_interval, limits.last_interval, intervals, one);
    one.Optional("min_discharge", limits.min_discharge, 0);
    one.Optional("max_discharge", limits.max_discharge, 0);
    one.Ordered("min_discharge", limits.min_discharge, "max_discharge", limits.max_discharge);
    one.Optional("min_volume", limits.min_volume, 0);
    one.Optional("max_volume", limits.max_volume, 0);
    one.Ordered("min_volume", limits.min_volume, "max_volume", limits.max_volume);
    one.Optional("min_release", limits.min_release, 0);
    one.Optional("max_mw", limits.max_mw, 0);
  }
}

}  // namespace hydrosched
