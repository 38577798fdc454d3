#pragma once

#include "absl/status/statusor.h"
#include "core/timeline/mission.h"
#include "core/tours/walk.h"

namespace linecover {

// Even tours over `tasks` for a team at `depot`, or the shortest if that is the objective. Each
// task must be within the team's range of the depot.
absl::StatusOr<DraftRegion> BuildRegion(const Problem& problem, int team, Site depot,
                                        std::span<const TaskId> tasks, const Context& context);

struct CutRegion {
  DraftRegion valid;
  // If that takes two rounds of tours: one round that would do once a search has shortened it. Some
  // of these are beyond the range.
  std::vector<DraftTour> stretched = {};
};

// The same from a walk that has nearly those tasks, which must be ascending.
CutRegion RegionOfWalk(const Problem& problem, int team, Site depot, const Walk& walk,
                       std::span<const TaskId> tasks, const Context& context);

struct Shape {
  int region_count = 1;  // There are more if the range demands it.
  bool at_base = false;  // Whether to put depots at the first team's base, in place of the medoids.
  uint64_t seed = 0;
  // If set, each team gets a share in place of `region_count`, with so many more regions than its
  // rounds of tours need.
  std::optional<int> extra_rounds = {};
  bool hurried = false;  // Whether only a start for a search is wanted, and no good valid mission.
};

struct Starts {
  Mission valid;
  Mission stretched;  // The better start for a search; see CutRegion.
};

absl::StatusOr<Starts> BuildStarts(const Problem& problem, const Shape& shape,
                                   const Context& context);

// A first mission with balanced regions, for any fleet.
absl::StatusOr<Mission> BuildFirstMission(const Problem& problem, const Shape& shape,
                                          const Context& context);

}  // namespace linecover
