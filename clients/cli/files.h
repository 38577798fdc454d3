#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "linecover/v1/graph.pb.h"

namespace linecover::cli {

// A file's bytes, named by the last part of its path. Errors name the path and the cause.
absl::StatusOr<v1::File> ReadFile(const std::string& path);

// A file that must be UTF-8, without its byte-order mark.
absl::StatusOr<std::string> ReadText(const std::string& path);

// Whether WriteFile can be expected to work, so that a mistake shows before the work is done.
absl::Status CheckWritable(const std::string& path);

// Replaces a regular file in one step, so that a failure leaves the old one as it was.
absl::Status WriteFile(const std::string& path, const std::string& bytes);

bool IsUtf8(const std::string& text);

// `status`, with `place` and a colon before its message.
absl::Status At(const std::string& place, const absl::Status& status);

}  // namespace linecover::cli
