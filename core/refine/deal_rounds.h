#pragma once

#include <span>

#include "core/refine/regions.h"

namespace linecover {

// Takes regions apart into rounds, of one tour for each robot, and gives those to the teams of
// `shares` by their sizes. A round that no other team could run stays with its own.
ShareRegions::List DealRounds(const Problem& problem, const ShareRegions::List& regions,
                              std::span<const Share> shares);

}  // namespace linecover
