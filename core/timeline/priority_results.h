#pragma once

#include <vector>

#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// When a timed plan covers how much of each of the job's priorities. Those of which it covers
// nothing are left out, and so is all if that leaves only the edges without one.
std::vector<PriorityResult> PriorityResultsOf(const Job& job, const Plan& plan);

}  // namespace linecover
