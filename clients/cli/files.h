#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "linecover/v1/graph.pb.h"

namespace linecover::cli {

// A file's bytes, named by the last part of its path. Errors name the path and the cause.
absl::StatusOr<v1::File> ReadFile(const std::string& path);

}  // namespace linecover::cli
