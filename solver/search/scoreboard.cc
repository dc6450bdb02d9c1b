#include "solver/search/scoreboard.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

namespace hydrosched {

double RelativeGap(double objective, double lower_bound) {
  return (objective - lower_bound) / std::max(std::abs(objective), 1.0);
}

Scoreboard::Scoreboard(const Problem& problem, const Objective& objective, Observer& observer)
    : problem_(problem), objective_(objective), observer_(observer) {}

void Scoreboard::PlanTrials(int count) {
  const std::lock_guard lock(mutex_);
  shares_.assign(count, 0.0);
  trials_.assign(count, std::nullopt);
  progress_.trials_total = count;
  Publish();
}

void Scoreboard::LimitUnservedEnergy(double mwh) {
  const std::lock_guard lock(mutex_);
  most_unserved_mwh_ = mwh;
  if (best_) best_->excess = ExcessOf(best_->evaluation);
}

double Scoreboard::ExcessOf(const Evaluation& evaluation) const {
  double sum = 0;
  for (const Violation& violation : evaluation.violations) sum += std::abs(violation.amount);
  if (!evaluation.feasible()) return std::isnan(sum) ? std::numeric_limits<double>::max() : sum;
  if (objective_.goal != Goal::kEmission) return 0;
  const std::vector<double>& unserved_mw = evaluation.schedule.unserved_mw;
  double tolerance = 0;
  for (int t = 0; t < unserved_mw.size(); ++t) {
    sum += unserved_mw[t] * problem_.hours(t);
    tolerance += 1e-6 * problem_.hours(t);
  }
  return sum > most_unserved_mwh_ + tolerance ? sum - most_unserved_mwh_ : 0;
}

std::optional<Totals> Scoreboard::Offer(const Schedule& schedule, int trial) {
  Entry entry{.evaluation = Audit(problem_, objective_, schedule), .trial = trial};
  const bool feasible = entry.evaluation.feasible();
  const Totals totals = entry.evaluation.totals;
  const auto rank = [](const Entry& e) {
    const bool passed = e.evaluation.feasible();
    return std::tuple(!passed, e.excess, passed ? e.evaluation.totals.objective : 0.0, e.trial);
  };

  const std::lock_guard lock(mutex_);
  entry.excess = ExcessOf(entry.evaluation);
  if (!best_ || rank(entry) < rank(*best_)) {
    best_ = std::move(entry);
    if (feasible && best_->excess == 0 &&
        (!progress_.best_objective || totals.objective < *progress_.best_objective)) {
      progress_.best_objective = totals.objective;
      observer_.OnIncumbent(best_->evaluation.schedule, totals);
      Publish();
    }
  }
  return feasible ? std::optional(totals) : std::nullopt;
}

void Scoreboard::ReportShare(int trial, double share) {
  const std::lock_guard lock(mutex_);
  if (share <= shares_[trial]) return;
  share_sum_ += share - std::exchange(shares_[trial], share);
  Publish();
}

void Scoreboard::EndTrial(int trial, const Trial& result) {
  const std::lock_guard lock(mutex_);
  share_sum_ += 1 - std::exchange(shares_[trial], 1.0);
  trials_[trial] = result;
  ++progress_.trials_done;
  Publish();
}

void Scoreboard::ProveBound(double lower_bound) {
  const std::lock_guard lock(mutex_);
  if (!std::isfinite(lower_bound) || (lower_bound_ && lower_bound <= *lower_bound_)) return;
  lower_bound_ = lower_bound;
  Publish();
}

void Scoreboard::ProveInfeasible(std::vector<Violation> breaches) {
  const std::lock_guard lock(mutex_);
  proved_breaches_ = std::move(breaches);
}

// A schedule may use the audit's tolerance and so end a hair below the bound of the exact problem.
std::optional<double> Scoreboard::Bound() const {
  if (!lower_bound_ || !has_schedule()) return lower_bound_;
  if (best_->excess > 0) return std::nullopt;
  return std::min(*lower_bound_, best_->evaluation.totals.objective);
}

void Scoreboard::Publish() {
  if (!shares_.empty()) {
    progress_.fraction = std::clamp(share_sum_ / shares_.size(), progress_.fraction, 1.0);
  }
  progress_.lower_bound = Bound();
  observer_.OnProgress(progress_);
}

std::optional<Evaluation> Scoreboard::best() const {
  const std::lock_guard lock(mutex_);
  return has_schedule() ? std::optional(best_->evaluation) : std::nullopt;
}

std::optional<double> Scoreboard::best_objective() const {
  const std::lock_guard lock(mutex_);
  return has_schedule() ? std::optional(best_->evaluation.totals.objective) : std::nullopt;
}

bool Scoreboard::GapIsWithin(double tolerance) const {
  const std::lock_guard lock(mutex_);
  const std::optional<double> bound = Bound();
  return has_schedule() && bound &&
         RelativeGap(best_->evaluation.totals.objective, *bound) <= tolerance;
}

Solution Scoreboard::Conclude(double gap_tolerance) const {
  const std::lock_guard lock(mutex_);
  Solution solution;
  for (const std::optional<Trial>& trial : trials_) {
    if (trial) solution.trials.push_back(*trial);
  }
  if (has_schedule()) {
    solution.schedule = best_->evaluation.schedule;
    solution.totals = best_->evaluation.totals;
    solution.lower_bound = Bound();
    if (solution.lower_bound) {
      solution.gap = RelativeGap(solution.totals->objective, *solution.lower_bound);
    }
    const bool proved = solution.gap && *solution.gap <= gap_tolerance;
    solution.outcome = proved ? Outcome::kOptimal : Outcome::kFeasible;
  } else if (proved_breaches_) {
    solution.outcome = Outcome::kInfeasible;
    solution.violations = *proved_breaches_;
    if (solution.violations.empty() && best_) solution.violations = best_->evaluation.violations;
  } else {
    solution.lower_bound = lower_bound_;
    if (best_) solution.violations = best_->evaluation.violations;
  }
  return solution;
}

}  // namespace hydrosched
