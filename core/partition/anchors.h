#pragma once

#include <vector>

#include "core/partition/outline.h"

namespace linecover {

// Adds `strays` to regions whose depots reach them within `range`, and returns those that are
// left.
//
// A stray is typically a piece of motorway: a tour over it has to go on to the next exit and come
// back, so only depots near that loop can serve it. A region of its own would keep a whole team
// waiting for one robot. So, the longest loop first, a stray goes to a depot that reaches it, or
// else anchors the region whose depot has the least way to move. Only then does it get a new one.
LinkIds AnchorStrays(const Problem& problem, LinkIds strays, Energy range,
                     std::vector<RegionOutline>& regions, const Context& context);

}  // namespace linecover
