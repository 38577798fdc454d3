#pragma once

#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// Sets the lengths and durations of a tour and its steps, and returns its cost.
Cost MeasureTour(const Job& job, const Crew& crew, Tour& tour);

// From the plan's edges and steps alone, works out its timeline and all its metrics but the bounds.
// Regions without a team are timed for the first.
void Schedule(const Job& job, Plan& plan);

}  // namespace linecover
