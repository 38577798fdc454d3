#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "absl/status/status.h"

namespace linecover {

// An error as gRPC carries it.
struct WireStatus {
  std::string message;
  std::string details;  // A google.rpc.Status with one of the standard details, or empty.
};

// RESOURCE_EXHAUSTED that a retry after `delay` may mend.
absl::Status BusyError(const std::string& message, std::chrono::milliseconds delay);
// That delay; nothing for any other status.
std::optional<std::chrono::milliseconds> RetryDelayOf(const absl::Status& status);

// RESOURCE_EXHAUSTED with a QuotaFailure about `subject`.
absl::Status QuotaError(const std::string& subject, const std::string& description);

// Clients drop a status of over 8 KB, once encoded. This one always fits: it holds as many faults
// as it can, and says how many more there are.
WireStatus ToWire(const absl::Status& status);

}  // namespace linecover
