#pragma once

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/timeline/mission.h"

namespace linecover {

// Shortens one team's way through its regions by reversing runs and moving single stops, a few
// dozen places at most. `drive` is never asked for the way to no finish. It leaves the drives to be
// measured, and returns the changes that it tried. O(regions).
int64_t ShortenOrder(const TeamSites& ends, absl::FunctionRef<Distance(Site, Site)> drive,
                     std::vector<DraftRegion>& regions);

// An estimate of a drive that takes no search.
Distance StraightDrive(const Problem& problem, Site from, Site to);
}  // namespace linecover
