#pragma once

#include "core/mission/findings.h"
#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// Speed limits, windows, breaks, where carriers stop, and the days of vehicles without one. The
// plan's walks and times must have been checked.
void CheckCity(const Job& job, const Plan& plan, Findings& found);

}  // namespace linecover
