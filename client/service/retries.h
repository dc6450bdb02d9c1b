// When a failed call is tried again.

#ifndef HYDROSCHED_CLIENT_SERVICE_RETRIES_H_
#define HYDROSCHED_CLIENT_SERVICE_RETRIES_H_

#include <optional>

#include "absl/time/time.h"
#include "client/service/connection.h"

namespace hydrosched::client {

class Retries {
 public:
  explicit Retries(const Connection& connection) : connection_(connection) {}

  // The service has answered, so from now on an outage gets the patience of --reconnect-for.
  void NoteAnswer();

  // Whether to call again. If so, it has already waited.
  bool WaitAfter(const grpc::Status& status);

 private:
  absl::Duration Patience(const grpc::Status& status) const;

  const Connection& connection_;
  bool was_answered_ = false;
  std::optional<absl::Time> first_failure_;
  absl::Duration patience_;
};

// A unary call with a deadline and retries. It must be safe to repeat.
template <typename Request, typename Response>
absl::StatusOr<Response> Call(const Connection& connection,
                              grpc::Status (v1::Scheduler::Stub::*method)(grpc::ClientContext*,
                                                                          const Request&,
                                                                          Response*),
                              const Request& request) {
  constexpr absl::Duration kDeadline = absl::Minutes(2);
  Retries retries(connection);
  Response response;
  grpc::Status status;
  do {
    status =
        (connection.stub().*method)(connection.NewContext(kDeadline).get(), request, &response);
  } while (retries.WaitAfter(status));
  if (!status.ok()) return connection.Explain(status);
  return response;
}

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_SERVICE_RETRIES_H_
