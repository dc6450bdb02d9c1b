hydrosched_library(hydrosched_client_service
  SOURCES connection.cc interrupts.cc retries.cc streams.cc
  PUBLIC hydrosched_client_output hydrosched_embedded hydrosched_stubs absl::synchronization
  PRIVATE hydrosched_client_input hydrosched_errors absl::random_random
  PRECOMPILE <hydrosched/v1/scheduler.grpc.pb.h> <absl/strings/str_cat.h>)
