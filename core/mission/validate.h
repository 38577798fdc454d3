#pragma once

// Checks a plan against its job from its steps alone, trusting nothing that the stages computed.

#include <vector>

#include "absl/status/status.h"
#include "core/mission/findings.h"
#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// Whether a tour is a legal closed walk from `depot` within range and payload, covering
// only what `needs` still holds. It strikes its passes off `needs`. An error names the first fault.
absl::Status ValidateTour(const Job& job, const TeamSpec& spec, VertexId depot, const Tour& tour,
                          std::vector<EdgeRole>& needs);

// Whether a scheduled plan, as far as its stage goes, obeys every part of the job in place,
// time and charge, covers each
// required edge exactly once or lists it as skipped, and is no better than its own lower bounds.
// A fault is a bug in the planner, so the error is INTERNAL.
absl::Status ValidatePlan(const Job& job, const Plan& plan);
// The same checks, which go on to the end if `found` has a leeway.
void FindViolations(const Job& job, const Plan& plan, Findings& found);

}  // namespace linecover
