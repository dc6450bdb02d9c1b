hydrosched_library(hydrosched_convert
  SOURCES convert.cc problem_from_proto.cc problem_to_proto.cc unknown_fields.cc
  PUBLIC hydrosched_messages hydrosched_model)

hydrosched_library(hydrosched_errors
  SOURCES errors.cc
  PUBLIC hydrosched_convert gRPC::grpc++
  PRIVATE hydrosched_error_details)
