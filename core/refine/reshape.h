#pragma once

#include <optional>

#include "core/base/random.h"
#include "core/refine/atlas.h"

namespace linecover {

// How many stops around a change are open to the annealing that follows it.
inline constexpr int kReshapedStops = 3;

// A change too large for annealing to make: moves one depot far, closes a stop or opens one, and
// builds the tours of the stops concerned anew. All stops but those and their neighbours come back
// frozen. Returns nothing if the change that it drew is impossible.
std::optional<Mission> Reshape(const Atlas& atlas, Mission mission, Random& random,
                               const Context& context);

}  // namespace linecover
