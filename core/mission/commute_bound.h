#pragma once

#include <span>

#include "absl/status/statusor.h"
#include "core/model/problem.h"

namespace linecover {

// A bound on the mission from the time that robots spend on their tours, which weigh at least
// `travel`, and on board while it drives. With drop and collect, a robot's tours and rides together
// are still a closed walk. Far work takes a long ride, on each day that has any, and a dead end a
// U-turn or a ride. The goal must weigh times.
absl::StatusOr<Seconds> TimeWithRides(const Problem& problem, std::span<const TaskId> tasks,
                                      Weight travel, const Context& context);

}  // namespace linecover
