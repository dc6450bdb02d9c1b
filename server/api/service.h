// The Scheduler service, ready to be added to a gRPC server.

#ifndef HYDROSCHED_SERVER_API_SERVICE_H_
#define HYDROSCHED_SERVER_API_SERVICE_H_

#include <functional>
#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/jobs/job_queue.h"

namespace grpc {
class CallbackServerContext;
class ServerBuilder;
}  // namespace grpc

namespace hydrosched {

// Names the caller, or fails with UNAUTHENTICATED. Runs on gRPC's threads, so it must not block.
using Authenticator = std::function<absl::StatusOr<Caller>(const grpc::CallbackServerContext&)>;

// For a server without authentication: one caller, who sees all jobs.
absl::StatusOr<Caller> AdmitAnyone(const grpc::CallbackServerContext& context);

// Destroy the gRPC server first.
class SchedulerService {
 public:
  SchedulerService(JobStore& store, Monitor& monitor, const JobSettings& settings,
                   Authenticator authenticate);
  ~SchedulerService();

  // Also sets the limits on messages and the keepalives.
  void AddTo(grpc::ServerBuilder& builder);

  // See JobQueue::Drain.
  void Drain(absl::FunctionRef<bool()> out_of_time);

 private:
  class Methods;
  std::unique_ptr<Methods> methods_;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_API_SERVICE_H_
