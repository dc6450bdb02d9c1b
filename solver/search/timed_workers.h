// Adds a time limit to a caller's workers.

#ifndef HYDROSCHED_SOLVER_SEARCH_TIMED_WORKERS_H_
#define HYDROSCHED_SOLVER_SEARCH_TIMED_WORKERS_H_

#include <atomic>
#include <chrono>
#include <optional>

#include "absl/time/time.h"
#include "solver/model/solution.h"
#include "solver/search/workers.h"

namespace hydrosched {

class TimedWorkers : public Workers {
 public:
  // The time runs from now.
  TimedWorkers(Workers& workers, std::optional<absl::Duration> limit)
      : workers_(workers), limit_(limit) {}

  void ForEach(int count, absl::FunctionRef<void(int)> task) override {
    workers_.ForEach(count, task);
  }

  bool ShouldStop() override {
    if (reason_ != StopReason::kFinished) return true;
    if (workers_.ShouldStop()) {
      reason_ = StopReason::kCancelled;
    } else if (limit_ && elapsed() >= *limit_) {
      reason_ = StopReason::kTimeLimit;
    }
    return reason_ != StopReason::kFinished;
  }

  // kFinished unless a search was told to stop.
  StopReason stop_reason() const { return reason_; }
  absl::Duration elapsed() const {
    return absl::FromChrono(std::chrono::steady_clock::now() - start_);
  }

 private:
  Workers& workers_;
  const std::optional<absl::Duration> limit_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::atomic<StopReason> reason_ = StopReason::kFinished;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_SEARCH_TIMED_WORKERS_H_
