#pragma once

#include <optional>

#include "core/refine/search_space.h"

namespace linecover {

// Makes a mission of closed tours keep to the shift. Each team's day keeps what fits of its
// regions, in their order, and the last of them is cut. The rest fills the last day with work and
// those after it. `mission` may have fewer days than the problem, which must have at least two.
// Nothing if those are too few.
std::optional<Mission> FitDays(const SearchSpace& space, Mission mission);

}  // namespace linecover
