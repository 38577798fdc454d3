#pragma once

// Flags as plain data, so that only command_line.cc needs the parsing library.

#include <functional>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace linecover::cli {

struct Flag {
  std::string name;        // With its dashes. Without any, it is a required positional argument.
  std::string value_name;  // Such as "N". Empty for a switch, whose value is then "true".
  std::string help;
  // Called for each use. An error's message gives the cause; the parser adds the flag's name.
  std::function<absl::Status(const std::string& value)> apply;
  bool repeatable = false;
};

using Flags = std::vector<Flag>;

}  // namespace linecover::cli
