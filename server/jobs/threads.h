// Plain threads: a fixed set that works off a list, and one that repeats a step.

#ifndef HYDROSCHED_SERVER_JOBS_THREADS_H_
#define HYDROSCHED_SERVER_JOBS_THREADS_H_

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace hydrosched {

using SteadyClock = std::chrono::steady_clock;

// Runs tasks in the order in which they were posted.
class TaskThreads {
 public:
  TaskThreads(const char* name, int count);
  // Runs what is left.
  ~TaskThreads();

  void Post(std::function<void()> task);

 private:
  void Work();

  std::mutex mutex_;
  std::condition_variable posted_;
  std::deque<std::function<void()>> tasks_;
  bool closing_ = false;
  std::vector<std::thread> threads_;
};

// Calls a step again and again. The step returns how long to wait before the next call.
class Loop {
 public:
  ~Loop() { Stop(); }

  void Start(const char* name, std::function<std::chrono::milliseconds()> step);
  // Cuts the present wait short, or the next one. Safe at any time, and under any lock.
  void Wake();
  // Returns once the step has returned.
  void Stop();

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  bool woken_ = false;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_JOBS_THREADS_H_
