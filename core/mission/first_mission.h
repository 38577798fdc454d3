#pragma once

// The one builder of first missions, for every rule and objective.

#include <memory>

#include "core/refine/regions.h"

namespace linecover {

// One of the ways to build a first mission.
struct Recipe {
  Sharing sharing = {};
  Cutting cutting = {};
  // Whether shares become open tours, in place of regions. It then builds only the rough mission.
  bool sweeps = false;
  // Whether regions are made of all work first, and then dealt out. That suits fixed depots, from
  // which a border between teams would have several of them go the same long way.
  bool pooled = false;
  // Whether each priority is shared out before the next, or all work at once.
  bool in_order = false;
  // As MeasureWorks gives them, or null to estimate them.
  std::shared_ptr<const Works> measured = {};
};

struct Starts {
  // It lacks tasks only if the problem has too few days for them.
  Mission valid;
  // The better start for a search: it may break limits that the search can mend. If it has closed
  // tours, it lacks the tasks that need open ones.
  Mission rough;
  bool closed = true;
};

// Adds to `given` the tasks that it lacks: it shares them out among the teams and their days, and
// makes tours of each share. `given` must have its drives, and may be late. The space must be
// prepared if the job has a shift, priorities or drop and collect.
absl::StatusOr<Starts> BuildStarts(const SearchSpace& space, Mission given, const Recipe& recipe,
                                   const Context& context);

}  // namespace linecover
