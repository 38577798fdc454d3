#pragma once

#include <vector>

#include "core/refine/allowance.h"
#include "core/refine/atlas.h"
#include "core/refine/incumbent.h"
#include "core/refine/start.h"

namespace linecover {

// Improves `best` until the allowance is used, `context` stops, it is proven, or it has long
// stopped improving; returns true in that last case. It starts from `start`, and from missions of
// the other `shapes` as far as the allowance lets it try them.
bool Search(const Atlas& atlas, const Mission& start, const std::vector<Shape>& shapes,
            Allowance allowance, uint64_t seed, Incumbent& best, const Context& context);

// How many searches run side by side. A count of moves has to give the same result on any machine.
int LanesFor(Allowance allowance, const Context& context);

}  // namespace linecover
