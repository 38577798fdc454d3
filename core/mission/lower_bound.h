#pragma once

#include <span>

#include "absl/status/statusor.h"
#include "core/model/mission.h"

namespace linecover {

// The mission bound is the largest of: the postman time shared among all robots, once each team has
// set up and made its shortest possible drive; the time to get to the hardest task, cover it and
// get back; and each team's drive from its base to its finish.
absl::StatusOr<Bounds> FindBounds(const Problem& problem, std::span<const TaskId> tasks,
                                  const Context& context);

}  // namespace linecover
