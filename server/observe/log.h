#pragma once

// The server's log: a JSON object on each line of standard error.

#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/status.h"

namespace linecover {

enum class Level { kDebug, kInfo, kWarning, kError };

using LogFields = std::vector<std::pair<const char*, std::variant<std::string, double>>>;

// Also takes over what gRPC and Protocol Buffers log. `level` is debug, info, warning, error or
// off.
absl::Status StartLog(const std::string& level);

// Any text is safe here, and is cut at 1,000 bytes. Fields of empty text are left out.
void Log(Level level, const std::string& message, const LogFields& fields = {});

}  // namespace linecover
