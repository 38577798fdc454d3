#pragma once

#include "core/refine/search_space.h"

namespace linecover {

// What a long run might make of a short one's result, in the terms of Goal::Value. It is lenient
// about what a longer run mends: uneven teams, days that are a little too long or too short, and
// tours that only just overflow into a further round. Infinite if tours are over their limits.
double Forecast(const SearchSpace& space, const Mission& mission);

// The robots' time at stops of closed tours, idle or not, against the least that all tours take. It
// is near 1 in a city, and high where tours have to share their ways out, as in valleys.
double Looseness(const Problem& problem, const Mission& mission, const Bounds& bounds);

// The latest finish over the mean of the teams that work.
double Unevenness(const Problem& problem, const Mission& mission);

}  // namespace linecover
