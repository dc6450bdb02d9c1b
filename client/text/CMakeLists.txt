find_package(ICU REQUIRED COMPONENTS uc)

hydrosched_library(hydrosched_client_text
  SOURCES numbers.cc suggestion.cc time_zones.cc unicode.cc
  PUBLIC absl::statusor absl::strings absl::str_format absl::time ICU::uc)
