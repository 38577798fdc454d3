#pragma once

#include <cmath>
#include <memory>
#include <span>
#include <vector>

#include "core/graph/oracle.h"
#include "core/model/reach.h"
#include "core/refine/pulls.h"
#include "core/refine/tuning.h"
#include "core/timeline/mission.h"

namespace linecover {

// What every part of the search looks up. Once it is prepared, it is immutable and thread-safe.
class SearchSpace {
 public:
  // `problem` must outlive it. It may still get more days.
  SearchSpace(const Problem& problem, const Tuning& tuning);

  // Finds the distances and the neighbours, which a first mission of closed tours can do without
  // unless it has days or priorities. Returns false if `context` stopped; it is then of no use.
  bool Prepare(const Context& context);

  const Tuning& tuning() const { return tuning_; }
  int few_robots() const { return std::max(1, static_cast<int>(tuning_.few_robots)); }
  const Problem& problem() const { return problem_; }
  const Pulls& pulls() const { return pulls_; }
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
  // The ends nearest to an end, itself among them, the nearest first. With windows, only
  // those of tasks that may be covered at the same time.
  std::span<const Visit> Near(Visit end) const { return {near_.data() + rows_[end], near_count_}; }
  // For each of those, the weight of the way there, whichever way its streets run.
  std::span<const float> WaysToNear(Visit end) const {
    return {near_ways_.data() + rows_[end], near_count_};
  }

  // Hardly any travel weighs less than this: the straight line, at the least that a metre weighs.
  // It is far quicker than travel() for a pair that is not cached. Zero unless has_beelines().
  Weight Beeline(Node from, Node to) const {
    const float x = spots_[from].x - spots_[to].x;
    const float y = spots_[from].y - spots_[to].y;
    return Weight(static_cast<int64_t>(std::sqrt(x * x + y * y)));
  }
  bool has_beelines() const { return has_beelines_; }

  int LevelOf(Visit visit) const { return levels_[TaskOf(visit)]; }

  // With drop and collect: the nearest stop from which a robot gets to a node, and that it gets to
  // from there. None if there is none.
  Site DropFor(Node node) const { return drops_[node].depot; }
  Site CollectFor(Node node) const { return collects_[node].depot; }

  // Whether every run of visits that may be reversed costs the same in reverse.
  bool reversible() const { return reversible_; }
  // The typical weight of one task: the unit of temperatures.
  double grain() const { return grain_; }
  // A hop of at least this weight is long.
  Weight long_hop() const { return Weight(static_cast<int64_t>(tuning_.long_hop * grain_)); }

 private:
  // On a plane whose unit is a millimetre of weight.
  struct Spot {
    float x = 0;
    float y = 0;
  };

  void FindStops();
  void FindSpots();
  void FindNear(const Context& context);
  void ListNear(Visit own, const IdVector<Site, int>& ends_at, Dijkstra& search);

  const Problem& problem_;
  const Tuning tuning_;
  const Pulls pulls_{problem_, tuning_};
  std::shared_ptr<const Oracle> travel_;
  std::shared_ptr<const Oracle> drive_;
  IdVector<Visit, Site> sites_;
  IdVector<Visit, uint32_t> rows_;  // For each end, where its list starts.
  std::vector<Visit> near_;
  std::vector<float> near_ways_;
  size_t near_count_ = 0;
  std::vector<Spot> spots_;  // For each node of the robots.
  bool has_beelines_ = false;
  IdVector<TaskId, uint8_t> levels_;
  std::vector<NearestDepot> drops_;
  std::vector<NearestDepot> collects_;
  bool reversible_ = true;
  double grain_ = 1;
};

}  // namespace linecover
