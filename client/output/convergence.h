// How a search went, as its stream told it.

#ifndef HYDROSCHED_CLIENT_OUTPUT_CONVERGENCE_H_
#define HYDROSCHED_CLIENT_OUTPUT_CONVERGENCE_H_

#include <optional>
#include <vector>

namespace hydrosched::client {

struct ConvergencePoint {
  double seconds = 0;
  std::optional<double> best_objective;
  std::optional<double> lower_bound;
};

// In order of time, with a point for each change.
using Convergence = std::vector<ConvergencePoint>;

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_OUTPUT_CONVERGENCE_H_
