#pragma once

#include <optional>
#include <vector>

#include "core/model/one_way_runs.h"
#include "core/model/problem.h"

namespace linecover {

struct NearestDepot {
  Site depot;
  Weight weight = Weight::Infinite();
};

// For each of the coverage robots' nodes, the one of `depots` from which it is reached soonest or,
// if `back`, that it reaches soonest. There must be some.
std::vector<NearestDepot> NearestDepots(const Problem& problem, const std::vector<Site>& depots,
                                        bool back);

// A tour that covers one task.
struct LoneTour {
  Visit visit;
  Cost cost;
};

// The costs of tours from one depot. It takes over the workspace's `out` and `back`.
class DepotReach {
 public:
  DepotReach(const Problem& problem, Site depot, Workspace& workspace);

  Cost Out(Visit visit) { return out_.Meet(problem_.services[visit].from); }
  Cost Back(Visit visit) { return back_.Meet(problem_.services[visit].to); }

  // The least energy of a tour that covers `task` alone, if that is within `range`.
  std::optional<Energy> Alone(TaskId task, Energy range);
  // The lightest such tour.
  std::optional<LoneTour> Quickest(TaskId task, Energy range);
  // The most of that least energy over the tasks of a link, if all are within `range`.
  std::optional<Energy> Whole(LinkId link, Energy range);

 private:
  const Problem& problem_;
  const Site depot_;
  Spread& out_;
  Spread& back_;
};

// Gives a home to each task that some team can cover from some depot. For each of the others,
// returns why not, in place of nothing.
std::vector<std::optional<SkipReason>> FindHomes(Problem& problem, OneWayRuns& runs,
                                                 const Context& context);

}  // namespace linecover
