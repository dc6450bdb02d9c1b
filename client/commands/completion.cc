#include "client/commands/completion.h"

#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "client/text/unicode.h"

namespace hydrosched::client {
namespace {

constexpr char kBashScript[] = R"sh(_hydrosched() {
  local word=${COMP_WORDS[COMP_CWORD]} command= flags= commands= offers= i
  for ((i = 1; i < COMP_CWORD; i++)); do
    case $command/${COMP_WORDS[i]} in
      @PATHS@) command=$command/${COMP_WORDS[i]} ;;
    esac
  done
  case $command in
@COMMANDS@  esac
  case ${COMP_WORDS[COMP_CWORD-1]} in
@CHOICES@    completion) offers="bash zsh fish" ;;
    *) if [[ $word == -* ]]; then offers=$flags; else offers=$commands; fi ;;
  esac
  COMPREPLY=($(compgen -W "$offers" -- "$word"))
}
complete -o default -F _hydrosched hydrosched
)sh";

std::string LastWord(const CommandWords& command) {
  return command.path.substr(command.path.rfind('/') + 1);
}

std::string InnerNames(const CommandWords& command) {
  return absl::StrJoin(command.commands, " ", [](std::string* out, const CommandWords& inner) {
    *out += LastWord(inner);
  });
}

void Flatten(const CommandWords& command, std::vector<const CommandWords*>& all) {
  all.push_back(&command);
  for (const CommandWords& inner : command.commands) Flatten(inner, all);
}

std::string BashScript(const std::vector<const CommandWords*>& commands) {
  std::vector<std::string> paths;
  std::map<std::string, std::string> choices;
  std::string command_cases, choice_cases;
  for (const CommandWords* command : commands) {
    if (!command->path.empty()) paths.push_back(command->path);
    std::vector<std::string> names;
    for (const FlagWords& flag : command->flags) {
      names.push_back(flag.name);
      if (!flag.choices.empty()) choices[flag.name] = absl::StrJoin(flag.choices, " ");
    }
    absl::StrAppend(&command_cases, "    \"", command->path, "\") flags=\"",
                    absl::StrJoin(names, " "), "\" commands=\"", InnerNames(*command), "\" ;;\n");
  }
  for (const auto& [flag, words] : choices) {
    absl::StrAppend(&choice_cases, "    ", flag, ") offers=\"", words, "\" ;;\n");
  }
  return absl::StrReplaceAll(kBashScript, {{"@PATHS@", absl::StrJoin(paths, "|")},
                                           {"@COMMANDS@", command_cases},
                                           {"@CHOICES@", choice_cases}});
}

std::string FishScript(const std::vector<const CommandWords*>& commands) {
  std::string script;
  for (const CommandWords* command : commands) {
    std::string condition = command->path.empty()
                                ? "__fish_use_subcommand"
                                : "__fish_seen_subcommand_from " + LastWord(*command);
    if (!command->commands.empty()) {
      absl::StrAppend(&condition, "; and not __fish_seen_subcommand_from ", InnerNames(*command));
    }
    const std::string start = absl::StrCat("complete -c hydrosched -n '", condition, "'");
    if (!command->commands.empty()) {
      absl::StrAppend(&script, start, " -f -a '", InnerNames(*command), "'\n");
    }
    for (const FlagWords& flag : command->flags) {
      absl::StrAppend(&script, start, " -l ", flag.name.substr(2), " -d \"", flag.help, "\"");
      if (!flag.choices.empty()) {
        absl::StrAppend(&script, " -x -a '", absl::StrJoin(flag.choices, " "), "'");
      }
      script += '\n';
    }
  }
  return script;
}

}  // namespace

absl::StatusOr<std::string> CompletionScript(const std::string& shell,
                                             const CommandWords& program) {
  std::vector<const CommandWords*> commands;
  Flatten(program, commands);
  if (shell == "bash") return BashScript(commands);
  if (shell == "zsh") return "autoload -U +X bashcompinit && bashcompinit\n" + BashScript(commands);
  if (shell == "fish") return FishScript(commands);
  return absl::InvalidArgumentError(
      absl::StrCat("SHELL: is ", Quoted(shell), "; needs bash, zsh or fish"));
}

}  // namespace hydrosched::client
