#include "server/ops/serve.h"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "grpcpp/channel.h"
#include "grpcpp/ext/proto_server_reflection_plugin.h"
#include "grpcpp/health_check_service_interface.h"
#include "grpcpp/impl/codegen/client_unary_call.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"
#include "server/api/service.h"
#include "server/ops/http_endpoint.h"
#include "server/ops/log.h"
#include "server/ops/security.h"
#include "server/ops/telemetry.h"
#include "server/store/open_store.h"

namespace hydrosched {
namespace {

constexpr absl::Duration kHousekeepingPeriod = absl::Milliseconds(250);
constexpr absl::Duration kTimeForLastReplies = absl::Seconds(3);
// gRPC waits for every client to answer its farewell, which an idle one may never do.
constexpr std::chrono::milliseconds kTimeForFarewell(200);
// After the grace period, for a store or a solver that does not answer.
constexpr absl::Duration kTimeToClose = absl::Seconds(15);

// Takes the signals that end the server, so that no handler interrupts any thread.
class StopSignals {
 public:
  StopSignals() {
    sigemptyset(&signals_);
    sigaddset(&signals_, SIGTERM);
    sigaddset(&signals_, SIGINT);
    pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
    // A closed pipe and a file at its size limit are errors like others. Files reload by
    // themselves.
    for (const int ignored : {SIGPIPE, SIGXFSZ, SIGHUP}) std::signal(ignored, SIG_IGN);
  }

  bool Await(absl::Duration patience) const {
    const timespec timeout = absl::ToTimespec(patience);
    return sigtimedwait(&signals_, nullptr, &timeout) > 0;
  }

 private:
  sigset_t signals_;
};

// Leases run out by themselves, so leaving at any moment loses no job.
void ExitAtTheLatestIn(absl::Duration time) {
  std::signal(SIGALRM, [](int /*signal*/) { _exit(0); });
  alarm(absl::ToInt64Seconds(time));
}

// The usual soft limit of 1,024 files is too few for a thousand connections.
void AllowManyConnections() {
  rlimit files = {};
  if (getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

int CannotStart(const std::string& what, const absl::Status& status) {
  Log(Severity::kError, "cannot start", {{"error", absl::StrCat(what, status.message())}});
  return absl::IsInvalidArgument(status) ? 2 : 1;
}

// Sets the port of `address`. Null if it cannot listen there.
std::unique_ptr<grpc::Server> StartGrpc(SchedulerService& service, Security& security,
                                        Address& address) {
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  service.AddTo(builder);
  // Or a second server would take a share of this one's connections without a word.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddListeningPort(address.ToString(), security.Credentials(), &address.port);
  return builder.BuildAndStart();
}

void SetServing(grpc::Server& server, bool serving) {
  for (const char* name : {"", "hydrosched.v1.Scheduler"}) {
    server.GetHealthCheckService()->SetServingStatus(name, serving);
  }
}

// gRPC's callback threads sleep for 100 ms after each second without work, and a call that comes
// then has to wait. A health check every so often keeps one of them awake.
void KeepAwake(grpc::Channel& own_server) {
  grpc::ClientContext context;
  context.set_deadline(absl::ToChronoTime(absl::Now() + kHousekeepingPeriod));
  const grpc::Slice empty;
  grpc::ByteBuffer answer;
  grpc::internal::BlockingUnaryCall(
      &own_server, {"/grpc.health.v1.Health/Check", grpc::internal::RpcMethod::NORMAL_RPC},
      &context, grpc::ByteBuffer(&empty, 1), &answer);
}

void Drain(SchedulerService& service, grpc::Server& server, const Telemetry& telemetry,
           absl::Duration grace, const StopSignals& signals) {
  Log(Severity::kInfo, "draining", {{"grace", absl::FormatDuration(grace)}});
  ExitAtTheLatestIn(grace + kTimeToClose);
  SetServing(server, false);
  const absl::Time end = absl::Now() + grace;
  service.Drain([&] { return absl::Now() >= end || signals.Await(absl::ZeroDuration()); });
  const absl::Time last_reply = absl::Now() + kTimeForLastReplies;
  while (telemetry.has_open_calls() && absl::Now() < last_reply)
    absl::SleepFor(absl::Milliseconds(5));
  server.Shutdown(std::chrono::system_clock::now() + kTimeForFarewell);
  Log(Severity::kInfo, "stopped");
}

}  // namespace

int Serve(const Config& config) {
  const StopSignals signals;
  StartLog(config.json_log, config.log_level);
  AllowManyConnections();
  Security security(config);
  if (const absl::Status loaded = security.Reload(); !loaded.ok()) return CannotStart("", loaded);
  const absl::StatusOr<std::unique_ptr<JobStore>> store = OpenStore(config.store);
  if (!store.ok()) return CannotStart("--store: ", store.status());

  Telemetry telemetry;
  std::atomic<bool> serving = false;
  const auto is_ready = [&] { return serving && telemetry.store_works(); };
  absl::StatusOr<std::unique_ptr<HttpEndpoint>> http = nullptr;
  if (config.http_listen) {
    http = HttpEndpoint::Start(*config.http_listen,
                               {[&] { return telemetry.MetricsPage(); }, is_ready});
    if (!http.ok()) return CannotStart("--http-listen: ", http.status());
  }
  SchedulerService service(**store, telemetry, config.jobs, [&security](const auto& context) {
    return security.Authenticate(context);
  });
  Address address = config.listen;
  const std::unique_ptr<grpc::Server> server = StartGrpc(service, security, address);
  if (!server) {
    return CannotStart(
        "--listen: ",
        absl::UnavailableError("cannot listen on " + config.listen.ToString() + "; is it in use?"));
  }

  serving = true;
  bool was_ready = is_ready();
  SetServing(*server, was_ready);
  Log(Severity::kInfo, "listening",
      {{"address", address.ToString()}, {"threads", absl::StrCat(config.jobs.cores)}});
  std::cout << "listening on " << address.ToString() << '\n';
  if (*http) std::cout << "http on " << config.http_listen->host << ':' << (*http)->port() << '\n';
  std::cout.flush();

  const std::shared_ptr<grpc::Channel> own_server = server->InProcessChannel({});
  for (int round = 1; !signals.Await(kHousekeepingPeriod); ++round) {
    KeepAwake(*own_server);
    if (was_ready != is_ready()) SetServing(*server, was_ready = !was_ready);
    if (round % 4 == 0) telemetry.OnReload(security.Reload().ok());
    // Each thread's arena would otherwise keep the peak of the largest job that it ever ran.
    if (round % 8 == 0) malloc_trim(0);
  }
  serving = false;
  Drain(service, *server, telemetry, config.grace, signals);
  return 0;
}

}  // namespace hydrosched
