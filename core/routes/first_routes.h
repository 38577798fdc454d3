#pragma once

#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/plan.h"
#include "core/routes/route_space.h"

namespace linecover {

struct FirstRoutes {
  Mission mission;
  bool wants_days = false;  // Whether a later day might take what it leaves out.
};

// How many days a job of routes with a shift should have at first.
int DaysToTry(const Problem& problem);

// Valid routes, which may leave tasks out. They follow `old` as far as they can, if there is one.
// Without windows, a postman's walk is cut into even routes; with them, tasks are inserted in turn.
absl::StatusOr<FirstRoutes> BuildRoutes(const RouteSpace& space, const Plan* old,
                                        const Context& context);

// Whether some vehicle could cover a task if it had no other.
bool FitsAlone(const RouteSpace& space, TaskId task);

// The robots that are out and cannot get home, even by way of a station: by team and number.
std::vector<std::pair<int, int>> FindStrandedVehicles(const Problem& problem);

}  // namespace linecover
