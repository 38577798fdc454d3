#pragma once

// What the search does to a whole mission between its rounds.

#include "core/refine/search_space.h"

namespace linecover {

// Drops regions and tours with nothing to do, joins a team's regions at one depot, measures the
// drives, and gives tours to robots anew where that is faster, no priority later, and no routes are
// kept. With `keep_footholds`, it keeps idle regions at fixed depots and one for each team, so that
// they can get work again.
void Normalise(const SearchSpace& space, bool keep_footholds, Mission& mission);

// Gives each team without a region an empty one at the nearest depot of another, if it can get
// there and home in good time. Otherwise no move could give it work.
void AddFootholds(const SearchSpace& space, Mission& mission);

// ConnectRegions, with the search's own distances.
void ConnectRegions(const SearchSpace& space, int team, DraftItinerary& itinerary);

// Gives the last day the shortest itineraries of those that its teams could drive.
void OrderDays(const SearchSpace& space, Mission& mission);

// Adds empty tours for the search to fill: for idle robots if the job spreads work, and
// `spares` more in each region whose tours come near their limits.
void AddEmptyTours(const SearchSpace& space, int spares, Mission& mission);

}  // namespace linecover
