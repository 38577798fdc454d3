#pragma once

// Flags as plain data, so that only command_line.cc needs the parsing library.

#include <functional>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace linecover::cli {

struct Flag {
  std::string
      name;  // With its dashes, and any alias after a comma. Without dashes, it is an argument.
  std::string value_name;  // Such as "N". Empty for a switch, whose value is then "true".
  std::string help;
  // Called for each use. An error's message gives the cause; the parser adds the flag's name.
  std::function<absl::Status(const std::string& value)> apply;
  bool repeatable = false;
};

using Flags = std::vector<Flag>;

// Each of these writes to `target`, which must outlive the flag.

Flag TextFlag(const char* name, const char* value_name, const char* help, std::string& target);
Flag Switch(const char* name, const char* help, bool& target);

// `flags`, each of which also sets `target` when it is used.
Flags NotingUse(Flags flags, bool& target);

}  // namespace linecover::cli
