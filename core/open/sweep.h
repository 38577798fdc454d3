#pragma once

#include "core/open/events.h"
#include "core/refine/shares.h"

namespace linecover {

// From a share of the work to open tours, as a start for the search. It cuts the `wanted` tasks
// into tours that use about `fill` of the range, and drops them along one drive after those that
// the team's itinerary has, collecting a robot whenever it has none left. Robots may wait too long,
// and the day may end late. What the team cannot do is left out.
void Sweep(const SearchSpace& space, const Share& share, const std::vector<bool>& wanted,
           const Works& works, double fill, uint64_t seed, DraftItinerary& itinerary,
           const Context& context);

}  // namespace linecover
