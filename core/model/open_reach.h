#pragma once

#include <optional>
#include <vector>

#include "core/model/problem.h"

namespace linecover {

// Takes its reason from each task that some team covers alone with an open tour, between the stops
// that are nearest to its ends, and gives it those stops. The range, the longest wait and the shift
// all hold.
void FindOpenHomes(Problem& problem, std::vector<std::optional<SkipReason>>& reasons,
                   const Context& context);

}  // namespace linecover
