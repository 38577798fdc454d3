#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "core/timeline/mission.h"
#include "core/transport/routing.h"

namespace linecover {

// Puts a team's regions in an order that can be driven, changing it as little as that takes, and
// measures the drives: with `drive(from, to)`, or else by a search for each.
void ConnectRegions(const Problem& problem, int team, absl::FunctionRef<Distance(Node, Node)> drive,
                    DraftItinerary& itinerary);
void ConnectRegions(const Problem& problem, int team, DraftItinerary& itinerary);

// Likewise for every team, with one search for all that start or end at one place.
void ConnectRegions(const Problem& problem, Mission& mission, const Context& context);

}  // namespace linecover
