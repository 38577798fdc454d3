#pragma once

// The paper's three stages on a prepared problem, for teams that all work alike.

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/partition/outline.h"
#include "core/timeline/mission.h"
#include "core/transport/routing.h"

namespace linecover {

// Regions by the partitioning of `method`, each within range of its depot.
absl::StatusOr<std::vector<RegionOutline>> Partition(const Problem& problem, Method method,
                                                     const Context& context);

// Tours by the tour method of `method`, given to robots longest first. One job a region.
absl::StatusOr<std::vector<DraftRegion>> PlanRegions(const Problem& problem, Method method,
                                                     std::span<const RegionOutline> regions,
                                                     const Context& context);

// The teams' itineraries through `depots`, where their robots have these workloads.
absl::StatusOr<Assignment> RouteBetween(const Problem& problem, std::span<const Site> depots,
                                        std::span<const std::vector<Workload>> workloads,
                                        const Context& context);

// The number of regions that the teams share evenly and cover in one round of tours each.
// `postman` is the length of the shortest closed walk over all tasks, if that is known.
int RoundRegionCount(const Problem& problem, std::optional<Distance> postman);

}  // namespace linecover
