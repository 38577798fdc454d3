#pragma once

#include "absl/status/statusor.h"
#include "core/timeline/mission.h"

namespace linecover {

// Even tours over `tasks` for a team at `depot`, or the shortest if that is the objective. Each
// task must be within the team's range of the depot.
absl::StatusOr<DraftRegion> BuildRegion(const Problem& problem, int team, Site depot,
                                        std::span<const TaskId> tasks, const Context& context);

struct Shape {
  int region_count = 1;  // There are more if the range demands it.
  bool at_base = false;  // Whether to put depots at the first team's base, in place of the medoids.
  uint64_t seed = 0;
};

// A first mission with balanced regions, for any fleet.
absl::StatusOr<Mission> BuildFirstMission(const Problem& problem, const Shape& shape,
                                          const Context& context);

}  // namespace linecover
