#pragma once

// New regions for the work that a mission does not hold yet. Both functions return a valid
// mission if they are given one.

#include "absl/status/statusor.h"
#include "core/refine/first_mission.h"

namespace linecover {

// Leaves the mission's tours as they are, and gives each new region to the team that is done first.
absl::StatusOr<Mission> PlaceTheRest(const Problem& problem, Mission mission,
                                     const Context& context);

// Keeps only the mission's resumed tours, and cuts all other work anew: into a compact share for
// each team, so sized that all are done together, and each share into as many regions as it needs.
// The teams get more in turn, while `shape` asks for more. Annealing moves work only between
// neighbours, so this evens out teams that have lost robots where that would not.
absl::StatusOr<Mission> ShareOutAnew(const Problem& problem, Mission mission, const Bounds& bounds,
                                     const Shape& shape, const Context& context);

}  // namespace linecover
