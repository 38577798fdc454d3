#pragma once

#include "absl/status/statusor.h"
#include "core/timeline/mission.h"

namespace linecover {

// In a job of routes: what no plan that covers just those tasks can beat.
absl::StatusOr<Bounds> BoundRoutes(const Problem& problem, const std::vector<bool>& covered,
                                   const Context& context);

}  // namespace linecover
