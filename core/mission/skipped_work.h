#pragma once

// What a caller is told, or refused, when much of the work is skipped.

#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "core/model/plan.h"
#include "core/model/problem.h"

namespace linecover {

// Of the edges that need covering.
Distance RequiredLength(const Job& job);

// A warning if most of the work is skipped, and most of that would not be from another base. That
// is tried, so it can take as long as preparing the problem did.
std::optional<BaseWarning> WarnOfBase(const Problem& problem, const Context& context);

// FAILED_PRECONDITION if a greater share of `required` is skipped than the job's options allow.
absl::Status CheckSkipped(const Job& job, const std::vector<SkippedEdge>& skipped,
                          Distance required, const std::optional<BaseWarning>& warning);

}  // namespace linecover
