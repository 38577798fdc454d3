#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/graph/oracle.h"
#include "core/timeline/mission.h"

namespace linecover {

// What every part of the search looks up. Immutable and thread-safe.
class SearchSpace {
 public:
  // `problem` must outlive it. It is of no use if `context` stops while it is being built.
  SearchSpace(const Problem& problem, const Context& context);

  // Shares the distances of `other`, whose problem has the same sites and links and must outlive
  // it.
  SearchSpace(const Problem& problem, const SearchSpace& other, const Context& context);

  const Problem& problem() const { return problem_; }
  const Oracle& travel() const { return *travel_; }
  Distance Drive(Node from, Node to) const { return (*drive_)(from, to).level_length(); }
  // Between the stops of two sites, which is an estimate for a team's base and finish.
  Distance Drive(Site from, Site to) const {
    const NodeMap& nodes = problem_.transport_nodes;
    return to == kNone ? Distance() : Drive(nodes.Stop(from), nodes.Stop(to));
  }

  // The weight of a tour that covers `task` alone; infinite if that is beyond the team's range.
  Weight Alone(int team, Site depot, TaskId task) const;

  // An end of a task is named by the visit that starts there.
  Site SiteOf(Visit end) const { return sites_[end]; }
  // The ends nearest to an end, itself among them, the nearest first.
  std::span<const Visit> Near(Visit end) const {
    return {near_.data() + rows_[sites_[end]], near_count_};
  }

  // Whether every run of visits that may be reversed costs the same in reverse.
  bool reversible() const { return reversible_; }
  // The typical weight of one task: the unit of temperatures.
  double grain() const { return grain_; }

 private:
  void ListEnds();
  void FindNear(const Context& context);

  const Problem& problem_;
  std::shared_ptr<const Oracle> travel_;
  std::shared_ptr<const Oracle> drive_;
  IdVector<Visit, Site> sites_;
  std::vector<size_t> rows_;  // For each site, where its list starts.
  std::vector<Visit> near_;
  size_t near_count_ = 0;
  bool reversible_ = true;
  double grain_ = 1;
};

}  // namespace linecover
