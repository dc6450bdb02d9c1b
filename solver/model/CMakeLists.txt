hydrosched_library(hydrosched_model
  SOURCES curves.cc
  PUBLIC absl::status absl::statusor absl::strings absl::time)
