#pragma once

// What the search does to a whole mission between its rounds.

#include "core/refine/atlas.h"

namespace linecover {

// Drops stops and routes with nothing to cover, joins a team's stops at one depot, gives tours to
// robots anew where that is faster, and measures the drives. With `keep_footholds`, it keeps idle
// stops at fixed depots and one for each team, so that they can get work again.
void Tidy(const Atlas& atlas, bool keep_footholds, Mission& mission);

// The visits of the stops that are not frozen.
int CountLooseVisits(const Mission& mission);

// Adds empty routes for the search to fill: for idle robots if time is the objective, and `spares`
// more at each stop whose tours come near their limits.
void AddEmptyRoutes(const Problem& problem, int spares, Mission& mission);

// Improves which team makes which stops, and in what order. Returns the moves that it tried.
int64_t Reroute(const Atlas& atlas, double softness, Mission& mission, const Context& context);

// Shares the tours of each stop with idle teams that are based at its depot. The search for the
// least distance has no reason to.
void ShareWithIdleTeams(const Problem& problem, Mission& mission);

}  // namespace linecover
