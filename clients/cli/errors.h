#pragma once

// How failures are worded, and the exit codes that they lead to.

#include <string>

#include "absl/status/status.h"
#include "absl/strings/cord.h"
#include "absl/strings/str_cat.h"

namespace linecover::cli {

enum ExitCode {
  kSuccess = 0,
  kFailed = 1,
  kWrongCommandLine = 2,
  kNoServer = 3,  // It is down, busy or too slow, so a later try may work.
  kNotAllowed = 4,
};

inline constexpr char kUsagePayload[] = "linecover/usage";

// The flags do not go together, whatever the files and the server hold.
inline absl::Status UsageError(const std::string& message) {
  absl::Status error = absl::InvalidArgumentError(message);
  error.SetPayload(kUsagePayload, absl::Cord());
  return error;
}

// `error`, with `place` and a colon before its message.
inline absl::Status At(const std::string& place, const absl::Status& error) {
  absl::Status placed(error.code(), absl::StrCat(place, ": ", error.message()));
  error.ForEachPayload(
      [&](absl::string_view key, const absl::Cord& payload) { placed.SetPayload(key, payload); });
  return placed;
}

}  // namespace linecover::cli
