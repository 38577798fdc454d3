#pragma once

#include "core/refine/search_space.h"

namespace linecover {

// Makes any mission valid for drop and collect. It shortens the tours that are over a limit, takes
// tours from the end of each day until it is on time, and adds tours for the tasks that none
// covers. Those that find no day are left out. No robot may be stranded.
Mission MendOpenTours(const SearchSpace& space, const Mission& mission, const Context& context);

}  // namespace linecover
