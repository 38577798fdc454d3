#pragma once

#include "core/refine/search_space.h"

namespace linecover {

// Makes a mission of closed tours keep to the shift. Each team's day keeps what fits of its
// regions, in their order, and the last of them is cut. The rest fills the last day with work and
// those after it. The problem must have at least two days. What finds no day is left out.
Mission FitDays(const SearchSpace& space, Mission mission);

}  // namespace linecover
