// The limits of an asset in each interval, for the audit and the screening. The searches work
// them out anew.

#ifndef HYDROSCHED_SOLVER_MODEL_INTERVAL_LIMITS_H_
#define HYDROSCHED_SOLVER_MODEL_INTERVAL_LIMITS_H_

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include "solver/model/problem.h"

namespace hydrosched {

inline constexpr double kNoLimit = std::numeric_limits<double>::infinity();

// By how much a limit of this size may be missed.
inline double AuditTolerance(double size) { return std::max(1e-6, 1e-9 * std::abs(size)); }

// Restrictions that contradict each other leave `low` above `high`.
struct Allowed {
  double low = 0;
  double high = 0;
};

// What an operator sets: a thermal unit's output, or a plant's discharge.
struct SetPointLimits {
  bool offline = false;
  Allowed range;  // Holds unless offline.
};

struct ReservoirLimits {
  Allowed volume;
  double min_release = 0;
  double max_mw = kNoLimit;
};

// All that binds a set point, with the names of the fields that say so.
struct SetPointRules {
  struct Names {
    const char* low;
    const char* high;
    const char* rise;
    const char* fall;
    const char* zones;
  };

  Names names;
  std::vector<SetPointLimits> limits;
  double rise_per_hour = kNoLimit;
  double fall_per_hour = kNoLimit;
  std::optional<double> initial;
  std::vector<Zone> zones;
};

SetPointRules OutputRules(const ThermalUnit& unit, int intervals);
SetPointRules DischargeRules(const HydroPlant& plant, int intervals);
std::vector<ReservoirLimits> ReservoirRules(const HydroPlant& plant, int intervals);

// The time over which a ramp into interval `t` is measured.
inline double RampSpanHours(const Problem& problem, int t) {
  return (problem.hours(std::max(t - 1, 0)) + problem.hours(t)) / 2;
}

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_MODEL_INTERVAL_LIMITS_H_
