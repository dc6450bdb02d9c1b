find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(prometheus-cpp REQUIRED)
find_package(spdlog REQUIRED)

# CivetWeb is the HTTP server of prometheus-cpp, whose own wrapper can serve no probes.
hydrosched_library(hydrosched_ops
  SOURCES config.cc http_endpoint.cc log.cc security.cc serve.cc telemetry.cc tokens.cc
          watched_files.cc
  PUBLIC hydrosched_api
  PRIVATE hydrosched_sql_store civetweb::civetweb CLI11::CLI11 gRPC::grpc++_reflection
          nlohmann_json::nlohmann_json OpenSSL::Crypto prometheus-cpp::core spdlog::spdlog)
target_compile_definitions(hydrosched_ops PRIVATE HYDROSCHED_VERSION="${PROJECT_VERSION}")
