// How to search. Mirrors SolveOptions in proto/hydrosched/v1/scheduler.proto, which documents it.

#ifndef HYDROSCHED_SOLVER_MODEL_OPTIONS_H_
#define HYDROSCHED_SOLVER_MODEL_OPTIONS_H_

#include <cstdint>
#include <optional>

#include "absl/time/time.h"
#include "solver/model/solution.h"

namespace hydrosched {

enum class Method { kHybrid, kDePriorityList, kDePlain, kPso };

inline constexpr double kDefaultGapTolerance = 1e-4;
inline constexpr int kDefaultFrontierPoints = 7;

struct SolveOptions {
  Method method = Method::kHybrid;
  std::optional<int> trials;
  uint64_t seed = 1;
  std::optional<absl::Duration> time_limit;
  std::optional<double> gap_tolerance;
  std::optional<int> population;
  std::optional<int> generations;
  std::optional<double> mutation_factor;
  std::optional<double> crossover_rate;
  std::optional<Schedule> initial_schedule;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_MODEL_OPTIONS_H_
