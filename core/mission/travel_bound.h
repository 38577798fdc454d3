#pragma once

#include <span>

#include "absl/status/statusor.h"
#include "core/model/problem.h"

namespace linecover {

// The least weight and the least length of tours that cover `tasks`; the mission time is left at
// zero.
absl::StatusOr<Bounds> FindTravelBounds(const Problem& problem, std::span<const TaskId> tasks,
                                        const Context& context);
// Weaker ones, which take no flow and no matching.
Bounds QuickTravelBounds(const Problem& problem, std::span<const TaskId> tasks);

// Every link in both directions, whoever may use it, so that no robot has a lighter way.
Digraph LinksBothWays(const Problem& problem, absl::FunctionRef<Weight(const Link&)> weight_of);

}  // namespace linecover
