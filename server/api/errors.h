// gRPC statuses with the details that scheduler.proto promises, written and read.

#ifndef HYDROSCHED_SERVER_API_ERRORS_H_
#define HYDROSCHED_SERVER_API_ERRORS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "grpcpp/support/status.h"
#include "solver/model/faults.h"

namespace hydrosched {

// INVALID_ARGUMENT with a google.rpc.BadRequest. The message has the count, then a line for each
// of the first faults. Both are cut so that all trailers stay under the 8 KiB of a stock client.
grpc::Status ToGrpcStatus(const Faults& faults);

// The same code and message. RESOURCE_EXHAUSTED and UNAVAILABLE get a google.rpc.RetryInfo: behind
// the handlers, both mean that the service cannot do it just now.
grpc::Status ToGrpcStatus(const absl::Status& status);

// The entries of a status's BadRequest, which may be more than its message has room for. `id` is
// empty, and `description` is a whole line as Fault::ToString gives it.
std::vector<Fault> FaultsOf(const grpc::Status& status);

// The delay of a status's RetryInfo.
std::optional<absl::Duration> RetryDelayOf(const grpc::Status& status);

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_API_ERRORS_H_
