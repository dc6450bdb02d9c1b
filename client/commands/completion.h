// Shell completion, generated from the grammar so that the two cannot differ.

#ifndef HYDROSCHED_CLIENT_COMMANDS_COMPLETION_H_
#define HYDROSCHED_CLIENT_COMMANDS_COMPLETION_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace hydrosched::client {

struct FlagWords {
  std::string name;
  std::string help;
  std::vector<std::string> choices;
};

struct CommandWords {
  // "" for the program, "/jobs", "/jobs/submit".
  std::string path;
  std::vector<FlagWords> flags;
  std::vector<CommandWords> commands;
};

// For bash, zsh or fish.
absl::StatusOr<std::string> CompletionScript(const std::string& shell, const CommandWords& program);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_COMMANDS_COMPLETION_H_
