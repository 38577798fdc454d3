#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/mission/call.h"
#include "core/refine/first_mission.h"
#include "core/timeline/mission.h"

namespace linecover {

// The default method, on a prepared call: builds a few first plans, and searches from them.
absl::StatusOr<Plan> PlanRefined(PlannerCall& call);

// Improves the tours of each region by itself, leaving its edges and its depot as they are.
void RefineRegions(PlannerCall& call, std::vector<DraftRegion>& regions);

// The first missions worth trying, the likeliest first.
std::vector<Shape> ShapesFor(const Problem& problem, std::optional<Distance> postman,
                             bool by_shares = false);

// The time limit of a request that sets none.
double DefaultSeconds(const Problem& problem);

}  // namespace linecover
