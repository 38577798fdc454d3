#pragma once

// Which team works where, on which day.

#include "core/partition/outline.h"
#include "core/partition/works.h"
#include "core/refine/search_space.h"

namespace linecover {

struct Share {
  int team = 0;
  LinkIds links;  // With links that have none of the work, which keep it connected.
  double size = 0;
};

struct Sharing {
  uint64_t seed = 0;
  // The share of its works that the work is expected to take. It decides the number of days.
  double pace = 1;
  // Whether the last day gets what lies nearest to home. It is seldom full, so its drives count the
  // most, and there it borders on many days that can take its work.
  bool last_day_near = true;
};

// Cuts the work into a compact share for each team and day that is needed, near to where the team
// is. Each is as much as its team can do, after what `mission` has for it: all days but the last
// are full, and on that all are done together. A team that is of no help gets none.
std::vector<Share> ShareOut(const SearchSpace& space, const Mission& mission, const Works& works,
                            const Sharing& sharing, const Context& context);

// What each link really takes in `mission`, with its part of the travel, the drives between stops
// and the robots' idle time. Shares by these come out more even than by any estimate.
Works MeasureWorks(const SearchSpace& space, const Mission& mission);

}  // namespace linecover
