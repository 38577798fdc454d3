#pragma once

#include <vector>

#include "core/base/random.h"
#include "core/refine/board.h"

namespace linecover {

// Divides the routes into up to `count` groups of neighbours, with about as many visits each. Stops
// stay whole if there are enough of them.
std::vector<std::vector<RouteRef>> GroupRoutes(const Atlas& atlas, const Mission& mission,
                                               int count, Random& random);

}  // namespace linecover
