#pragma once

#include "absl/status/status.h"
#include "core/model/problem.h"

namespace linecover {

// Fills in the problem's stations and depot ranges, choosing the default base if a team needs it.
absl::Status PlaceStations(Problem& problem);

}  // namespace linecover
