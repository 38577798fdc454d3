#pragma once

// Errors name the path and the cause.

#include <string>

#include "absl/status/statusor.h"

namespace linecover::cli {

// A file that must be UTF-8, without its byte-order mark.
absl::StatusOr<std::string> ReadText(const std::string& path);

// Whether a file can be expected to be written, so that a mistake shows before the work is done.
absl::Status CheckWritable(const std::string& path);

}  // namespace linecover::cli
