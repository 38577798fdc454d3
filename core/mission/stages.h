#pragma once

// The paper's three stages on a prepared problem, for teams that all work alike.

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/mission.h"
#include "core/partition/district.h"
#include "core/transport/routing.h"

namespace linecover {

// Regions by the partitioning of `method`, each within range of its depot.
absl::StatusOr<std::vector<District>> Partition(const Problem& problem, Method method,
                                                const Context& context);

// Tours by the tour method of `method`, given to robots longest first. One job a region.
absl::StatusOr<std::vector<Stop>> PlanStops(const Problem& problem, Method method,
                                            std::span<const District> districts,
                                            const Context& context);

// The teams' routes between `depots`, where each takes the given seconds.
absl::StatusOr<Orders> RouteBetween(const Problem& problem, std::span<const Site> depots,
                                    std::span<const double> stays_s, const Context& context);

// The number of regions that the teams share evenly and cover in one round of tours each.
// `postman` is the length of the shortest closed walk over all tasks, if that is known.
int RoundRegionCount(const Problem& problem, std::optional<Length> postman);

}  // namespace linecover
