#include "server/store/postgres_connection.h"

#include <poll.h>

#include <cerrno>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"

namespace hydrosched {
namespace {

// Type numbers of pg_type, which are the same in every release.
constexpr Oid kByteaOid = 17;
constexpr Oid kBigintOid = 20;
constexpr Oid kTextOid = 25;

constexpr size_t kLargeStatementBytes = size_t{4} << 20;
constexpr size_t kLargestStatementBytes = 1'000'000'000;
// Without a byte in either direction.
constexpr absl::Duration kPatience = absl::Seconds(8);
constexpr absl::Duration kPatienceWithLargeStatement = absl::Seconds(120);

using PostgresResult = std::unique_ptr<PGresult, decltype(&PQclear)>;

// libpq's messages name the host and the user, but not the password.
absl::Status PostgresFailure(const char* sql_state, const std::string& reason) {
  const std::string message = "the job store failed: " + reason.substr(0, reason.find('\n'));
  const bool out_of_resources = sql_state != nullptr && absl::StartsWith(sql_state, "53");
  return out_of_resources ? absl::ResourceExhaustedError(message) : absl::UnavailableError(message);
}

SqlRows RowsOf(const PGresult* result) {
  SqlRows rows(PQntuples(result), SqlRow(PQnfields(result)));
  for (int r = 0; r < rows.size(); ++r) {
    for (int c = 0; c < rows[r].size(); ++c) {
      const std::string_view bytes(PQgetvalue(result, r, c), PQgetlength(result, r, c));
      if (PQftype(result, c) != kBigintOid) {
        rows[r][c].bytes = bytes;
        continue;
      }
      uint64_t big_endian = 0;
      for (const char byte : bytes) big_endian = big_endian << 8 | static_cast<uint8_t>(byte);
      rows[r][c].number = static_cast<int64_t>(big_endian);
    }
  }
  return rows;
}

size_t BlobBytes(std::span<const SqlValue> values) {
  size_t bytes = 0;
  for (const SqlValue& value : values) {
    if (const auto* blob = std::get_if<SqlBlob>(&value)) bytes += blob->bytes.size();
  }
  return bytes;
}

bool SendStatement(PGconn* handle, const std::string& sql, std::span<const SqlValue> values) {
  const int count = static_cast<int>(values.size());
  std::vector<std::string> digits(count);
  std::vector<Oid> types(count, kBigintOid);
  std::vector<const char*> data(count);
  std::vector<int> lengths(count);
  std::vector<int> is_binary(count);
  for (int i = 0; i < count; ++i) {
    if (const auto* number = std::get_if<int64_t>(&values[i])) {
      digits[i] = absl::StrCat(*number);
      data[i] = digits[i].c_str();
      continue;
    }
    const auto* blob = std::get_if<SqlBlob>(&values[i]);
    const std::string_view bytes =
        blob != nullptr ? blob->bytes : std::get<std::string_view>(values[i]);
    types[i] = blob != nullptr ? kByteaOid : kTextOid;
    data[i] = bytes.empty() ? "" : bytes.data();
    lengths[i] = static_cast<int>(bytes.size());
    is_binary[i] = 1;
  }
  return PQsendQueryParams(handle, sql.c_str(), count, types.data(), data.data(), lengths.data(),
                           is_binary.data(), /*resultFormat=*/1) == 1;
}

}  // namespace

absl::StatusOr<std::unique_ptr<PostgresConnection>> PostgresConnection::Open(
    const std::string& url, const std::string& sender) {
  // What the URL sets overrides the keys before it.
  const char* const keys[] = {"connect_timeout", "fallback_application_name", "dbname", nullptr};
  const char* const settings[] = {"3", "hydrosched", url.c_str(), nullptr};
  PGconn* handle = PQconnectdbParams(keys, settings, /*expand_dbname=*/1);
  auto connection = std::make_unique<PostgresConnection>(handle, sender);
  if (PQstatus(handle) != CONNECTION_OK) return PostgresFailure(nullptr, PQerrorMessage(handle));
  PQsetnonblocking(handle, 1);
  // A replica that is paused within a transaction must not keep its locks.
  const absl::StatusOr<SqlRows> set = connection->Exchange(
      "SELECT set_config('idle_in_transaction_session_timeout', '4s', false), "
      "set_config('client_min_messages', 'error', false), "
      "set_config('client_encoding', 'UTF8', false)",
      {});
  if (!set.ok()) return set.status();
  return connection;
}

PostgresConnection::PostgresConnection(PGconn* handle, std::string sender)
    : handle_(handle, PQfinish), sender_(std::move(sender)) {
  // libpq would print the server's farewells between the lines of the log.
  PQsetNoticeProcessor(
      handle, [](void* /*unused*/, const char* /*message*/) {}, nullptr);
}

absl::StatusOr<SqlRows> PostgresConnection::Run(const std::string& sql,
                                                std::span<const SqlValue> values) {
  if (BlobBytes(values) > kLargestStatementBytes) {
    return absl::OutOfRangeError("the job store failed: a value is over 1 GB");
  }
  if (BlobBytes(values) > kLargeStatementBytes) {
    // The server counts the upload as idleness.
    absl::StatusOr<SqlRows> set =
        Exchange("SET LOCAL idle_in_transaction_session_timeout = '2min'", {});
    if (!set.ok()) return set;
  }
  return Exchange(
      absl::StrReplaceAll(sql, {{"{now}", "(extract(epoch FROM clock_timestamp()) * 1e6)::bigint"},
                                {"{lock}", "FOR UPDATE"},
                                {"{skip}", "FOR UPDATE SKIP LOCKED"},
                                {"{bytes}", "BYTEA"},
                                {"{serial}", "BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY"}}),
      values);
}

// Always durable: replicas outlive a crash of the database, and a claim that it had forgotten
// would give two of them the same lease.
absl::Status PostgresConnection::Begin(bool /*durable*/) {
  return Exchange("BEGIN ISOLATION LEVEL READ COMMITTED", {}).status();
}

absl::Status PostgresConnection::End(bool commit) {
  return Exchange(commit ? "COMMIT" : "ROLLBACK", {}).status();
}

absl::Status PostgresConnection::Exclude() {
  constexpr int64_t kLockKey = 0x687964726F736368;  // "hydrosch"
  const SqlValue key[] = {kLockKey};
  return Exchange("SELECT pg_advisory_xact_lock($1)", key).status();
}

absl::Status PostgresConnection::Announce(const std::string& notice) {
  const std::string payload = sender_ + notice;
  const SqlValue value[] = {payload};
  return Exchange("SELECT pg_notify('hydrosched_jobs', $1)", value).status();
}

// The first read may bring the server's farewell, and the second the end of the stream.
bool PostgresConnection::IsAlive() {
  return !broken_ && PQconsumeInput(handle_.get()) == 1 && PQconsumeInput(handle_.get()) == 1 &&
         PQstatus(handle_.get()) == CONNECTION_OK;
}

absl::Status PostgresConnection::Subscribe() {
  return Exchange("LISTEN hydrosched_jobs", {}).status();
}

std::vector<std::string> PostgresConnection::AwaitNotices(absl::Duration patience) {
  for (bool waited = false;; waited = true) {
    std::vector<std::string> notices;
    while (PGnotify* notify = PQnotifies(handle_.get())) {
      const std::string payload = notify->extra;
      PQfreemem(notify);
      if (payload.size() > sender_.size() && !absl::StartsWith(payload, sender_)) {
        notices.push_back(payload.substr(sender_.size()));
      }
    }
    if (waited || !notices.empty()) return notices;
    if (AwaitSocket(/*to_write=*/false, patience)) PQconsumeInput(handle_.get());
  }
}

absl::StatusOr<SqlRows> PostgresConnection::Exchange(const std::string& sql,
                                                     std::span<const SqlValue> values) {
  PGconn* handle = handle_.get();
  const absl::Duration patience =
      BlobBytes(values) > kLargeStatementBytes ? kPatienceWithLargeStatement : kPatience;
  broken_ = broken_ || !SendStatement(handle, sql, values);
  PostgresResult first(nullptr, PQclear);
  while (!broken_) {
    broken_ = !AwaitResult(patience);
    PostgresResult next(broken_ ? nullptr : PQgetResult(handle), PQclear);
    if (!next) break;
    if (!first) first = std::move(next);
  }
  if (!first) {
    const std::string reason = PQerrorMessage(handle);
    return PostgresFailure(nullptr, reason.empty() ? "the database did not answer" : reason);
  }
  const ExecStatusType status = PQresultStatus(first.get());
  if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK) return RowsOf(first.get());
  // After a failover the old primary may still answer, but only reads: connect anew.
  const char* sql_state = PQresultErrorField(first.get(), PG_DIAG_SQLSTATE);
  broken_ = broken_ || (sql_state != nullptr && std::string_view(sql_state) == "25006");
  return PostgresFailure(sql_state, PQresultErrorMessage(first.get()));
}

bool PostgresConnection::AwaitSocket(bool to_write, absl::Duration patience) {
  pollfd socket = {.fd = PQsocket(handle_.get()), .events = POLLIN};
  if (socket.fd < 0) return false;
  if (to_write) socket.events |= POLLOUT;
  const int ready = poll(&socket, 1, static_cast<int>(absl::ToInt64Milliseconds(patience)));
  return ready > 0 || (ready < 0 && errno == EINTR);
}

bool PostgresConnection::AwaitResult(absl::Duration patience) {
  while (true) {
    const int unsent = PQflush(handle_.get());
    if (unsent < 0) return false;
    if (unsent == 0 && PQisBusy(handle_.get()) == 0) return true;
    if (!AwaitSocket(unsent == 1, patience) || PQconsumeInput(handle_.get()) == 0) return false;
  }
}

}  // namespace hydrosched
