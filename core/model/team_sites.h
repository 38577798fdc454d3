#pragma once

#include "absl/status/status.h"
#include "core/model/problem.h"

namespace linecover {

// Fills in the problem's team sites and depot ranges, choosing the default base if a team needs it.
absl::Status PlaceTeams(Problem& problem, const Context& context);

// The vertex nearest to `base` in the transport zone that has the most work: in a straight line if
// the network has coordinates, and else along the streets.
VertexIndex NearestInMainZone(const Problem& problem, Site base);

}  // namespace linecover
