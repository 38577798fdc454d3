#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/model/problem.h"

namespace linecover {

// The arcs of a team's drives on the network, by their tags: to each of `depots`, and then to its
// finish. Its heading holds through its stops. ConnectRegions plans with one heading for each stop;
// this also tries those that are reached sooner, so its drives are together no longer. Any one of
// them may be, so with drop and collect or a shift it keeps to the plan.
std::vector<std::vector<int32_t>> FindDrives(const Problem& problem, int team,
                                             std::span<const Site> depots, const Context& context);

}  // namespace linecover
