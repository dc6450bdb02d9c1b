find_package(PkgConfig REQUIRED)
pkg_check_modules(yaml REQUIRED IMPORTED_TARGET yaml-0.1)

hydrosched_library(hydrosched_client_input
  SOURCES
    document.cc field_names.cc json_parser.cc message_file.cc message_reader.cc scalars.cc
    text_file.cc text_format_parser.cc yaml_parser.cc
  PUBLIC hydrosched_client_text hydrosched_messages
  PRIVATE absl::cleanup absl::flat_hash_map absl::flat_hash_set PkgConfig::yaml)

add_subdirectory(series)
