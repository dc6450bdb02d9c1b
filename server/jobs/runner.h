// Takes jobs from the store's queue and runs them on this replica.

#ifndef HYDROSCHED_SERVER_JOBS_RUNNER_H_
#define HYDROSCHED_SERVER_JOBS_RUNNER_H_

#include <atomic>
#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "server/jobs/attempt.h"
#include "server/jobs/board.h"
#include "server/jobs/settings.h"

namespace hydrosched {

class Runner {
 public:
  Runner(JobStore& store, Board& board, Monitor& monitor, JobSolver solver,
         const JobSettings& settings);
  // Hands back what is still running.
  ~Runner();

  const std::string& replica() const { return replica_; }

  // The queue may have a job for this replica.
  void NoticeQueued();
  // A job whose home is this replica runs only between these two. The second returns whether the
  // job was running here, and is now being cancelled.
  void OpenCall(const std::string& id, absl::Time deadline);
  bool CloseCall(const std::string& id);
  // Does nothing unless the job runs here.
  void Cancel(const std::string& id);

  std::vector<std::shared_ptr<Attempt>> attempts() const;
  std::vector<RunningJob> running() const;
  bool has_calls() const;

  void StopClaiming();
  // Returns whether nothing runs any more.
  bool AwaitIdle(absl::Duration patience);
  // Stops claiming, and returns once all jobs are back in the store.
  void HandBackAll();

 private:
  std::chrono::milliseconds ClaimJobs();
  bool ShouldLookAtQueue();
  bool ClaimOne(int64_t most_memory_bytes, const std::vector<JobRecord>& seen_before);
  Admission AdmissionOf(const JobRecord& job) const;
  void Start(const JobRecord& job);

  const std::string replica_;
  const JobSettings settings_;
  JobStore& store_;
  Board& board_;

  mutable std::mutex mutex_;
  std::condition_variable attempt_ended_;
  // A job that lost its lease may be claimed again before the first attempt has stopped.
  std::vector<std::shared_ptr<Attempt>> attempts_;
  std::map<std::string, absl::Time> call_deadlines_;

  // Used by the claiming thread alone: the jobs that it left in the queue at its last look.
  std::vector<JobRecord> passed_over_;
  SteadyClock::time_point next_poll_;
  std::atomic<bool> has_news_ = false;
  std::atomic<bool> wants_room_ = false;
  Loop claimer_;

  Pool pool_;
  const Attempt::Context context_;
  TaskThreads job_threads_;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_JOBS_RUNNER_H_
