#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/pool.h"
#include "core/graph/ways.h"
#include "core/model/chains.h"
#include "core/model/job.h"
#include "core/model/skip.h"

namespace linecover {

// A task in a direction: twice its id, plus one if it runs backward along its link.
using Visit = int32_t;
inline Visit VisitOf(TaskId task, bool backward) { return 2 * task + (backward ? 1 : 0); }
inline TaskId TaskOf(Visit visit) { return visit >> 1; }
inline bool IsBackward(Visit visit) { return (visit & 1) != 0; }
inline Visit Opposite(Visit visit) { return visit ^ 1; }

// One covering pass over a link.
struct Task {
  LinkId link = kNone;
  Load demand = 0;
  int64_t work = 0;   // Its least time.
  Site home = kNone;  // A depot from which some team can cover it.
  Length energy = 0;  // The range that covering its link from there takes.
};

// What a visit does, between nodes of the coverage robots' Ways.
struct Service {
  Node from = kNone;
  Node to = kNone;
  Cost cost;  // Infinite in a direction that is not allowed.
};

// Where a team starts, ends and can stop.
struct Station {
  Site base = kNone;
  Site finish = kNone;   // kNone if it ends at its last depot.
  int32_t zone = kNone;  // It can stop at the sites of this transport zone.
};

// Reusable searches, for one job at a time.
struct Workspace {
  Spread out;
  Spread back;
  Spread hop;
  Dijkstra search;
};

// A job as the planning stages see it: the contracted network, the tasks on it and their costs.
// Every task can be covered, so no stage has to think about skipping. Immutable and thread-safe.
struct Problem : Chains {
  Job job;
  std::vector<Task> tasks;
  std::vector<Service> services;  // For each visit.
  std::vector<SkippedEdge> skipped;

  // The links that coverage robots can use, both ways at their least time and tagged with their
  // ids.
  Digraph streets;
  std::vector<Point> layout;  // For each site, metres on a plane: true if known, else estimated.

  // Arcs of both are tagged with twice their link's id, plus one if they run backward. Transport
  // nodes are sites, and their times are lengths. With a U-turn penalty, the coverage robots have
  // nodes for the ends of each link in each direction, and two for each site.
  Ways robots;
  Ways transport;
  // For each site, its strongly connected component for each kind of robot.
  std::vector<int32_t> robot_zones;
  std::vector<int32_t> transport_zones;

  std::vector<Station> stations;  // For each team.
  // For each site, the longest range among the teams that may have a depot there, or else kNone.
  std::vector<Length> depot_ranges;
  // The most time that travel takes for a unit of energy.
  double time_per_energy = 1;

  Pool<Workspace> workspaces{[] { return std::make_unique<Workspace>(); }};

  int site_count() const { return static_cast<int>(vertices.size()); }
  int task_count() const { return static_cast<int>(tasks.size()); }
  int team_count() const { return static_cast<int>(stations.size()); }

  // The nodes at which tours from a depot start and end.
  Node Leave(Site depot) const { return depot; }
  Node Arrive(Site depot) const { return job.costs.u_turn > 0 ? site_count() + depot : depot; }

  bool IsDepot(Site site) const { return depot_ranges[site] != kNone; }
  bool CanStop(int team, Site site) const {
    return IsDepot(site) && transport_zones[site] == stations[team].zone;
  }
  bool Allowed(Visit visit) const { return services[visit].cost.finite(); }
  int64_t LeastEnergy(TaskId task) const {
    return std::min(services[VisitOf(task, false)].cost.energy,
                    services[VisitOf(task, true)].cost.energy);
  }
  // How far a search for a path within `range` has to look.
  int64_t TimeLimit(Length range) const;
};

// Contracts the job's network, settles the bases, and skips what no plan can cover. The vertices in
// `keep` become sites. Refuses a finish or a fixed depot that teams cannot reach.
absl::StatusOr<std::unique_ptr<const Problem>> PrepareProblem(Job job,
                                                              const std::vector<VertexId>& keep,
                                                              const Context& context);

}  // namespace linecover
