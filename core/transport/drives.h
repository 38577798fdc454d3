#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/model/problem.h"

namespace linecover {

// The arcs of one drive, by their tags.
using DriveArcs = std::vector<int32_t>;

// Each team's drives on the network: to each of its `depots`, and then to its finish. Its heading
// holds through its stops. ConnectRegions plans with one heading for each stop; this also tries
// those that are reached sooner, so its drives are together no longer. Any one of them may be, so
// with drop and collect, a shift or priorities it keeps to the plan.
std::vector<std::vector<DriveArcs>> FindDrives(const Problem& problem,
                                               std::span<const std::vector<Site>> depots,
                                               const Context& context);

}  // namespace linecover
