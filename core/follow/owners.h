#pragma once

// Which robot covered what in the routes that are to be kept.

#include "core/model/plan.h"
#include "core/model/problem.h"

namespace linecover {

// Sets each task's `owner` to the robot of `kept` that covers the most of it.
void NameOwners(const Plan& kept, Problem& problem);

// Sets the plan's kept and moved lengths. What `kept` does not cover counts for neither.
void MeasureChange(const Job& job, const Plan& kept, Plan& plan);

}  // namespace linecover
