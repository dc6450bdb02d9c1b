#include "server/store/schema.h"

#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"

namespace hydrosched {
namespace {

// Entry n leads from version n to version n + 1. A released entry never changes.
// Times are microseconds since 1970, and 0 where there is none.
constexpr const char* kMigrations[] = {
    R"(CREATE TABLE hydrosched_jobs (
         sequence {serial},
         id TEXT NOT NULL UNIQUE,
         kind BIGINT NOT NULL,
         owner TEXT NOT NULL,
         request_id {bytes} NOT NULL,
         digest {bytes} NOT NULL,
         problem_name {bytes} NOT NULL,
         priority BIGINT NOT NULL,
         memory_bytes BIGINT NOT NULL,
         home TEXT NOT NULL,
         create_time BIGINT NOT NULL,
         lease_end BIGINT NOT NULL,
         version BIGINT NOT NULL DEFAULT 1,
         state BIGINT NOT NULL DEFAULT 1,
         crashes BIGINT NOT NULL DEFAULT 0,
         cancel_requested BIGINT NOT NULL DEFAULT 0,
         start_time BIGINT NOT NULL DEFAULT 0,
         end_time BIGINT NOT NULL DEFAULT 0,
         progress TEXT NOT NULL DEFAULT '',
         error {bytes});
       CREATE TABLE hydrosched_job_parts (
         job BIGINT NOT NULL REFERENCES hydrosched_jobs (sequence) ON DELETE CASCADE,
         part BIGINT NOT NULL,
         bytes {bytes} NOT NULL,
         PRIMARY KEY (job, part));
       CREATE UNIQUE INDEX hydrosched_jobs_by_request ON hydrosched_jobs (owner, request_id)
         WHERE length(request_id) > 0;
       CREATE INDEX hydrosched_jobs_by_owner ON hydrosched_jobs (owner, sequence);
       CREATE INDEX hydrosched_jobs_queued ON hydrosched_jobs (priority DESC, sequence)
         WHERE state = 1;
       CREATE INDEX hydrosched_jobs_leased ON hydrosched_jobs (lease_end) WHERE lease_end > 0;
       CREATE INDEX hydrosched_jobs_ended ON hydrosched_jobs (kind, end_time) WHERE end_time > 0)",
};

int64_t Micros(std::optional<absl::Time> time) { return time ? absl::ToUnixMicros(*time) : 0; }

std::optional<absl::Time> TimeOf(const SqlCell& cell) {
  if (cell.number == 0) return std::nullopt;
  return absl::FromUnixMicros(cell.number);
}

std::string NumberText(std::optional<double> value) {
  return value ? absl::StrFormat("%.17g", *value) : "-";
}

// Seven numbers with spaces between them, and "-" for one that is not known.
std::string ProgressText(const JobProgress& progress) {
  const Progress& search = progress.search;
  return absl::StrCat(
      NumberText(search.fraction), " ", search.trials_done, " ", search.trials_total, " ",
      NumberText(search.best_objective), " ", NumberText(search.lower_bound), " ",
      absl::ToInt64Microseconds(progress.elapsed), " ", NumberText(progress.incumbent_objective));
}

JobProgress ProgressOf(const std::string& text) {
  std::vector<std::optional<double>> numbers;
  for (const absl::string_view word : absl::StrSplit(text, ' ')) {
    double number = 0;
    numbers.push_back(absl::SimpleAtod(word, &number) ? std::optional(number) : std::nullopt);
  }
  numbers.resize(7);
  return {.search = {.fraction = numbers[0].value_or(0),
                     .trials_done = static_cast<int>(numbers[1].value_or(0)),
                     .trials_total = static_cast<int>(numbers[2].value_or(0)),
                     .best_objective = numbers[3],
                     .lower_bound = numbers[4]},
          .elapsed = absl::Microseconds(numbers[5].value_or(0)),
          .incumbent_objective = numbers[6]};
}

constexpr char kSelectJobs[] =
    "SELECT id, kind, owner, request_id, digest, problem_name, priority, memory_bytes, home, "
    "sequence, version, state, crashes, cancel_requested, create_time, start_time, end_time, "
    "progress, error FROM hydrosched_jobs ";

JobRecord RecordOf(SqlRow& row) {
  return {.spec = {.id = std::move(row[0].bytes),
                   .kind = static_cast<JobKind>(row[1].number),
                   .owner = std::move(row[2].bytes),
                   .request_id = std::move(row[3].bytes),
                   .digest = std::move(row[4].bytes),
                   .problem_name = std::move(row[5].bytes),
                   .priority = static_cast<int>(row[6].number),
                   .memory_bytes = row[7].number,
                   .home = std::move(row[8].bytes)},
          .sequence = row[9].number,
          .version = row[10].number,
          .state = static_cast<JobState>(row[11].number),
          .crashes = static_cast<int>(row[12].number),
          .cancel_requested = row[13].number != 0,
          .create_time = absl::FromUnixMicros(row[14].number),
          .start_time = TimeOf(row[15]),
          .end_time = TimeOf(row[16]),
          .progress = ProgressOf(row[17].bytes),
          .error = std::move(row[18].bytes)};
}

}  // namespace

void Migrate(SqlSession& session) {
  constexpr int64_t kVersion = std::size(kMigrations);
  session.Begin(/*durable=*/true);
  session.Exclude();
  session.Run("CREATE TABLE IF NOT EXISTS hydrosched_schema (version BIGINT NOT NULL)");
  const int64_t stored = session.Number("SELECT max(version) FROM hydrosched_schema");
  if (stored > kVersion) {
    session.Require(absl::FailedPreconditionError(
        absl::StrCat("the job store has schema version ", stored,
                     ", which is newer than this release's version ", kVersion)));
  }
  for (int64_t version = std::max<int64_t>(stored, 0); version < kVersion; ++version) {
    for (const absl::string_view statement : absl::StrSplit(kMigrations[version], ';')) {
      session.Run(static_cast<std::string>(statement));
    }
    session.Run("INSERT INTO hydrosched_schema VALUES ($1)", {version + 1});
  }
}

std::vector<JobRecord> SelectJobs(SqlSession& session, const std::string& clauses,
                                  const std::vector<SqlValue>& values) {
  std::vector<JobRecord> jobs;
  for (SqlRow& row : session.Run(kSelectJobs + clauses, values)) jobs.push_back(RecordOf(row));
  return jobs;
}

void InsertJob(SqlSession& session, JobRecord& job, std::optional<absl::Time> lease_end) {
  const JobSpec& spec = job.spec;
  job.sequence = session.Number(
      "INSERT INTO hydrosched_jobs (id, kind, owner, request_id, digest, problem_name, priority, "
      "memory_bytes, home, create_time, lease_end) "
      "VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) RETURNING sequence",
      {spec.id, static_cast<int64_t>(spec.kind), spec.owner, SqlBlob{spec.request_id},
       SqlBlob{spec.digest}, SqlBlob{spec.problem_name}, spec.priority, spec.memory_bytes,
       spec.home, Micros(job.create_time), Micros(lease_end)});
}

void UpdateJob(SqlSession& session, const JobRecord& job, std::optional<absl::Time> lease_end) {
  session.Run(
      "UPDATE hydrosched_jobs SET version = $2, state = $3, crashes = $4, cancel_requested = $5, "
      "start_time = $6, end_time = $7, progress = $8, error = $9, lease_end = $10 "
      "WHERE sequence = $1",
      {job.sequence, job.version, static_cast<int64_t>(job.state), job.crashes,
       int64_t{job.cancel_requested}, Micros(job.start_time), Micros(job.end_time),
       ProgressText(job.progress), SqlBlob{job.error}, Micros(lease_end)});
}

void SavePart(SqlSession& session, const JobRecord& job, JobPart part, std::string_view bytes) {
  DropPart(session, job, part);
  session.Run("INSERT INTO hydrosched_job_parts VALUES ($1, $2, $3)",
              {job.sequence, static_cast<int64_t>(part), SqlBlob{bytes}});
}

void DropPart(SqlSession& session, const JobRecord& job, JobPart part) {
  session.Run("DELETE FROM hydrosched_job_parts WHERE job = $1 AND part = $2",
              {job.sequence, static_cast<int64_t>(part)});
}

SharedBytes SelectRequest(SqlSession& session, const std::string& id) {
  SqlRows rows = session.Run(
      "SELECT bytes FROM hydrosched_jobs JOIN hydrosched_job_parts ON job = sequence "
      "WHERE id = $1 AND part = $2",
      {id, static_cast<int64_t>(JobPart::kRequest)});
  return rows.empty() ? nullptr : Share(std::move(rows[0][0].bytes));
}

JobOutput SelectOutput(SqlSession& session, const std::string& id) {
  JobOutput output;
  for (SqlRow& row :
       session.Run("SELECT part, bytes, progress FROM hydrosched_jobs JOIN hydrosched_job_parts "
                   "ON job = sequence WHERE id = $1 AND part <> $2",
                   {id, static_cast<int64_t>(JobPart::kRequest)})) {
    const bool is_result = static_cast<JobPart>(row[0].number) == JobPart::kResult;
    (is_result ? output.result : output.incumbent) = Share(std::move(row[1].bytes));
    output.incumbent_objective = ProgressOf(row[2].bytes).incumbent_objective.value_or(0);
  }
  return output;
}

}  // namespace hydrosched
