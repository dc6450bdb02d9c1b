// Keeps this replica's leases alive, and clears up after replicas that died.

#ifndef HYDROSCHED_SERVER_JOBS_KEEPER_H_
#define HYDROSCHED_SERVER_JOBS_KEEPER_H_

#include <atomic>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "server/jobs/runner.h"

namespace hydrosched {

class Keeper {
 public:
  Keeper(JobStore& store, Board& board, Runner& runner, Monitor& monitor,
         const JobSettings& settings);

  // Another replica changed this job. If it runs here, it may have been cancelled.
  void Notice(const std::string& id);
  // Cancels a job in the store, without making the caller wait.
  void CancelSoon(const std::string& id);

 private:
  std::chrono::milliseconds Step();
  void CancelAbandoned();
  absl::Status RenewLeases();
  absl::Status Sweep();

  JobStore& store_;
  Board& board_;
  Runner& runner_;
  Monitor& monitor_;
  const JobSettings settings_;

  std::mutex mutex_;
  std::vector<std::string> abandoned_;
  std::atomic<bool> report_now_ = false;

  // Used by the loop alone.
  std::optional<bool> store_works_;
  SteadyClock::time_point next_round_;
  SteadyClock::time_point next_sweep_;
  Loop loop_;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_JOBS_KEEPER_H_
