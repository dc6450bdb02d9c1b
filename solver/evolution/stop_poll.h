// Asks whether to stop, often enough to stop promptly and seldom enough to cost nothing.

#ifndef HYDROSCHED_SOLVER_EVOLUTION_STOP_POLL_H_
#define HYDROSCHED_SOLVER_EVOLUTION_STOP_POLL_H_

#include <cstdint>

#include "solver/search/workers.h"

namespace hydrosched::evolution {

class StopPoll {
 public:
  explicit StopPoll(Workers& workers) : workers_(workers) {}

  // Whether to stop, after `steps` more vector steps of a few nanoseconds each.
  bool After(int64_t steps) {
    steps_ += steps;
    if (steps_ >= kStepsBetweenPolls) {
      steps_ = 0;
      stopped_ = workers_.ShouldStop();
    }
    return stopped_;
  }

 private:
  static constexpr int64_t kStepsBetweenPolls = 20'000;

  Workers& workers_;
  int64_t steps_ = 0;
  bool stopped_ = false;
};

}  // namespace hydrosched::evolution

#endif  // HYDROSCHED_SOLVER_EVOLUTION_STOP_POLL_H_
