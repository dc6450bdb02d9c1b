// pagmo2's differential evolution on the scalar repairs.

#ifndef HYDROSCHED_BENCH_PUBLISHED_PAGMO_METHOD_H_
#define HYDROSCHED_BENCH_PUBLISHED_PAGMO_METHOD_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/evolution/published_model.h"

namespace hydrosched::bench {

// A feasible candidate that beats all before it.
struct Improvement {
  double seconds = 0;
  double objective = 0;
};

struct PagmoResult {
  std::vector<Improvement> improvements;
  std::vector<double> best_genes;  // Repaired. Empty if none was feasible.
};

// DE/rand/1/bin with the paper's settings: one trial.
PagmoResult RunPagmoTrial(const evolution::PublishedModel& model, uint32_t seed);

// The same, or pagmo's self-adaptive DE, until the time is up.
PagmoResult RunPagmoFor(const evolution::PublishedModel& model, bool self_adaptive, double seconds);

}  // namespace hydrosched::bench

#endif  // HYDROSCHED_BENCH_PUBLISHED_PAGMO_METHOD_H_
