#pragma once

#include "core/base/random.h"
#include "core/open/events.h"
#include "core/refine/deadlines.h"

namespace linecover {

// A change too large for annealing to make: hands runs of tours to other teams and days, where that
// shortens the mission. It may empty the last day, or open one more if those in use are overfull.
// Returns its effort, in moves.
int64_t TradeRuns(const SearchSpace& space, const Heat& heat, const Deadlines& deadlines,
                  Random& random, OpenMission& mission);

}  // namespace linecover
