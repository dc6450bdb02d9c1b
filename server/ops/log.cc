#include "server/ops/log.h"

#include <grpc/support/log.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "google/protobuf/stubs/logging.h"

namespace hydrosched {
namespace {

struct LogTarget {
  spdlog::logger logger{"", std::make_shared<spdlog::sinks::stderr_sink_mt>()};
  bool json = false;
};

// Never destroyed, as gRPC's threads may log while the process exits.
LogTarget& TheLog() {
  static LogTarget& target = *new LogTarget;
  return target;
}

// In ASCII, so that no character can pass for a new line or a terminal's command.
std::string Quoted(const std::string& text) {
  return nlohmann::json(text).dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
}

std::string QuotedIfNeeded(const std::string& text) {
  for (const char c : text) {
    if (!absl::ascii_isgraph(c) || c == '"' || c == '=' || c == '\\') return Quoted(text);
  }
  return text;
}

void LogForGrpc(gpr_log_func_args* entry) {
  const Severity severity =
      entry->severity == GPR_LOG_SEVERITY_ERROR ? Severity::kWarning : Severity::kDebug;
  Log(severity, "grpc", {{"detail", entry->message}});
}

void LogForProtobuf(google::protobuf::LogLevel /*level*/, const char* /*file*/, int /*line*/,
                    const std::string& message) {
  Log(Severity::kWarning, "protobuf", {{"detail", message}});
}

}  // namespace

void StartLog(bool json, const std::string& level) {
  LogTarget& target = TheLog();
  target.json = json;
  target.logger.set_pattern(
      json ? R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l",%v})" : "%Y-%m-%dT%H:%M:%S.%eZ %l %v",
      spdlog::pattern_time_type::utc);
  target.logger.set_level(spdlog::level::from_str(level));
  gpr_set_log_function(LogForGrpc);
  google::protobuf::SetLogHandler(LogForProtobuf);
}

void Log(Severity severity, const std::string& message, const LogFields& fields) {
  constexpr spdlog::level::level_enum kLevels[] = {spdlog::level::debug, spdlog::level::info,
                                                   spdlog::level::warn, spdlog::level::err};
  const spdlog::level::level_enum level = kLevels[static_cast<int>(severity)];
  LogTarget& target = TheLog();
  if (!target.logger.should_log(level)) return;
  std::string line = target.json ? "\"message\":" + Quoted(message) : message;
  for (const auto& [name, value] : fields) {
    if (value.empty()) continue;
    if (target.json) {
      absl::StrAppend(&line, ",\"", name, "\":", Quoted(value));
    } else {
      absl::StrAppend(&line, " ", name, "=", QuotedIfNeeded(value));
    }
  }
  target.logger.log(level, spdlog::string_view_t(line));
}

}  // namespace hydrosched
