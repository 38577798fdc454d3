#pragma once

// Changes to which team covers which regions, with their tours as they are.

#include <cstdint>

#include "core/refine/search_space.h"

namespace linecover {

// Improves which team covers which regions, and in what order. Days before the last may last the
// share `aim` of their length. Returns the moves that it tried.
int64_t Reroute(const SearchSpace& space, double softness, double aim, Mission& mission,
                const Context& context);
// The same by any measure of the drives, which it leaves to be measured again.
int64_t Reroute(const Problem& problem, absl::FunctionRef<Distance(Site, Site)> drive,
                double softness, double aim, Mission& mission, const Context& context);

// Shares the tours of each region with idle teams that are based at its depot. A search whose goal
// does not reward balance has no reason to.
void ShareWithIdleTeams(const Problem& problem, Mission& mission);

}  // namespace linecover
