#include "server/api/service.h"

#include <deque>
#include <exception>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "grpcpp/impl/codegen/server_callback_handlers.h"
#include "grpcpp/impl/service_type.h"
#include "grpcpp/resource_quota.h"
#include "grpcpp/server_builder.h"
#include "server/api/errors.h"
#include "server/api/handlers.h"
#include "server/api/job_solver.h"
#include "server/api/upload_gate.h"
#include "server/api/wire.h"

namespace hydrosched {
namespace {

// Past this gRPC cancels calls, which bounds what a request above the size limit can take.
constexpr size_t kMostTransportBytes = size_t{5} * kMostRequestBytes;

}  // namespace

// Every RPC is registered as a stream of bytes, with the classes that generated code uses. On the
// wire that changes nothing. It lets the server know the caller before it reads a request, and
// measure a request before it parses it, and no RPC can be added without both.
class SchedulerService::Methods final : public grpc::Service {
 public:
  Methods(JobStore& store, Monitor& monitor, const JobSettings& settings,
          Authenticator authenticate)
      : monitor_(monitor),
        authenticate_(std::move(authenticate)),
        queue_(store, monitor, NewJobSolver(monitor), settings) {
    const google::protobuf::ServiceDescriptor& service = *v1::Job::descriptor()->file()->service(0);
    for (int index = 0; index < service.method_count(); ++index) {
      const std::string& name = service.method(index)->name();
      paths_.push_back(absl::StrCat("/", service.full_name(), "/", name));
      AddMethod(new grpc::internal::RpcServiceMethod(
          paths_.back().c_str(), grpc::internal::RpcMethod::BIDI_STREAMING, nullptr));
      const auto begin = [this, name,
                          handler = HandlerOf(name)](grpc::CallbackServerContext* context) {
        return Begin(*context, name, handler);
      };
      MarkMethodRawCallback(
          index,
          new grpc::internal::CallbackBidiHandler<grpc::ByteBuffer, grpc::ByteBuffer>(begin));
    }
  }

  JobQueue& queue() { return queue_; }

 private:
  Call* Begin(const grpc::CallbackServerContext& context, const std::string& method,
              const Handler& handler) {
    const absl::StatusOr<Caller> caller = authenticate_(context);
    const std::shared_ptr<Call> call =
        Call::Begin(context, method, caller.value_or(Caller()), monitor_);
    if (!caller.ok()) {
      call->Fail(ToGrpcStatus(caller.status()));
    } else if (handler.takes_problem) {
      gate_.Join(call, [this, call, handler](const UploadGate::Turn& turn) {
        ReadAndHandle(call, handler, problem_threads_, turn);
      });
    } else {
      ReadAndHandle(call, handler, job_threads_, nullptr);
    }
    return call.get();
  }

  void ReadAndHandle(const std::shared_ptr<Call>& call, const Handler& handler,
                     TaskThreads& threads, const UploadGate::Turn& turn) {
    call->Read([this, call, handler, &threads, turn] {
      threads.Post([this, call, handler, turn] { Handle(*call, handler); });
    });
  }

  void Handle(Call& call, const Handler& handler) {
    if (call.has_ended()) return;
    try {
      handler.handle(call, queue_);
    } catch (const std::bad_alloc&) {
      call.Fail(ToGrpcStatus(absl::ResourceExhaustedError("the server is out of memory")));
    } catch (const std::exception& error) {
      call.Fail(ToGrpcStatus(absl::InternalError(error.what())));
    }
  }

  Monitor& monitor_;
  const Authenticator authenticate_;
  std::deque<std::string> paths_;
  JobQueue queue_;
  UploadGate gate_;
  // Apart, so that a question about a job does not wait behind a large problem.
  TaskThreads problem_threads_{"problems", queue_.settings().handler_threads};
  TaskThreads job_threads_{"jobs", queue_.settings().handler_threads};
};

absl::StatusOr<Caller> AdmitAnyone(const grpc::CallbackServerContext& /*context*/) {
  return Caller{.name = "anonymous", .is_admin = true};
}

SchedulerService::SchedulerService(JobStore& store, Monitor& monitor, const JobSettings& settings,
                                   Authenticator authenticate)
    : methods_(std::make_unique<Methods>(store, monitor, settings, std::move(authenticate))) {}

SchedulerService::~SchedulerService() = default;

void SchedulerService::AddTo(grpc::ServerBuilder& builder) {
  builder.RegisterService(methods_.get());
  builder.SetMaxReceiveMessageSize(kMostRequestBytes);
  builder.SetResourceQuota(grpc::ResourceQuota().Resize(kMostTransportBytes));
  // Pings find a caller that has vanished, whose job can then be cancelled.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 30'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 4'000);
}

void SchedulerService::Drain(absl::FunctionRef<bool()> out_of_time) {
  methods_->queue().Drain(out_of_time);
}

}  // namespace hydrosched
