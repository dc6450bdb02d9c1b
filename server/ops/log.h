// The server's log, on standard error.

#ifndef HYDROSCHED_SERVER_OPS_LOG_H_
#define HYDROSCHED_SERVER_OPS_LOG_H_

#include <string>
#include <utility>
#include <vector>

namespace hydrosched {

enum class Severity { kDebug, kInfo, kWarning, kError };

using LogFields = std::vector<std::pair<const char*, std::string>>;

// Call before any other thread starts. Also takes over the logs of gRPC and Protobuf.
void StartLog(bool json, const std::string& level);

// Writes one line, whatever the values hold. Fields with no value are left out.
void Log(Severity severity, const std::string& message, const LogFields& fields = {});

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_OPS_LOG_H_
