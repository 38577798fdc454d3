#pragma once

#include <optional>
#include <vector>

#include "core/model/problem.h"

namespace linecover {

// For a job of routes: why no vehicle can cover each task, where that is plain without a search.
// Stations become depots.
std::vector<std::optional<SkipReason>> FindBeyondRoutes(Problem& problem, const Context& context);

}  // namespace linecover
