// The one door through which a search hands in its results.

#ifndef HYDROSCHED_SOLVER_SEARCH_SCOREBOARD_H_
#define HYDROSCHED_SOLVER_SEARCH_SCOREBOARD_H_

#include <mutex>
#include <optional>
#include <vector>

#include "solver/model/audit.h"
#include "solver/model/problem.h"
#include "solver/model/solution.h"
#include "solver/search/workers.h"

namespace hydrosched {

// Audits what the trials offer, keeps the best and tells the observer. What it ends up with does
// not depend on the order in which different trials call. Thread-safe.
class Scoreboard {
 public:
  // The `trial` of a schedule that no trial found, such as the caller's own.
  static constexpr int kNoTrial = -1;

  Scoreboard(const Problem& problem, const Objective& objective, Observer& observer);

  // Call before any trial reports.
  void PlanTrials(int count);

  // Audits `schedule`, and returns its totals if it is feasible. Of equal objectives the lower
  // `trial` wins. While nothing is feasible, the breaches of the nearest miss are kept.
  std::optional<Totals> Offer(const Schedule& schedule, int trial);

  // For the emission goal: schedules with more unserved energy than this lose to all with less.
  void LimitUnservedEnergy(double mwh);

  // `share` of the trial's work is done, from 0 to 1.
  void ReportShare(int trial, double share);
  void EndTrial(int trial, const Trial& result);

  // No feasible schedule has a lower objective.
  void ProveBound(double lower_bound);
  // No schedule is feasible, and these breaches would let one exist. If there are none, those of
  // the nearest miss stand in.
  void ProveInfeasible(std::vector<Violation> breaches);

  // These depend on timing while trials run, so a search reads them only between its stages.
  std::optional<Evaluation> best() const;
  std::optional<double> best_objective() const;
  bool GapIsWithin(double tolerance) const;

  // The outcome, the schedule with its totals, the bound, the violations and the trials that ended.
  Solution Conclude(double gap_tolerance) const;

 private:
  struct Entry {
    Evaluation evaluation;
    double excess = 0;  // Unserved energy above the limit or, if infeasible, the sum of breaches.
    int trial = kNoTrial;
  };

  double ExcessOf(const Evaluation& evaluation) const;
  bool has_schedule() const { return best_ && best_->evaluation.feasible(); }
  std::optional<double> Bound() const;
  void Publish();

  const Problem& problem_;
  const Objective& objective_;
  Observer& observer_;

  mutable std::mutex mutex_;
  std::optional<Entry> best_;
  std::optional<double> lower_bound_;
  std::optional<std::vector<Violation>> proved_breaches_;
  double most_unserved_mwh_ = 0;
  std::vector<double> shares_;
  double share_sum_ = 0;
  std::vector<std::optional<Trial>> trials_;
  Progress progress_;
};

// (objective - lower_bound) / max(|objective|, 1).
double RelativeGap(double objective, double lower_bound);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_SEARCH_SCOREBOARD_H_
