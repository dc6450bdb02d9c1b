hydrosched_library(hydrosched_model
  SOURCES
    asset_validation.cc audit.cc breach.cc curve_ranges.cc curves.cc evident_violations.cc
    faults.cc field_checker.cc interval_limits.cc problem_validation.cc request_validation.cc
    river_flow.cc warnings.cc
  PUBLIC absl::status absl::statusor absl::strings absl::time
  PRIVATE absl::str_format)
