#pragma once

// Brute force on tiny networks, for what the validation cannot know: whether a plan, or a way to
// cover an edge, exists. It keeps clear of turn rules, so what it finds exists for certain.

#include "core/mission/planner.h"

namespace linecover {

// Whether `status` refuses the request's depots, and no team is found to drive to them and back.
bool IsFairRefusal(const SharedNetwork& network, const Request& request,
                   const absl::Status& status);

// The edges that a plan skips with a reason that does not hold, or though a team could cover them
// by one closed tour, each as "edge: reason".
std::vector<std::string> NeedlessSkips(const Plan& plan);

}  // namespace linecover
