#include "server/store/sql_store.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "server/store/schema.h"
#include "server/store/sql_session.h"
#include "server/store/transitions.h"

namespace hydrosched {
namespace {

constexpr size_t kMostIdsPerStatement = 500;

absl::Time DatabaseNow(SqlSession& session) {
  return absl::FromUnixMicros(session.Number("SELECT {now}"));
}

// A notice is the state's digit and the id.
void AnnounceJob(SqlSession& session, const JobRecord& job) {
  session.Announce(absl::StrCat(static_cast<int>(job.state), job.spec.id));
}

void SaveChangeOfState(SqlSession& session, const JobRecord& job,
                       std::optional<absl::Time> lease_end = std::nullopt) {
  UpdateJob(session, job, lease_end);
  AnnounceJob(session, job);
}

// Returns the jobs that are ahead of the new one.
int RequireRoom(SqlSession& session, const JobSpec& spec, const QueueLimits& limits) {
  const SqlRows counts = session.Run(
      "SELECT count(*) FILTER (WHERE owner = $1), count(*), count(*) FILTER (WHERE priority >= $2) "
      "FROM hydrosched_jobs WHERE state = 1",
      {spec.owner, spec.priority});
  if (counts.empty()) return 0;
  session.Require(CheckRoom(counts[0][0].number, counts[0][1].number, limits));
  return static_cast<int>(counts[0][2].number);
}

class SqlStore final : public JobStore {
 public:
  explicit SqlStore(std::unique_ptr<Database> database)
      : database_(std::move(database)),
        sessions_(*database_, [this](SqlSession& session) { Prepare(session); }) {}

  absl::Status Check() override { return sessions_.Check(); }

  absl::StatusOr<JobRecord> Add(NewJob job, const QueueLimits& limits,
                                absl::Duration lease) override {
    return Ask<JobRecord>([&](SqlSession& session) {
      const JobSpec& spec = job.spec;
      session.Begin(/*durable=*/true);
      session.Exclude();
      const std::vector<JobRecord> first =
          SelectJobs(session, "WHERE owner = $1 AND request_id = $2 AND length(request_id) > 0",
                     {spec.owner, SqlBlob{spec.request_id}});
      if (!first.empty()) {
        session.Require(CheckSameRequest(first[0].spec, spec));
        return first[0];
      }
      JobRecord added = {.spec = spec, .version = 1, .create_time = DatabaseNow(session)};
      added.queue_position = RequireRoom(session, spec, limits);
      InsertJob(session, added,
                spec.home.empty() ? std::nullopt : std::optional(added.create_time + lease));
      SavePart(session, added, JobPart::kRequest, job.request);
      SavePart(session, added, JobPart::kResult, job.idle_result);
      if (spec.home.empty()) AnnounceJob(session, added);
      return added;
    });
  }

  absl::StatusOr<std::vector<JobRecord>> Find(std::span<const std::string> ids) override {
    return Ask<std::vector<JobRecord>>([&](SqlSession& session) {
      std::vector<JobRecord> jobs;
      for (size_t first = 0; first < ids.size(); first += kMostIdsPerStatement) {
        const auto some = ids.subspan(first, std::min(kMostIdsPerStatement, ids.size() - first));
        std::string clause = "WHERE id IN ($1";
        for (size_t i = 2; i <= some.size(); ++i) absl::StrAppend(&clause, ", $", i);
        for (JobRecord& job : SelectJobs(session, clause + ")", {some.begin(), some.end()})) {
          jobs.push_back(std::move(job));
        }
      }
      return jobs;
    });
  }

  absl::StatusOr<std::vector<JobRecord>> List(const JobFilter& filter) override {
    std::string clauses = "WHERE kind = 0 AND sequence < $1";
    std::vector<SqlValue> values = {filter.before_sequence, filter.limit};
    if (filter.owner) {
      clauses += " AND owner = $3";
      values.emplace_back(*filter.owner);
    }
    if (!filter.states.empty()) {
      const auto digit = [](std::string* out, JobState state) {
        absl::StrAppend(out, static_cast<int>(state));
      };
      absl::StrAppend(&clauses, " AND state IN (", absl::StrJoin(filter.states, ", ", digit), ")");
    }
    return Ask<std::vector<JobRecord>>([&](SqlSession& session) {
      return SelectJobs(session, clauses + " ORDER BY sequence DESC LIMIT $2", values);
    });
  }

  absl::StatusOr<std::vector<std::string>> QueueOrder() override {
    return Ask<std::vector<std::string>>([](SqlSession& session) {
      std::vector<std::string> ids;
      for (SqlRow& row : session.Run(
               "SELECT id FROM hydrosched_jobs WHERE state = 1 ORDER BY priority DESC, sequence")) {
        ids.push_back(std::move(row[0].bytes));
      }
      return ids;
    });
  }

  absl::StatusOr<SharedBytes> ReadRequest(const std::string& id) override {
    return Ask<SharedBytes>([&](SqlSession& session) {
      SharedBytes request = SelectRequest(session, id);
      if (!request) session.Require(NoSuchJob(id));
      return request;
    });
  }

  absl::StatusOr<JobOutput> ReadOutput(const std::string& id) override {
    return Ask<JobOutput>([&](SqlSession& session) {
      JobOutput output = SelectOutput(session, id);
      if (!output.result) session.Require(NoSuchJob(id));
      return output;
    });
  }

  absl::StatusOr<JobRecord> Cancel(const std::string& id) override {
    return Change(id, NoSuchJob(id), /*durable=*/true, [](SqlSession& session, JobRecord& job) {
      if (HasEnded(job.state)) return;
      CancelJob(job, DatabaseNow(session));
      if (HasEnded(job.state)) return SaveChangeOfState(session, job);
      session.Run("UPDATE hydrosched_jobs SET cancel_requested = 1 WHERE sequence = $1",
                  {job.sequence});
      AnnounceJob(session, job);
    });
  }

  absl::Status Delete(const std::string& id) override {
    const auto forget = [](SqlSession& session, JobRecord& job) {
      session.Require(CheckDeletable(job));
      session.Run("DELETE FROM hydrosched_jobs WHERE sequence = $1", {job.sequence});
    };
    return Change(id, NoSuchJob(id), /*durable=*/true, forget).status();
  }

  absl::StatusOr<std::optional<JobRecord>> Claim(
      const ClaimTerms& terms, absl::FunctionRef<bool(const JobRecord&)> accept) override {
    return Ask<std::optional<JobRecord>>([&](SqlSession& session) -> std::optional<JobRecord> {
      session.Begin(/*durable=*/false);
      std::vector<JobRecord> first =
          SelectJobs(session,
                     "WHERE state = 1 AND home IN ('', $1) AND memory_bytes <= $2 "
                     "ORDER BY priority DESC, sequence LIMIT 1 {skip}",
                     {terms.replica, terms.most_memory_bytes});
      if (first.empty() || !accept(first[0])) return std::nullopt;
      const absl::Time now = DatabaseNow(session);
      StartJob(first[0], now);
      SaveChangeOfState(session, first[0], now + terms.lease);
      return first[0];
    });
  }

  absl::StatusOr<JobRecord> Report(const Lease& lease, absl::Duration renewal,
                                   const JobProgress& progress,
                                   const SharedBytes& incumbent) override {
    return UnderLease(lease, /*durable=*/false, [&](SqlSession& session, JobRecord& job) {
      job.progress = progress;
      if (incumbent) SavePart(session, job, JobPart::kIncumbent, *incumbent);
      UpdateJob(session, job, DatabaseNow(session) + renewal);
    });
  }

  absl::StatusOr<JobRecord> Finish(const Lease& lease, const Ending& ending) override {
    return UnderLease(lease, /*durable=*/true, [&](SqlSession& session, JobRecord& job) {
      EndJob(job, ending, DatabaseNow(session));
      SaveChangeOfState(session, job);
      if (!ending.result) return;
      DropPart(session, job, JobPart::kIncumbent);
      SavePart(session, job, JobPart::kResult, *ending.result);
    });
  }

  absl::StatusOr<JobRecord> HandBack(const Lease& lease) override {
    return UnderLease(lease, /*durable=*/true, [](SqlSession& session, JobRecord& job) {
      HandBackJob(job, DatabaseNow(session));
      SaveChangeOfState(session, job);
    });
  }

  absl::Status RenewHome(const std::string& replica, absl::Duration renewal) override {
    return sessions_.With([&](SqlSession& session) {
      session.Begin(/*durable=*/false);
      session.Run(
          "UPDATE hydrosched_jobs SET lease_end = {now} + $2 WHERE sequence IN "
          "(SELECT sequence FROM hydrosched_jobs WHERE state = 1 AND home = $1 {skip})",
          {replica, absl::ToInt64Microseconds(renewal)});
    });
  }

  absl::StatusOr<std::vector<JobRecord>> Sweep(const SweepTerms& terms) override {
    return Ask<std::vector<JobRecord>>([&](SqlSession& session) {
      session.Begin(/*durable=*/false);
      const absl::Time now = DatabaseNow(session);
      ForgetEnded(session, JobKind::kSolve, now - terms.retention);
      ForgetEnded(session, JobKind::kFrontier, now);
      std::vector<JobRecord> expired =
          SelectJobs(session, "WHERE lease_end > 0 AND lease_end <= $1 LIMIT 1000 {skip}",
                     {absl::ToUnixMicros(now)});
      for (JobRecord& job : expired) {
        ExpireLease(job, terms.most_crashes, now);
        SaveChangeOfState(session, job);
      }
      return expired;
    });
  }

  void Listen(const Listener& listener) override {
    if (!listener) return database_->Listen(nullptr);
    database_->Listen([listener](std::string_view notice) {
      if (notice.empty() || notice[0] < '1' || notice[0] > '5') return;
      listener(std::string(notice.substr(1)), static_cast<JobState>(notice[0] - '0'));
    });
  }

 private:
  using Edit = absl::FunctionRef<void(SqlSession&, JobRecord&)>;

  void Prepare(SqlSession& session) {
    Migrate(session);
    if (prepared_ || !database_->WasIdle()) return;
    session.Run("UPDATE hydrosched_jobs SET lease_end = 1 WHERE lease_end > 0");
    prepared_ = session.Close().ok();
  }

  // A few at a time, to keep the transaction short.
  static void ForgetEnded(SqlSession& session, JobKind kind, absl::Time before) {
    session.Run(
        "DELETE FROM hydrosched_jobs WHERE sequence IN (SELECT sequence FROM hydrosched_jobs "
        "WHERE end_time > 0 AND kind = $1 AND end_time <= $2 LIMIT 1000 {skip})",
        {static_cast<int64_t>(kind), absl::ToUnixMicros(before)});
  }

  template <typename Answer>
  absl::StatusOr<Answer> Ask(absl::FunctionRef<Answer(SqlSession&)> question) {
    Answer answer;
    const absl::Status status =
        sessions_.With([&](SqlSession& session) { answer = question(session); });
    if (!status.ok()) return status;
    return answer;
  }

  absl::StatusOr<JobRecord> Change(const std::string& id, const absl::Status& if_missing,
                                   bool durable, Edit edit) {
    return Ask<JobRecord>([&](SqlSession& session) {
      session.Begin(durable);
      std::vector<JobRecord> found = SelectJobs(session, "WHERE id = $1 {lock}", {id});
      if (found.empty()) {
        session.Require(if_missing);
        return JobRecord();
      }
      edit(session, found[0]);
      return found[0];
    });
  }

  absl::StatusOr<JobRecord> UnderLease(const Lease& lease, bool durable, Edit edit) {
    return Change(lease.id, LeaseLost(), durable, [&](SqlSession& session, JobRecord& job) {
      if (session.Require(CheckLease(job, lease))) edit(session, job);
    });
  }

  const std::unique_ptr<Database> database_;
  SqlSessions sessions_;
  std::atomic<bool> prepared_ = false;
};

}  // namespace

std::unique_ptr<JobStore> NewSqlStore(std::unique_ptr<Database> database) {
  return std::make_unique<SqlStore>(std::move(database));
}

}  // namespace hydrosched
