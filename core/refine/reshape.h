#pragma once

#include <optional>

#include "core/base/random.h"
#include "core/refine/search_space.h"

namespace linecover {

// How many regions around a change are open to the annealing that follows it.
inline constexpr int kReshapedRegions = 3;

// A change too large for annealing to make: moves one depot far, closes a region or opens one, and
// builds the tours of the regions concerned anew. All regions but those and their neighbours come
// back frozen. Returns nothing if the change that it drew is impossible.
std::optional<Mission> Reshape(const SearchSpace& space, Mission mission, Random& random,
                               const Context& context);

}  // namespace linecover
