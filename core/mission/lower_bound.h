#pragma once

#include <span>

#include "absl/status/statusor.h"
#include "core/model/problem.h"

namespace linecover {

// A quick bound takes a small part of the time, and on streets is about a tenth lower.
enum class BoundCare { kQuick, kFull };

// The mission bound is the largest of: the postman time shared among all robots, once each team has
// set up and made its shortest possible drive, and with the pauses that their batteries need; the
// time to get to the hardest task, cover it and get back; and each team's way to its finish.
absl::StatusOr<Bounds> FindBounds(const Problem& problem, std::span<const TaskId> tasks,
                                  const Context& context, BoundCare care = BoundCare::kFull);

}  // namespace linecover
