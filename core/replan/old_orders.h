#pragma once

// The rest of the old plan, step for step: as a candidate, and as what changes are told against.

#include <span>

#include "core/model/plan.h"
#include "core/model/problem.h"

namespace linecover {

// Gives `plan` the steps of `rest`, passing what needs no covering any more. Returns false if that
// leaves work undone which the problem does not skip, and is not `left_out`. Whether the steps
// can be made is not asked.
bool GoOn(const Problem& problem, const Plan& rest, std::span<const SkippedEdge> left_out,
          Plan& plan);

// Gives the plan's itineraries the states that they start from, with whose orders differ from
// `rest`.
void ReportChanges(const Plan& rest, Plan& plan);

}  // namespace linecover
