#pragma once

#include <optional>
#include <vector>

#include "core/model/problem.h"

namespace linecover {

// Gives each task that has no reason to be skipped a home from which some team covers it alone
// within a shift, with the drives. Each of the others gets its reason, and loses its home.
void FitHomesToShift(Problem& problem, std::vector<std::optional<SkipReason>>& reasons,
                     const Context& context);

}  // namespace linecover
