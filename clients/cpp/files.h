#pragma once

// Files on their way to and from the server. Errors name the path and the cause.

#include <string>

#include "absl/status/statusor.h"
#include "linecover/v1/graph.pb.h"

namespace linecover {

// A file's bytes, named by the last part of its path, for Client::UploadGraph.
absl::StatusOr<v1::File> ReadForUpload(const std::string& path);

// Replaces a regular file in one step, so that a failure leaves the old one as it was.
absl::Status SaveExport(const std::string& path, const std::string& bytes);

}  // namespace linecover
