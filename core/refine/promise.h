#pragma once

#include "core/refine/incumbent.h"

namespace linecover {

// What a long run might make of a short one's result, in the objective's terms. It is lenient about
// what a longer run mends: uneven teams, and tours that only just overflow into a further round.
// Infinite for no result.
double Promise(const Problem& problem, const Incumbent& result);

}  // namespace linecover
