// How water travels between reservoirs, as the searches see it. The audit works this out anew.

#ifndef HYDROSCHED_SOLVER_SEARCH_CASCADE_H_
#define HYDROSCHED_SOLVER_SEARCH_CASCADE_H_

#include <vector>

#include "solver/model/problem.h"

namespace hydrosched {

// A unit of flow released in interval `from` adds `volume` downstream in interval `to`.
// `to` equals the number of intervals for water that arrives after the horizon.
struct Arrival {
  int from = 0;
  int to = 0;
  double volume = 0;
};

// A stretch of river from one plant to another.
struct Reach {
  int upstream = 0;
  int downstream = 0;
  bool carries_discharge = true;
  bool carries_spill = true;
  // In the order of time.
  std::vector<Arrival> arrivals;
  // Volume released before the start that arrives in each interval, and last after the horizon.
  std::vector<double> past_volume;
};

struct Cascade {
  explicit Cascade(const Problem& problem);

  std::vector<Reach> reaches;
  // Every plant comes after all that feed it.
  std::vector<int> upstream_first;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_SEARCH_CASCADE_H_
