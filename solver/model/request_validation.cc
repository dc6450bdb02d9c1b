// The validation of what comes with a problem: the objective, the options and a schedule.

#include <cmath>
#include <string>
#include <unordered_map>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/model/curves.h"
#include "solver/model/field_checker.h"
#include "solver/model/size_limits.h"
#include "solver/model/validation.h"

namespace hydrosched {
namespace {

// The default emission price divides by the emission at max_mw.
void ValidatePenaltyRatios(const Problem& problem, const FieldChecker& check) {
  for (const ThermalUnit& unit : problem.thermal_units) {
    if (!unit.max_mw || !unit.fuel_cost) continue;
    const double emitted = EmissionRate(unit.emission, *unit.max_mw);
    const double fuel = std::abs(FuelRate(unit, *unit.max_mw));
    if (emitted > 0 && fuel <= kLargestCurveValue && fuel > kLargestCurveValue * emitted) {
      check.Report("emission_price", absl::StrCat("is not set, and its default overflows because ",
                                                  Printable(unit.id), " emits only ",
                                                  ShowNumber(emitted), " at max_mw; give a price"));
    }
  }
}

void ValidateDecisions(const char* field, const std::vector<double>& values, int intervals,
                       const FieldChecker& check) {
  if (intervals != 0 && values.size() != intervals) {
    check.Report(field, absl::StrCat("has ", values.size(), " values; needs ", intervals,
                                     " as demand_mw has"));
  }
  check.Numbers(field, values);
}

void ValidateEntry(const PowerSchedule& entry, int intervals, const FieldChecker& check) {
  ValidateDecisions("power_mw", entry.power_mw, intervals, check);
}

void ValidateEntry(const HydroSchedule& entry, int intervals, const FieldChecker& check) {
  ValidateDecisions("discharge", entry.discharge, intervals, check);
  check.SeriesOf("spill", entry.spill, intervals);
}

template <typename Asset, typename Entry>
void ValidateEntries(const char* field, const std::vector<Asset>& assets,
                     const std::vector<Entry>& entries, int intervals, const FieldChecker& check) {
  std::unordered_map<std::string_view, bool> listed;
  for (const Asset& asset : assets) listed.emplace(asset.id, false);
  for (int i = 0; i < entries.size(); ++i) {
    const FieldChecker entry = check.Element(field, i, entries[i].id);
    const auto found = listed.find(entries[i].id);
    if (found == listed.end()) {
      entry.Report("id", absl::StrCat("is \"", Printable(entries[i].id),
                                      "\"; must be an id among the problem's ", field));
    } else if (found->second) {
      entry.Report("id", "is a duplicate; each asset may be listed once");
    } else {
      found->second = true;
      ValidateEntry(entries[i], intervals, entry);
    }
  }
  for (const Asset& asset : assets) {
    if (listed.at(asset.id)) continue;
    check.Report(field,
                 absl::StrCat("has no entry for ", Printable(asset.id), "; every asset needs one"));
  }
}

}  // namespace

void ValidateObjective(const Problem& problem, const Objective& objective, Faults& faults) {
  const FieldChecker check(faults, "objective");
  if (objective.goal != Goal::kCombined) {
    constexpr char kRule[] = "is set; it applies only to the combined goal (GOAL_COMBINED)";
    if (objective.cost_weight) check.Report("cost_weight", kRule);
    if (objective.emission_weight) check.Report("emission_weight", kRule);
    if (!objective.emission_price.empty()) check.Report("emission_price", kRule);
    return;
  }
  check.Optional("cost_weight", objective.cost_weight, 0);
  check.Optional("emission_weight", objective.emission_weight, 0);
  if (objective.cost_weight == 0.0 && objective.emission_weight == 0.0) {
    check.Report("cost_weight", "is 0 and so is emission_weight; one of them must be above 0");
  }
  check.SeriesOf("emission_price", objective.emission_price, problem.intervals(), 0);
  if (objective.emission_price.empty()) ValidatePenaltyRatios(problem, check);
}

void ValidateOptions(const Problem& problem, const SolveOptions& options, Faults& faults) {
  const FieldChecker check(faults, "options");
  check.Optional("trials", options.trials, 1, kMostTrials);
  if (options.time_limit && *options.time_limit <= absl::ZeroDuration()) {
    check.Report("time_limit", absl::StrCat("is ", absl::FormatDuration(*options.time_limit),
                                            "; must be above 0"));
  }
  check.Optional("gap_tolerance", options.gap_tolerance, 0, 1);
  check.Optional("population", options.population, kSmallestPopulation, kLargestPopulation);
  check.Optional("generations", options.generations, 1, kMostGenerations);
  if (options.mutation_factor && *options.mutation_factor <= 0) {
    check.Report("mutation_factor",
                 absl::StrCat("is ", ShowNumber(*options.mutation_factor), "; must be above 0"));
  } else {
    check.Optional("mutation_factor", options.mutation_factor, 0, 2);
  }
  check.Optional("crossover_rate", options.crossover_rate, 0, 1);
  if (options.initial_schedule) {
    ValidateSchedule(problem, *options.initial_schedule, "options.initial_schedule", faults);
  }
}

void ValidateSchedule(const Problem& problem, const Schedule& schedule, std::string_view path,
                      Faults& faults) {
  if (path.ends_with('.')) path.remove_suffix(1);
  const FieldChecker check(faults, std::string(path));
  const int intervals = problem.intervals();
  ValidateEntries("thermal_units", problem.thermal_units, schedule.thermal_units, intervals, check);
  ValidateEntries("hydro_plants", problem.hydro_plants, schedule.hydro_plants, intervals, check);
  ValidateEntries("renewables", problem.renewables, schedule.renewables, intervals, check);
  ValidateEntries("markets", problem.markets, schedule.markets, intervals, check);
  check.SeriesOf("unserved_mw", schedule.unserved_mw, intervals);
}

}  // namespace hydrosched
