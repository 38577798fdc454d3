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

// `error`, with another message.
inline absl::Status Reworded(const absl::Status& error, const std::string& message) {
  absl::Status reworded(error.code(), message);
  error.ForEachPayload(
      [&](absl::string_view key, const absl::Cord& payload) { reworded.SetPayload(key, payload); });
  return reworded;
}

// `error`, with `place` and a colon before its message.
inline absl::Status At(const std::string& place, const absl::Status& error) {
  return Reworded(error, absl::StrCat(place, ": ", error.message()));
}

}  // namespace linecover::cli
