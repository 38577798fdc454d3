#pragma once

#include "absl/status/statusor.h"
#include "core/mission/call.h"

namespace linecover {

// The default method for any job, on a prepared call. It searches closed tours as if there were no
// nights; with a shift, it cuts those into days and searches again; and with drop and collect, it
// opens them. A job that is under way starts from `rest`, with no robot stranded. `default_s` is
// the time limit if the request sets none.
absl::StatusOr<Plan> PlanDaysAndDrops(PlannerCall& call, const Plan* rest, double default_s);

}  // namespace linecover
