#pragma once

#include <vector>

#include "core/model/reach.h"
#include "core/refine/search_space.h"

namespace linecover {

// A SearchSpace, with the stops that suit the ends of open tours. Immutable and thread-safe.
class OpenSpace {
 public:
  // `space` must outlive it.
  explicit OpenSpace(const SearchSpace& space) : space_(space) {
    std::vector<Site> depots;
    for (const Site site : problem().vertices.ids()) {
      if (problem().IsDepot(site)) depots.push_back(site);
    }
    drops_.resize(problem().robots.node_count());
    collects_ = drops_;
    if (depots.empty()) return;
    drops_ = NearestDepots(problem(), depots, false);
    collects_ = NearestDepots(problem(), depots, true);
  }

  const SearchSpace& space() const { return space_; }
  const Problem& problem() const { return space_.problem(); }

  // The nearest stop from which a robot gets to a node, and that it gets to from there. None if
  // there is none.
  Site DropFor(Node node) const { return drops_[node].depot; }
  Site CollectFor(Node node) const { return collects_[node].depot; }

 private:
  const SearchSpace& space_;
  std::vector<NearestDepot> drops_;
  std::vector<NearestDepot> collects_;
};

}  // namespace linecover
