// What a solve returns. The structs mirror proto/hydrosched/v1/solution.proto, which documents
// them.

#ifndef HYDROSCHED_SOLVER_MODEL_SOLUTION_H_
#define HYDROSCHED_SOLVER_MODEL_SOLUTION_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/time.h"

namespace hydrosched {

struct PowerSchedule {
  std::string id;
  std::vector<double> power_mw;
};

struct HydroSchedule {
  std::string id;
  std::vector<double> discharge;
  std::vector<double> spill;
  std::vector<double> volume;
  std::vector<double> power_mw;
  std::vector<double> marginal_water_value;
};

struct Schedule {
  std::vector<PowerSchedule> thermal_units;
  std::vector<HydroSchedule> hydro_plants;
  std::vector<PowerSchedule> renewables;
  std::vector<PowerSchedule> markets;
  std::vector<double> unserved_mw;
  std::vector<double> losses_mw;
  std::vector<double> marginal_price;
};

struct Totals {
  double objective = 0;
  double fuel_cost = 0;
  double emission = 0;
  double cost = 0;
};

struct Violation {
  std::string constraint;
  std::string id;
  int interval = 0;  // From 1. 0 for a sum over the horizon.
  double amount = 0;
  std::string message;
};

struct Trial {
  bool feasible = false;
  std::optional<Totals> totals;
  int64_t evaluations = 0;
};

enum class Outcome { kOptimal, kFeasible, kInfeasible, kNoSolutionFound };
enum class StopReason { kFinished, kTimeLimit, kCancelled };

struct Solution {
  Outcome outcome = Outcome::kNoSolutionFound;
  StopReason stop_reason = StopReason::kFinished;
  std::optional<Schedule> schedule;  // Set only if it passed the audit.
  std::optional<Totals> totals;      // Set with the schedule.
  std::optional<double> lower_bound;
  std::optional<double> gap;
  std::vector<Violation> violations;
  std::vector<Trial> trials;
  uint64_t seed = 0;
  absl::Duration solve_time;
  std::vector<std::string> warnings;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_MODEL_SOLUTION_H_
