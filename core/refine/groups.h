#pragma once

#include <vector>

#include "core/base/random.h"
#include "core/refine/tour_table.h"

namespace linecover {

// Divides the tours into up to `count` groups of neighbours, with about as many visits each.
// Regions stay whole if there are enough of them.
std::vector<std::vector<TourRef>> GroupTours(const SearchSpace& space, const Mission& mission,
                                             int count, Random& random);

}  // namespace linecover
