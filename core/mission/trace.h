#pragma once

// From a problem's tasks and sites back to the input's edges. Schedule adds lengths and times.

#include <span>
#include <vector>

#include "core/model/mission.h"
#include "core/model/plan.h"
#include "core/partition/district.h"
#include "core/transport/routing.h"

namespace linecover {

std::vector<Region> TraceDistricts(const Problem& problem, std::span<const District> districts);

std::vector<Region> TraceStops(const Problem& problem, std::span<const Stop> stops,
                               const Context& context);

// Gives the plan's regions to the teams, and finds their drives.
void TraceOrders(const Problem& problem, const Orders& orders, const Context& context, Plan& plan);

// Both of the above. Stops with nothing to cover are left out.
void TraceMission(const Problem& problem, const Mission& mission, const Context& context,
                  Plan& plan);

}  // namespace linecover
