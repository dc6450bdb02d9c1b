// A libpq connection on which no wait is endless.

#ifndef HYDROSCHED_SERVER_STORE_POSTGRES_CONNECTION_H_
#define HYDROSCHED_SERVER_STORE_POSTGRES_CONNECTION_H_

#include <libpq-fe.h>

#include <memory>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "server/store/database.h"

namespace hydrosched {

class PostgresConnection final : public SqlConnection {
 public:
  // Notices are sent with `sender` in front, so that a process can tell its own.
  static absl::StatusOr<std::unique_ptr<PostgresConnection>> Open(const std::string& url,
                                                                  const std::string& sender);
  PostgresConnection(PGconn* handle, std::string sender);

  absl::StatusOr<SqlRows> Run(const std::string& sql, std::span<const SqlValue> values) override;
  absl::Status Begin(bool durable) override;
  absl::Status End(bool commit) override;
  absl::Status Exclude() override;
  absl::Status Announce(const std::string& notice) override;
  bool IsAlive() override;

  absl::Status Subscribe();
  // The notices of other senders that arrive within `patience`.
  std::vector<std::string> AwaitNotices(absl::Duration patience);

 private:
  absl::StatusOr<SqlRows> Exchange(const std::string& sql, std::span<const SqlValue> values);
  bool AwaitSocket(bool to_write, absl::Duration patience);
  bool AwaitResult(absl::Duration patience);

  const std::unique_ptr<PGconn, decltype(&PQfinish)> handle_;
  const std::string sender_;
  bool broken_ = false;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_STORE_POSTGRES_CONNECTION_H_
