#pragma once

#include "absl/status/status.h"
#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// Speed limits, windows, breaks, where carriers stop, and the days of vehicles without one. The
// plan's walks and times must have been checked. An error names the first fault.
absl::Status CheckCity(const Job& job, const Plan& plan);

}  // namespace linecover
