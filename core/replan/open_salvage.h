#pragma once

// As salvage.h, with drop and collect: a robot that is out can be fetched from any stop.

#include <utility>
#include <vector>

#include "core/model/plan.h"
#include "core/open/events.h"

namespace linecover {

// The robots that cannot get to any stop of their team, by team and number.
std::vector<std::pair<int, int>> FindOutOfReach(const Problem& problem);

// The old stops in their order, with as much of the old tours as is needed and within range. It may
// lack tasks, and be late. No robot may be stranded.
Mission SalvageOpen(const SearchSpace& space, const Plan& rest);

}  // namespace linecover
