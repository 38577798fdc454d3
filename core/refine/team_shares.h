#pragma once

#include "core/refine/first_mission.h"

namespace linecover {

// Whether it does not matter which team works where: all that have robots start and end alike.
bool CanShareOut(const Problem& problem);

// A first mission in which each team has one compact share of the work, so sized that all are done
// together, cut into regions that one round of its tours can cover. A team whose range is of no
// help stays idle. Needs CanShareOut.
absl::StatusOr<Starts> ShareOut(const Problem& problem, const Shape& shape, const Context& context);

}  // namespace linecover
