#pragma once

#include "absl/status/statusor.h"
#include "core/timeline/mission.h"

namespace linecover {

// In a job of routes: what no plan that makes the same passes as `mission` can beat.
absl::StatusOr<Bounds> BoundRoutes(const Problem& problem, const Mission& mission,
                                   const Context& context);

}  // namespace linecover
