#pragma once

// The radius: each point of a tour is that near to where it is dropped, or to where it is
// collected. Of a tour that is under way, only its covers are held to it, and by the search to the
// second place.

#include <array>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/model/problem.h"

namespace linecover {

// Where a problem's links and ways lead. Thread-safe.
class Sight {
 public:
  explicit Sight(const Problem& problem);

 private:
  friend class StrayGauge;
  using Space = std::array<double, 3>;

  // A line, and a ball around it.
  struct Trace {
    std::vector<Space> points;
    Space centre = {};
    double radius_m = 0;
  };
  struct Shard {
    std::mutex mutex;
    absl::flat_hash_map<std::pair<Node, Node>, std::shared_ptr<const Trace>> ways;
  };

  static Trace TraceOf(Frame frame, const Polyline& line);
  std::shared_ptr<const Trace> WayBetween(const Problem& problem, Node from, Node to) const;

  IdVector<Site, Space> sites_;
  IdVector<LinkId, Trace> links_;  // Of those that have tasks.
  bool beelines_ = false;          // Whether every way is a straight line.
  mutable std::array<Shard, 64> shards_;
};

// Sums up by how far the covers of a tour, and the ways between them, get beyond the radius. The
// problem must have one.
class StrayGauge {
 public:
  StrayGauge(const Problem& problem, Node start, Node end, bool resumed);

  void Add(Visit visit);
  Energy Finish();
  // Of a task by itself.
  Energy Of(TaskId task) const;

 private:
  double Beyond(const Sight::Space& from, const Sight::Space& to) const;
  double Beyond(const Sight::Trace& trace) const;
  void GoTo(Node node);

  const Problem& problem_;
  const Sight& sight_;
  const double radius_m_;
  const Sight::Space drop_;
  const Sight::Space collect_;
  const bool resumed_;
  Node at_;
  const Node end_;
  double stray_m_ = 0;
};

// Zero without a radius.
Energy StrayOf(const Problem& problem, const TourStart& start, Node end,
               std::span<const Visit> visits);

inline bool StaysInSight(const Problem& problem, const TourStart& start, Site collect,
                         std::span<const Visit> visits) {
  return !problem.sight || StrayOf(problem, start, problem.Arrive(collect), visits) == Energy();
}
// Of a closed tour.
inline bool StaysInSight(const Problem& problem, Site depot, std::span<const Visit> visits) {
  return StaysInSight(problem, {problem.Leave(depot), {}, {}}, depot, visits);
}

}  // namespace linecover
