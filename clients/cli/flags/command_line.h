#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "clients/cli/errors.h"
#include "clients/cli/flags/flag.h"

namespace linecover::cli {

// Flags under one heading of the help.
using FlagGroup = std::pair<std::string, Flags>;

struct Command {
  std::string name;  // One word, or the name of an earlier command and a word.
  std::string help;
  std::vector<std::string> examples;  // Each is what follows the program's name.
  std::vector<FlagGroup> flags;
  std::function<ExitCode()> run;  // Unset for a command that only holds others.
};

// Applies the flags of the command that `argv` names, and runs it; or prints help, or what is wrong
// with the command line. `epilogue` ends the program's own help.
ExitCode RunCommandLine(const std::vector<Command>& commands, const std::string& epilogue, int argc,
                        char** argv);

}  // namespace linecover::cli
