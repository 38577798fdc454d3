#pragma once

#include "core/open/events.h"
#include "core/refine/search_space.h"

namespace linecover {

// Makes any mission valid for drop and collect. It shortens the tours that are over a limit, takes
// tours from the end of each day until it is on time, and adds tours for the tasks that none
// covers. Those that find no day are left out. No robot may be stranded.
Mission MendOpenTours(const SearchSpace& space, const Mission& mission, const Context& context);

// About where in its events a team drops the tours that are over a limit, or wait too long.
std::vector<int> FindTroubles(const SearchSpace& space, int team, const EventList& list);

}  // namespace linecover
