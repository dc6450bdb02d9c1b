// Lists a server's newest jobs, with the client stubs. usage: list_jobs [HOST:PORT]

#include <grpcpp/create_channel.h>

#include <chrono>
#include <cstdio>

#include "hydrosched/v1/scheduler.grpc.pb.h"

int main(int argc, char** argv) {
  const auto stub = hydrosched::v1::Scheduler::NewStub(grpc::CreateChannel(
      argc > 1 ? argv[1] : "localhost:50051", grpc::InsecureChannelCredentials()));
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + std::chrono::seconds(30));
  hydrosched::v1::ListJobsResponse list;
  if (const grpc::Status status = stub->ListJobs(&context, {}, &list); !status.ok()) {
    std::fprintf(stderr, "%s\n", status.error_message().c_str());
    return 1;
  }
  for (const hydrosched::v1::Job& job : list.jobs()) {
    std::printf("%s %s\n", job.id().c_str(), hydrosched::v1::Job::State_Name(job.state()).c_str());
  }
}
