// Workers on real threads, for tests and benchmarks of the solver alone.

#ifndef HYDROSCHED_TESTS_SOLVER_SUPPORT_THREAD_WORKERS_H_
#define HYDROSCHED_TESTS_SOLVER_SUPPORT_THREAD_WORKERS_H_

#include <atomic>
#include <thread>
#include <vector>

#include "solver/search/workers.h"

namespace hydrosched {

// Each ForEach starts threads of its own.
class ThreadWorkers : public Workers {
 public:
  explicit ThreadWorkers(int threads) : threads_(threads) {}

  void ForEach(int count, absl::FunctionRef<void(int)> task) override {
    std::atomic<int> next = 0;
    const auto work = [&] {
      for (int index = next++; index < count; index = next++) task(index);
    };
    std::vector<std::jthread> others;
    for (int k = 1; k < threads_ && k < count; ++k) others.emplace_back(work);
    work();
  }

 private:
  int threads_;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_TESTS_SOLVER_SUPPORT_THREAD_WORKERS_H_
