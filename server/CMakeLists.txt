find_package(Protobuf REQUIRED)
find_package(gRPC CONFIG REQUIRED)

add_subdirectory(api)

hydrosched_library(hydrosched_embedded
  SOURCES embedded.cc
  PUBLIC hydrosched_stubs)
