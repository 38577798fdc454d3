#pragma once

#include "absl/status/statusor.h"
#include "clients/cli/commands/commands.h"

namespace linecover::cli {

// Has the server check `request`, and plans nothing.
absl::StatusOr<v1::Review> Review(const v1::PlanMissionRequest& request, const Invocation& run);

// INVALID_ARGUMENT with a line for each fault, or OK if there is none.
absl::Status RefuseFaults(const v1::Review& review);

}  // namespace linecover::cli
