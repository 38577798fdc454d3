#pragma once

#include "core/refine/allowance.h"
#include "core/refine/atlas.h"
#include "core/refine/incumbent.h"

namespace linecover {

struct CoolOptions {
  Allowance allowance;
  uint64_t seed = 0;
  int lanes = 1;  // With an allowance in moves, the outcome depends on this, but not on threads.
  double warmth = 1;
  bool tours_only = false;  // Whether depots and the teams' routes stay as they are.
};

// One annealing run over the stops of `mission` that are not frozen, in rounds. In each, groups of
// routes are annealed side by side; between them the teams are routed anew and `best` is offered
// the result. Returns the moves that it made.
int64_t Cool(const Atlas& atlas, Mission mission, const CoolOptions& options, Incumbent& best,
             const Context& context);

}  // namespace linecover
