// de-priority-list as one would first write it: a candidate at a time, with the standard library's
// random numbers and mathematics. It is the yardstick for speed, and no part of the product.

#ifndef HYDROSCHED_BENCH_PUBLISHED_SCALAR_METHOD_H_
#define HYDROSCHED_BENCH_PUBLISHED_SCALAR_METHOD_H_

#include <cstdint>
#include <optional>
#include <random>
#include <vector>

#include "solver/evolution/batch.h"
#include "solver/evolution/published_model.h"

namespace hydrosched::bench {

// Both repairs and the score. For pagmo's sake it also keeps to ramps, and counts the depth inside
// a prohibited zone as violation. It does not spill.
class ScalarRepair {
 public:
  // Without a seed, the water repair takes the intervals in the order of time.
  ScalarRepair(const evolution::PublishedModel& model, std::optional<uint64_t> seed);

  evolution::Fitness RepairAndScore(std::vector<double>& genes);

 private:
  // These return the violation.
  double RepairWater(int plant, std::vector<double>& genes);
  double RepairPower(int t, std::vector<double>& genes);
  void KeepToRamps(int t, std::vector<double>& genes);
  double Losses(int t, const std::vector<double>& genes);

  const evolution::PublishedModel* model_;
  bool draws_intervals_;
  std::mt19937_64 random_;
  std::vector<int> unused_intervals_;
  std::vector<double> entering_volume_;
  std::vector<double> plant_mw_;
  std::vector<double> low_mw_;
  std::vector<double> high_mw_;
  std::vector<double> lossy_mw_;
};

// One trial with the paper's settings. Returns its best candidate's fitness.
evolution::Fitness RunScalarTrial(const evolution::PublishedModel& model, uint64_t seed);

}  // namespace hydrosched::bench

#endif  // HYDROSCHED_BENCH_PUBLISHED_SCALAR_METHOD_H_
