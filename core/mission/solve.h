#pragma once

#include "core/mission/call.h"

namespace linecover {

// In a re-plan, a plan that changes more has to be better by this share to be preferred.
inline constexpr double kWorthAChange = 0.01;

// The default method, on a prepared call: a first mission, and one search from it. A re-plan gives
// the `rest` of its old plan, with no robot stranded, and a job that is resumed finds its last plan
// in the call's context. Those, or the routes that the call keeps, only supply the start.
// `reshares` says that the teams are no longer what that plan was made for.
absl::StatusOr<Plan> Solve(PlannerCall& call, const Plan* rest = nullptr, bool reshares = false);

// Improves the tours of each region by itself, leaving its edges and its depot as they are.
void RefineRegions(PlannerCall& call, std::vector<DraftRegion>& regions);

}  // namespace linecover
