// The grammar of the command line, with its help.

#ifndef HYDROSCHED_CLIENT_COMMANDS_COMMAND_LINE_H_
#define HYDROSCHED_CLIENT_COMMANDS_COMMAND_LINE_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "client/commands/flags.h"

namespace hydrosched::client {

struct CommandLine {
  Flags flags;
  // Set when there is only this to print: the help, the version or a completion script.
  std::optional<std::string> reply;
};

// Also reads the HYDROSCHED_ variables, for flags that are not given.
absl::StatusOr<CommandLine> ParseCommandLine(int argc, const char* const* argv);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_COMMANDS_COMMAND_LINE_H_
