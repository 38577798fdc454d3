#pragma once

#include <string>

#include "absl/status/status.h"

namespace linecover {

// An error as gRPC carries it.
struct WireStatus {
  std::string message;
  std::string details;  // A google.rpc.Status with a BadRequest; empty if there are no faults.
};

// Clients drop a status of over 8 KB, once encoded. This one always fits: it holds as many faults
// as it can, and says how many more there are.
WireStatus ToWire(const absl::Status& status);

}  // namespace linecover
