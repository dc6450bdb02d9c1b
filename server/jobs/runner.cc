#include "server/jobs/runner.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/time/clock.h"
#include "server/store/random_id.h"

namespace hydrosched {
namespace {

constexpr std::chrono::milliseconds kQueuePollPeriod(500);
// A busy replica leaves a new job to the idle ones for this long.
constexpr std::chrono::milliseconds kSecondLook(25);

}  // namespace

Runner::Runner(JobStore& store, Board& board, Monitor& monitor, JobSolver solver,
               const JobSettings& settings)
    : replica_(RandomId()),
      settings_(settings),
      store_(store),
      board_(board),
      pool_(settings.cores,
            [this] {
              if (wants_room_) claimer_.Wake();
            }),
      context_{store, pool_, monitor, std::move(solver), settings.lease},
      job_threads_("solve", settings.most_running + kPrioritySlots) {
  claimer_.Start("claim", [this] { return ClaimJobs(); });
}

Runner::~Runner() { HandBackAll(); }

void Runner::NoticeQueued() {
  has_news_ = true;
  claimer_.Wake();
}

void Runner::OpenCall(const std::string& id, absl::Time deadline) {
  const std::lock_guard lock(mutex_);
  call_deadlines_[id] = deadline;
}

bool Runner::CloseCall(const std::string& id) {
  const std::lock_guard lock(mutex_);
  call_deadlines_.erase(id);
  for (const std::shared_ptr<Attempt>& attempt : attempts_) {
    if (attempt->job().spec.id != id) continue;
    attempt->RequestStop(Attempt::Stop::kCancel);
    return true;
  }
  return false;
}

void Runner::Cancel(const std::string& id) {
  for (const std::shared_ptr<Attempt>& attempt : attempts()) {
    if (attempt->job().spec.id == id) attempt->RequestStop(Attempt::Stop::kCancel);
  }
}

std::vector<std::shared_ptr<Attempt>> Runner::attempts() const {
  const std::lock_guard lock(mutex_);
  return attempts_;
}

std::vector<RunningJob> Runner::running() const {
  const std::lock_guard lock(mutex_);
  std::vector<RunningJob> running;
  running.reserve(attempts_.size());
  for (const std::shared_ptr<Attempt>& attempt : attempts_) running.push_back(attempt->load());
  return running;
}

bool Runner::has_calls() const {
  const std::lock_guard lock(mutex_);
  return !call_deadlines_.empty();
}

void Runner::StopClaiming() { claimer_.Stop(); }

bool Runner::AwaitIdle(absl::Duration patience) {
  std::unique_lock lock(mutex_);
  return attempt_ended_.wait_for(lock, absl::ToChronoMilliseconds(patience),
                                 [this] { return attempts_.empty(); });
}

void Runner::HandBackAll() {
  StopClaiming();
  std::unique_lock lock(mutex_);
  for (const std::shared_ptr<Attempt>& attempt : attempts_) {
    attempt->StopRetrying();
    attempt->RequestStop(Attempt::Stop::kHandBack);
  }
  attempt_ended_.wait(lock, [this] { return attempts_.empty(); });
}

std::chrono::milliseconds Runner::ClaimJobs() {
  // Set before the load is read, so that room which comes in between is not missed.
  wants_room_ = true;
  if (ShouldLookAtQueue()) {
    next_poll_ = SteadyClock::now() + kQueuePollPeriod;
    const std::vector<JobRecord> seen = std::exchange(passed_over_, {});
    bool claimed = ClaimOne(std::numeric_limits<int64_t>::max(), seen);
    if (!passed_over_.empty() && AdmissionOf(passed_over_[0]) == Admission::kWaitForMemory) {
      claimed = ClaimOne(kSmallJobBytes, seen);
    }
    if (claimed) NoticeQueued();
  }
  wants_room_ = !passed_over_.empty();
  return passed_over_.empty() ? kQueuePollPeriod : kSecondLook;
}

bool Runner::ShouldLookAtQueue() {
  if (has_news_.exchange(false) || SteadyClock::now() >= next_poll_) return true;
  return std::any_of(passed_over_.begin(), passed_over_.end(), [this](const JobRecord& job) {
    return AdmissionOf(job) <= Admission::kShareCores;
  });
}

bool Runner::ClaimOne(int64_t most_memory_bytes, const std::vector<JobRecord>& seen_before) {
  const auto others_had_their_chance = [&](const JobRecord& job) {
    return !job.spec.home.empty() ||
           absl::Now() - job.create_time > absl::FromChrono(kSecondLook) ||
           std::any_of(seen_before.begin(), seen_before.end(),
                       [&](const JobRecord& seen) { return seen.sequence == job.sequence; });
  };
  const auto accept = [&](const JobRecord& job) {
    const Admission admission = AdmissionOf(job);
    if (admission == Admission::kStart) return true;
    if (admission == Admission::kShareCores && others_had_their_chance(job)) return true;
    passed_over_.push_back(job);
    return false;
  };
  const absl::StatusOr<std::optional<JobRecord>> claimed =
      store_.Claim({replica_, settings_.lease, most_memory_bytes}, accept);
  const std::optional<JobRecord> job = claimed.value_or(std::nullopt);
  if (job) Start(*job);
  return job.has_value();
}

Admission Runner::AdmissionOf(const JobRecord& job) const {
  return Admit(job, running(), pool_.load(), settings_);
}

void Runner::Start(const JobRecord& job) {
  std::shared_ptr<Topic> topic = board_.Open(job.spec.id);
  const std::lock_guard lock(mutex_);
  const auto call = call_deadlines_.find(job.spec.id);
  const bool has_call = call != call_deadlines_.end();
  Attempt* attempt =
      attempts_
          .emplace_back(std::make_shared<Attempt>(context_, job, std::move(topic),
                                                  has_call ? call->second : absl::InfiniteFuture()))
          .get();
  if (!job.spec.home.empty() && !has_call) attempt->RequestStop(Attempt::Stop::kCancel);
  job_threads_.Post([this, attempt] {
    attempt->Run();
    const std::lock_guard lock(mutex_);
    std::erase_if(attempts_, [attempt](const auto& other) { return other.get() == attempt; });
    attempt_ended_.notify_all();
    if (wants_room_) claimer_.Wake();
  });
}

}  // namespace hydrosched
