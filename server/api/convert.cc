#include "server/api/convert.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/api/repeated.h"
#include "server/api/unknown_fields.h"

namespace hydrosched {
namespace {

// The first pair of each table is the default.
constexpr std::pair<Goal, v1::Objective::Goal> kGoalNumbers[] = {
    {Goal::kCost, v1::Objective::GOAL_COST},
    {Goal::kEmission, v1::Objective::GOAL_EMISSION},
    {Goal::kCombined, v1::Objective::GOAL_COMBINED},
};
constexpr std::pair<Method, v1::SolveOptions::Method> kMethodNumbers[] = {
    {Method::kHybrid, v1::SolveOptions::METHOD_HYBRID},
    {Method::kDePriorityList, v1::SolveOptions::METHOD_DE_PRIORITY_LIST},
    {Method::kDePlain, v1::SolveOptions::METHOD_DE_PLAIN},
    {Method::kPso, v1::SolveOptions::METHOD_PSO},
};
constexpr std::pair<Outcome, v1::Solution::Outcome> kOutcomeNumbers[] = {
    {Outcome::kNoSolutionFound, v1::Solution::OUTCOME_NO_SOLUTION_FOUND},
    {Outcome::kOptimal, v1::Solution::OUTCOME_OPTIMAL},
    {Outcome::kFeasible, v1::Solution::OUTCOME_FEASIBLE},
    {Outcome::kInfeasible, v1::Solution::OUTCOME_INFEASIBLE},
};
constexpr std::pair<StopReason, v1::Solution::StopReason> kStopReasonNumbers[] = {
    {StopReason::kFinished, v1::Solution::STOP_REASON_FINISHED},
    {StopReason::kTimeLimit, v1::Solution::STOP_REASON_TIME_LIMIT},
    {StopReason::kCancelled, v1::Solution::STOP_REASON_CANCELLED},
};

template <typename Enum, typename Number, size_t kSize>
Enum EnumOf(const std::pair<Enum, Number> (&table)[kSize], Number number) {
  for (const auto& pair : table) {
    if (pair.second == number) return pair.first;
  }
  return table[0].first;
}

template <typename Enum, typename Number, size_t kSize>
Number NumberOf(const std::pair<Enum, Number> (&table)[kSize], Enum value) {
  for (const auto& pair : table) {
    if (pair.first == value) return pair.second;
  }
  return table[0].second;
}

constexpr int64_t kLongestDurationSeconds = 315'576'000'000;

bool IsWellFormed(const google::protobuf::Duration& duration) {
  const int64_t seconds = duration.seconds();
  const int64_t nanos = duration.nanos();
  return seconds >= -kLongestDurationSeconds && seconds <= kLongestDurationSeconds &&
         std::abs(nanos) <= 999'999'999 && !(seconds > 0 && nanos < 0) &&
         !(seconds < 0 && nanos > 0);
}

PowerSchedule ReadPowerSchedule(const v1::PowerSchedule& proto) {
  return {
      .id = proto.id(),
      .power_mw = ToVector(proto.power_mw()),
  };
}

HydroSchedule ReadHydroSchedule(const v1::HydroSchedule& proto) {
  return {
      .id = proto.id(),
      .discharge = ToVector(proto.discharge()),
      .spill = ToVector(proto.spill()),
      .volume = ToVector(proto.volume()),
      .power_mw = ToVector(proto.power_mw()),
      .marginal_water_value = ToVector(proto.marginal_water_value()),
  };
}

Trial ReadTrial(const v1::Trial& proto) {
  return {
      .feasible = proto.feasible(),
      .totals = IfSet(proto.has_totals(), FromProto(proto.totals())),
      .evaluations = proto.evaluations(),
  };
}

v1::PowerSchedule WritePowerSchedule(const PowerSchedule& asset) {
  v1::PowerSchedule proto;
  proto.set_id(asset.id);
  ToRepeated(asset.power_mw, proto.mutable_power_mw());
  return proto;
}

v1::HydroSchedule WriteHydroSchedule(const HydroSchedule& plant) {
  v1::HydroSchedule proto;
  proto.set_id(plant.id);
  ToRepeated(plant.discharge, proto.mutable_discharge());
  ToRepeated(plant.spill, proto.mutable_spill());
  ToRepeated(plant.volume, proto.mutable_volume());
  ToRepeated(plant.power_mw, proto.mutable_power_mw());
  ToRepeated(plant.marginal_water_value, proto.mutable_marginal_water_value());
  return proto;
}

v1::Trial WriteTrial(const Trial& trial) {
  v1::Trial proto;
  proto.set_feasible(trial.feasible);
  if (trial.totals) *proto.mutable_totals() = ToProto(*trial.totals);
  proto.set_evaluations(trial.evaluations);
  return proto;
}

}  // namespace

Objective FromProto(const v1::Objective& proto, Faults& faults) {
  RefuseUnknown(proto, "objective", faults);
  return {
      .goal = EnumOf(kGoalNumbers, proto.goal()),
      .cost_weight = IfSet(proto.has_cost_weight(), proto.cost_weight()),
      .emission_weight = IfSet(proto.has_emission_weight(), proto.emission_weight()),
      .emission_price = ToVector(proto.emission_price()),
  };
}

SolveOptions FromProto(const v1::SolveOptions& proto, Faults& faults) {
  RefuseUnknown(proto, "options", faults);
  SolveOptions options = {
      .method = EnumOf(kMethodNumbers, proto.method()),
      .trials = IfSet(proto.has_trials(), proto.trials()),
      .gap_tolerance = IfSet(proto.has_gap_tolerance(), proto.gap_tolerance()),
      .population = IfSet(proto.has_population(), proto.population()),
      .generations = IfSet(proto.has_generations(), proto.generations()),
      .mutation_factor = IfSet(proto.has_mutation_factor(), proto.mutation_factor()),
      .crossover_rate = IfSet(proto.has_crossover_rate(), proto.crossover_rate()),
  };
  if (proto.has_seed()) options.seed = proto.seed();
  if (proto.has_initial_schedule()) options.initial_schedule = FromProto(proto.initial_schedule());
  if (!IsWellFormed(proto.time_limit())) {
    faults.Add(
        {"options.time_limit", "",
         absl::StrCat("is ", proto.time_limit().seconds(), " s and ", proto.time_limit().nanos(),
                      " ns; needs a well-formed google.protobuf.Duration")});
  } else if (proto.has_time_limit()) {
    options.time_limit = FromProto(proto.time_limit());
  }
  return options;
}

Schedule FromProto(const v1::Schedule& proto) {
  return {
      .thermal_units = ToVector(proto.thermal_units(), ReadPowerSchedule),
      .hydro_plants = ToVector(proto.hydro_plants(), ReadHydroSchedule),
      .renewables = ToVector(proto.renewables(), ReadPowerSchedule),
      .markets = ToVector(proto.markets(), ReadPowerSchedule),
      .unserved_mw = ToVector(proto.unserved_mw()),
      .losses_mw = ToVector(proto.losses_mw()),
      .marginal_price = ToVector(proto.marginal_price()),
  };
}

Totals FromProto(const v1::Totals& proto) {
  return {
      .objective = proto.objective(),
      .fuel_cost = proto.fuel_cost(),
      .emission = proto.emission(),
      .cost = proto.cost(),
  };
}

Violation FromProto(const v1::Violation& proto) {
  return {
      .constraint = proto.constraint(),
      .id = proto.id(),
      .interval = proto.interval(),
      .amount = proto.amount(),
      .message = proto.message(),
  };
}

Solution FromProto(const v1::Solution& proto) {
  return {
      .outcome = EnumOf(kOutcomeNumbers, proto.outcome()),
      .stop_reason = EnumOf(kStopReasonNumbers, proto.stop_reason()),
      .schedule = IfSet(proto.has_schedule(), FromProto(proto.schedule())),
      .totals = IfSet(proto.has_totals(), FromProto(proto.totals())),
      .lower_bound = IfSet(proto.has_lower_bound(), proto.lower_bound()),
      .gap = IfSet(proto.has_gap(), proto.gap()),
      .violations = ToVector<v1::Violation, Violation>(proto.violations(), FromProto),
      .trials = ToVector(proto.trials(), ReadTrial),
      .seed = proto.seed(),
      .solve_time = FromProto(proto.solve_time()),
      .warnings = {proto.warnings().begin(), proto.warnings().end()},
  };
}

v1::Objective ToProto(const Objective& objective) {
  v1::Objective proto;
  proto.set_goal(NumberOf(kGoalNumbers, objective.goal));
  if (objective.cost_weight) proto.set_cost_weight(*objective.cost_weight);
  if (objective.emission_weight) proto.set_emission_weight(*objective.emission_weight);
  ToRepeated(objective.emission_price, proto.mutable_emission_price());
  return proto;
}

v1::SolveOptions ToProto(const SolveOptions& options) {
  v1::SolveOptions proto;
  proto.set_method(NumberOf(kMethodNumbers, options.method));
  if (options.trials) proto.set_trials(*options.trials);
  proto.set_seed(options.seed);
  if (options.time_limit) *proto.mutable_time_limit() = ToProto(*options.time_limit);
  if (options.gap_tolerance) proto.set_gap_tolerance(*options.gap_tolerance);
  if (options.population) proto.set_population(*options.population);
  if (options.generations) proto.set_generations(*options.generations);
  if (options.mutation_factor) proto.set_mutation_factor(*options.mutation_factor);
  if (options.crossover_rate) proto.set_crossover_rate(*options.crossover_rate);
  if (options.initial_schedule)
    *proto.mutable_initial_schedule() = ToProto(*options.initial_schedule);
  return proto;
}

v1::Schedule ToProto(const Schedule& schedule) {
  v1::Schedule proto;
  ToRepeated(schedule.thermal_units, WritePowerSchedule, proto.mutable_thermal_units());
  ToRepeated(schedule.hydro_plants, WriteHydroSchedule, proto.mutable_hydro_plants());
  ToRepeated(schedule.renewables, WritePowerSchedule, proto.mutable_renewables());
  ToRepeated(schedule.markets, WritePowerSchedule, proto.mutable_markets());
  ToRepeated(schedule.unserved_mw, proto.mutable_unserved_mw());
  ToRepeated(schedule.losses_mw, proto.mutable_losses_mw());
  ToRepeated(schedule.marginal_price, proto.mutable_marginal_price());
  return proto;
}

v1::Totals ToProto(const Totals& totals) {
  v1::Totals proto;
  proto.set_objective(totals.objective);
  proto.set_fuel_cost(totals.fuel_cost);
  proto.set_emission(totals.emission);
  proto.set_cost(totals.cost);
  return proto;
}

v1::Violation ToProto(const Violation& violation) {
  v1::Violation proto;
  proto.set_constraint(violation.constraint);
  proto.set_id(violation.id);
  proto.set_interval(violation.interval);
  proto.set_amount(violation.amount);
  proto.set_message(violation.message);
  return proto;
}

v1::Solution ToProto(const Solution& solution) {
  v1::Solution proto;
  proto.set_outcome(NumberOf(kOutcomeNumbers, solution.outcome));
  proto.set_stop_reason(NumberOf(kStopReasonNumbers, solution.stop_reason));
  if (solution.schedule) *proto.mutable_schedule() = ToProto(*solution.schedule);
  if (solution.totals) *proto.mutable_totals() = ToProto(*solution.totals);
  if (solution.lower_bound) proto.set_lower_bound(*solution.lower_bound);
  if (solution.gap) proto.set_gap(*solution.gap);
  ToRepeated(solution.violations, ToProto, proto.mutable_violations());
  ToRepeated(solution.trials, WriteTrial, proto.mutable_trials());
  proto.set_seed(solution.seed);
  *proto.mutable_solve_time() = ToProto(solution.solve_time);
  for (const std::string& warning : solution.warnings) proto.add_warnings(warning);
  return proto;
}

absl::Duration FromProto(const google::protobuf::Duration& proto) {
  return absl::Seconds(proto.seconds()) + absl::Nanoseconds(proto.nanos());
}

absl::Time FromProto(const google::protobuf::Timestamp& proto) {
  return absl::FromUnixSeconds(proto.seconds()) + absl::Nanoseconds(proto.nanos());
}

google::protobuf::Duration ToProto(absl::Duration duration) {
  const absl::Duration longest = absl::Seconds(kLongestDurationSeconds);
  absl::Duration rest;
  google::protobuf::Duration proto;
  proto.set_seconds(
      absl::IDivDuration(std::clamp(duration, -longest, longest), absl::Seconds(1), &rest));
  proto.set_nanos(static_cast<int32_t>(absl::ToInt64Nanoseconds(rest)));
  return proto;
}

google::protobuf::Timestamp ToProto(absl::Time time) {
  google::protobuf::Timestamp proto;
  proto.set_seconds(absl::ToUnixSeconds(time));
  proto.set_nanos(static_cast<int32_t>(
      absl::ToInt64Nanoseconds(time - absl::FromUnixSeconds(proto.seconds()))));
  return proto;
}

}  // namespace hydrosched
