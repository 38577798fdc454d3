#pragma once

#include <vector>

#include "core/model/problem.h"

namespace linecover {

// What a team's drives take on a day with one tour. With a shift, that is any day but the first.
class Commute {
 public:
  // `problem` must outlive it, and have no days yet.
  Commute(const Problem& problem, int team);

  const TeamSpec& spec() const { return spec_; }
  const TeamSites& sites() const { return sites_; }

  // From its base to a stop, and from there to its finish. Never if it cannot stop there.
  Seconds Out(Site stop) { return Time(out_, stop); }
  Seconds Back(Site stop) { return Time(back_, stop); }

 private:
  Seconds Time(Spread& spread, Site stop) const;

  const Problem& problem_;
  const TeamSpec& spec_;
  const TeamSites& sites_;
  Spread out_;
  Spread back_;
};

// One of each set of teams that have robots and can cover the same tasks.
std::vector<int> DistinctTeams(const Problem& problem);

}  // namespace linecover
