#pragma once

#include "core/refine/search_space.h"

namespace linecover {

// Puts the tasks that a mission lacks into the tours next to them, which may then
// be somewhat over their limits. Those that are far from every tour stay out. The space must be
// prepared.
void AdoptTasks(const SearchSpace& space, Mission& mission);

// Gives each tour of a region that is not frozen the order of a postman's walk, where that is
// shorter. Around a closure the old order may be far off.
void RewalkTours(const Problem& problem, Mission& mission, const Context& context);

}  // namespace linecover
