#pragma once

#include "core/mission/findings.h"
#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// The rules of a flight and the radius, from the points of the plan's steps alone.
void CheckFlights(const Job& job, const Plan& plan, Findings& found);

}  // namespace linecover
