#pragma once

#include <span>

#include "absl/status/statusor.h"
#include "core/model/problem.h"

namespace linecover {

// The least weight and the least length of tours that cover `tasks`; the mission time is left at
// zero.
absl::StatusOr<Bounds> FindTravelBounds(const Problem& problem, std::span<const TaskId> tasks,
                                        const Context& context);
// The same from the covering alone.
Bounds CoverBounds(const Problem& problem, std::span<const TaskId> tasks);

}  // namespace linecover
