#pragma once

#include "core/refine/allowance.h"
#include "core/refine/incumbent.h"
#include "core/refine/search_space.h"

namespace linecover {

struct AnnealOptions {
  Allowance allowance;
  uint64_t seed = 0;
  int workers = 1;  // With an allowance in moves, the outcome depends on this, but not on threads.
  double warmth = 1;
  bool tours_only = false;  // Whether depots and the teams' itineraries stay as they are.
  bool last = false;        // Whether it is a long run, not a trial: it then avoids U-turns.
};

// One annealing run over the regions of `mission` that are not frozen, in rounds. In each, groups
// of tours are annealed side by side; between them the teams are routed anew and `best` is offered
// the result. Returns the moves that it made.
int64_t Anneal(const SearchSpace& space, Mission mission, const AnnealOptions& options,
               Incumbent& best, const Context& context);

}  // namespace linecover
