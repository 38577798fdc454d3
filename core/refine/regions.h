#pragma once

// From a share of the work to regions with closed tours.

#include "absl/status/statusor.h"
#include "core/refine/shares.h"

namespace linecover {

// Even tours over `tasks` for a team at `depot`, or the shortest if that is the objective. Each
// task must be within the team's range of the depot.
absl::StatusOr<DraftRegion> BuildRegion(const SearchSpace& space, int team, Site depot,
                                        std::span<const TaskId> tasks, const Context& context);

// How a share is cut into regions. Fixed depots each take what lies nearest instead.
enum class Cut {
  kWalk,     // One postman walk is cut into closed walks, which adds no travel.
  kStreets,  // The streets are cut, and each part gets a walk. Better where tours share a long way
             // out.
  kAtBase,   // One region, with its depot at the team's base.
};

struct Cutting {
  Cut cut = Cut::kWalk;
  int extra_regions = 0;  // Beside as many as it takes rounds of tours.
  bool searched = false;  // Whether a search follows, which makes up for cuts of less care.
  bool hurried = false;   // Whether only the rough regions are wanted.
};

struct ShareRegions {
  // With the team that covers each, which is the share's unless that one cannot.
  using List = std::vector<std::pair<int, DraftRegion>>;

  List valid;
  // The better start for a search. Where the tours only just need a second round, it has one round
  // of tours that are beyond the range.
  List rough;

  void Add(ShareRegions other);
};

// Regions for the `wanted` tasks of a share. `works` counts only those. `count`, unless it is zero,
// is how many regions were asked for. There are more where the range needs them.
absl::StatusOr<ShareRegions> RegionsOf(const SearchSpace& space, const Share& share,
                                       const std::vector<bool>& wanted, const Works& works,
                                       const Cutting& cutting, int count, uint64_t seed,
                                       const Context& context);

}  // namespace linecover
