#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "clients/cli/flag.h"

namespace linecover::cli {

// Flags under one heading of the help.
using FlagGroup = std::pair<std::string, Flags>;

struct Command {
  std::string name;  // One word, or the name of an earlier command and a word.
  std::string help;
  std::vector<FlagGroup> flags;
  std::function<absl::Status()> run;  // Unset for a command that only holds others.
};

// Applies the flags of the command that `argv` names, and runs it. Errors go to standard error.
// Returns the exit code: 0, 1 if the command failed, or 2 if the command line is wrong.
int RunCommandLine(const std::vector<Command>& commands, int argc, char** argv);

}  // namespace linecover::cli
