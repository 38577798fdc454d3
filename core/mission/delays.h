#pragma once

#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// Warns of each due time that a scheduled plan misses, and of what a re-plan could not help: a team
// that is home late, and a robot that waits too long. `job` has the plan's days.
void WarnOfDelays(const Job& job, Plan& plan);

// Adds a warning if drones come near each other away from their sites.
void WarnOfEncounters(Plan& plan);

}  // namespace linecover
