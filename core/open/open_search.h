#pragma once

#include <vector>

#include "core/open/events.h"
#include "core/open/open_space.h"
#include "core/refine/allowance.h"
#include "core/refine/incumbent.h"

namespace linecover {

// As Search, for open tours. It starts from the best of `starts`, of which there must be one, and
// of sweeps of its own, as far as the allowance lets it try them.
bool SearchOpen(const OpenSpace& space, const std::vector<OpenMission>& starts, Allowance allowance,
                uint64_t seed, Incumbent& best, const Context& context);

}  // namespace linecover
