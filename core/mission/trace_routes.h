#pragma once

#include "core/model/plan.h"
#include "core/timeline/mission.h"

namespace linecover {

// As TraceMission, for a job of routes. Each team's day is one region at its base, and each refill
// begins a tour. What the routes leave out is added to the plan's skipped edges, with a warning for
// each window that is too full.
void TraceRoutes(const Problem& problem, const Mission& mission, const Context& context,
                 Plan& plan);

}  // namespace linecover
