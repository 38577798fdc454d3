#pragma once

#include "absl/status/status.h"
#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// The rules of a flight and the radius, from the points of the plan's steps alone.
absl::Status CheckFlights(const Job& job, const Plan& plan);

}  // namespace linecover
