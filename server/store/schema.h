// The tables of the SQL store, and how a job is kept in them.

#ifndef HYDROSCHED_SERVER_STORE_SCHEMA_H_
#define HYDROSCHED_SERVER_STORE_SCHEMA_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/store/job.h"
#include "server/store/sql_session.h"

namespace hydrosched {

// Brings the schema up to this release's version, also while other replicas do the same.
// A newer schema fails the session with FAILED_PRECONDITION.
void Migrate(SqlSession& session);

// Large values have a table of their own, as both databases copy a row to change it.
enum class JobPart { kRequest = 1, kResult = 2, kIncumbent = 3 };

// `clauses` follow "FROM hydrosched_jobs".
std::vector<JobRecord> SelectJobs(SqlSession& session, const std::string& clauses,
                                  const std::vector<SqlValue>& values);
// Sets the job's sequence.
void InsertJob(SqlSession& session, JobRecord& job, std::optional<absl::Time> lease_end);
void UpdateJob(SqlSession& session, const JobRecord& job, std::optional<absl::Time> lease_end);
void SavePart(SqlSession& session, const JobRecord& job, JobPart part, std::string_view bytes);
void DropPart(SqlSession& session, const JobRecord& job, JobPart part);
// Null if there is none.
SharedBytes SelectRequest(SqlSession& session, const std::string& id);
// Its result is null if there is no such job.
JobOutput SelectOutput(SqlSession& session, const std::string& id);

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_STORE_SCHEMA_H_
