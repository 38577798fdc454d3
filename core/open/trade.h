#pragma once

#include "core/open/events.h"

namespace linecover {

// A change too large for annealing to make: hands whole runs of tours, which begin and end with all
// robots on board, to other teams and days where that shortens the mission. Days before `last_day`
// may last the share `aim` of their length. Returns its effort, in moves.
int64_t TradeRuns(const SearchSpace& space, int last_day, double aim, OpenMission& mission);

}  // namespace linecover
