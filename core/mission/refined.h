#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/mission/call.h"
#include "core/model/mission.h"

namespace linecover {

// The default method, on a prepared call: builds several first plans and searches from the best.
absl::StatusOr<Plan> PlanRefined(Call& call);

// Improves the tours of each stop by itself, leaving its edges and its depot as they are.
absl::Status RefineStops(Call& call, std::vector<Stop>& stops);

}  // namespace linecover
