#pragma once

// The one driver of the search, whatever the rules.

#include <vector>

#include "core/mission/first_mission.h"
#include "core/refine/allowance.h"
#include "core/refine/incumbent.h"
#include "core/routes/route_space.h"

namespace linecover {

// Where a search sets out from.
struct Outset {
  Mission mission;     // It may break limits, as Starts::rough does.
  bool closed = true;  // Whether all its tours are.
  // Whether tours have to share long ways out. Where they lie then matters more than their details.
  bool valleys = false;
  // Further starts to race against it, the likeliest first. They are built on `kept`.
  std::vector<Recipe> recipes = {};
  Mission kept = {};
  const RouteSpace* routes = nullptr;  // In a job of routes.
};

// Improves `best` until the allowance is used, `context` stops, it is proven, or it has long
// stopped improving; returns true in that last case. The space must be prepared.
bool Search(const SearchSpace& space, Outset outset, Allowance allowance, uint64_t seed,
            Incumbent& best, const Context& context);

// How many searches run side by side. A count of moves has to give the same result on any machine.
int WorkersFor(Allowance allowance, const Context& context);

}  // namespace linecover
