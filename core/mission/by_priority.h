#pragma once

#include "absl/status/statusor.h"
#include "core/mission/call.h"

namespace linecover {

// The default method on a prepared call whose job has priorities. Each is planned from where the
// last leaves the fleet, and covers what it passes of the later ones. With due times, a priority
// takes on as much other work as they leave room for. `rest` and `default_s` are as in
// PlanDaysAndDrops.
absl::StatusOr<Plan> PlanByPriority(PlannerCall& call, const Plan* rest, double default_s);

// Whether `a` serves the priorities better than `b`, or as well: by when each is done or, with due
// times, by how late.
bool KeepsPriorities(const Plan& a, const Plan& b);

}  // namespace linecover
