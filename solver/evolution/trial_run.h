// One trial of a published method, a generation at a time.

#ifndef HYDROSCHED_SOLVER_EVOLUTION_TRIAL_RUN_H_
#define HYDROSCHED_SOLVER_EVOLUTION_TRIAL_RUN_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solver/evolution/batch.h"
#include "solver/evolution/population.h"
#include "solver/evolution/published_model.h"
#include "solver/evolution/stop_poll.h"
#include "solver/search/random.h"
#include "solver/search/workers.h"

namespace hydrosched::evolution {

class TrialRun {
 public:
  // `start` is the row of the first candidate, or empty. All arguments must outlive the run.
  TrialRun(const PublishedModel& model, const Settings& settings, int trial,
           std::span<const double> start, Workers& workers);

  // Call with 0, which draws the first population, then 1, 2 and so on. Allocates nothing.
  // Returns false if the workers stopped it halfway, and must then not be called again.
  bool RunGeneration(int generation);

  // Of the best candidate so far, if there is one.
  const std::optional<Fitness>& best() const { return best_; }
  Schedule BestSchedule() const { return model_.ToSchedule(best_row_, best_spill_); }
  int64_t evaluations() const { return evaluations_; }

 private:
  void Propose(int generation, int first_member, int count);
  void KeepBetter(int generation, int first_member, int count);

  const PublishedModel& model_;
  const Settings& settings_;
  std::span<const double> start_;
  StopPoll stop_;
  Random random_;
  LaneRandom lane_random_;
  Batch batch_;
  Rows proposed_;
  std::unique_ptr<Population> population_;
  std::optional<Fitness> best_;
  std::vector<double> best_row_;
  std::vector<double> best_spill_;
  int64_t evaluations_ = 0;
};

}  // namespace hydrosched::evolution

#endif  // HYDROSCHED_SOLVER_EVOLUTION_TRIAL_RUN_H_
