#pragma once

#include <vector>

#include "core/refine/allowance.h"
#include "core/refine/first_mission.h"
#include "core/refine/incumbent.h"
#include "core/refine/search_space.h"

namespace linecover {

using MissionBuilder = absl::FunctionRef<absl::StatusOr<Mission>(const Shape&, const Context&)>;

// Improves `best` until the allowance is used, `context` stops, it is proven, or it has long
// stopped improving; returns true in that last case. It starts from `start`, and from missions of
// the other `shapes`, which `build` makes, as far as the allowance lets it try them.
bool Search(const SearchSpace& space, const Mission& start, const std::vector<Shape>& shapes,
            MissionBuilder build, Allowance allowance, uint64_t seed, Incumbent& best,
            const Context& context);

// How many searches run side by side. A count of moves has to give the same result on any machine.
int WorkersFor(Allowance allowance, const Context& context);

}  // namespace linecover
