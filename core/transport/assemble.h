#pragma once

#include <vector>

#include "core/model/mission.h"
#include "core/transport/routing.h"

namespace linecover {

// The drive of a team through the depots of `stops`, by a search for each leg.
Length MeasureDrive(const Problem& problem, int team, const std::vector<Stop>& stops);

// The mission in which the teams make `stops` in the given orders.
Mission Assemble(const Problem& problem, std::vector<Stop> stops, const Orders& orders);

}  // namespace linecover
