#pragma once

#include "core/open/events.h"
#include "core/open/open_space.h"
#include "core/refine/allowance.h"
#include "core/refine/incumbent.h"

namespace linecover {

struct OpenRun {
  Allowance allowance;
  uint64_t seed = 0;
  int workers = 1;
  double skipped =
      0;  // The share of the heat's course that it leaves out, to keep more of its start.
};

// One annealing run over tours and events together, in rounds. In each, the workers share out the
// teams, and `best` is offered the result. `mission` must be in a possible order, but may break the
// limits. Returns the moves that it made.
int64_t AnnealOpen(const OpenSpace& open, OpenMission mission, const OpenRun& options,
                   Incumbent& best, const Context& context);

}  // namespace linecover
