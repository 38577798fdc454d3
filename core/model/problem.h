#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/pool.h"
#include "core/graph/ways.h"
#include "core/model/chains.h"
#include "core/model/job.h"
#include "core/model/skip.h"
#include "core/model/turn_graph.h"

namespace linecover {

// One covering pass over a link.
struct Task {
  LinkId link;
  Demand demand;
  Weight work;         // The least that covering it weighs.
  Site home = {};      // A depot from which some team can cover it.
  Energy energy = {};  // The range that covering its link from there takes.
  // Set if only an open tour covers it: where that is collected, after a drop at `home`.
  Site collect = {};
  int level = 0;            // Of its priority.
  Kerb kerb = Kerb::kNone;  // As seen from its link's start.
  uint16_t window = 0;
  int owner = kNone;  // The RobotKey of the one that is to keep it, if any.
};

// What a visit does, between nodes of the coverage robots' Ways.
struct Service {
  Node from;
  Node to;
  Cost cost;  // Infinite in a direction that is not allowed.
};

// Where a tour starts, and what it may use and serve from there.
struct TourStart {
  Node node;
  Energy range;
  Demand payload;
  bool resumed = false;
};

// Where a team starts, ends and can stop.
struct TeamSites {
  Site base;
  Site finish;           // None if it ends at its last depot.
  bool cut_off = false;  // Whether that is only because no road leads to its finish.
  // The same two as nodes of the transport robots.
  Node start = {};
  Node end = {};
  // The transport zones that it can stop in, ascending, which is the only order to pass them in.
  std::vector<int32_t> zones = {};
  // For each robot, how its tour goes on if it is out already.
  std::vector<TourStart> resumes = {};
  bool absent = false;  // On this day, for it was cut off on an earlier one.
};

class Sight;

// Reusable searches, for one job at a time.
struct Workspace {
  Spread out;
  Spread back;
  Spread hop;
  Dijkstra search;
};

// A job as the planning stages see it: the contracted network, the tasks on it and their costs.
// Every task can be covered, so only a search of routes has to think about skipping. Immutable and
// thread-safe.
struct Problem : Chains {
  Job job;
  IdVector<TaskId, Task> tasks;
  IdVector<Visit, Service> services;
  std::vector<SkippedEdge> skipped;

  // The links that coverage robots can use, both ways at their least weight and tagged with their
  // ids. Its nodes are the sites.
  Digraph streets;
  IdVector<Site, Point> layout;  // Metres on a plane: true if known, else estimated.

  // Arcs of both are tagged with twice their link's id, plus one if they run backward. Transport
  // costs are level. Nodes are sites, and more where turns matter.
  Ways robots;
  Ways transport;
  NodeMap robot_nodes;
  NodeMap transport_nodes;
  // For bounds. Each is set only if its NodeMap is not empty.
  Ways robots_without_turns;
  Ways transport_without_turns;
  // Each site's strongly connected component: for coverage robots as if all turns were allowed, and
  // for transport robots that of the site's stop.
  IdVector<Site, int32_t> robot_zones;
  IdVector<Site, int32_t> transport_zones;

  std::vector<TeamSites> team_sites;
  std::vector<TeamSites> later_sites;  // With a shift: each team's, on any day but the first.
  // The longest range among the teams that may have a depot at each site; negative if none may.
  IdVector<Site, Energy> depot_ranges;
  // The most that travel weighs for a unit of energy.
  double weight_per_energy = 1;

  std::shared_ptr<const Sight> sight;  // Null without a radius.

  Pool<Workspace> workspaces{[] { return std::make_unique<Workspace>(); }};

  int site_count() const { return static_cast<int>(vertices.size()); }
  int task_count() const { return static_cast<int>(tasks.size()); }
  int team_count() const { return static_cast<int>(team_sites.size()); }

  // The nodes at which tours from a depot start and end.
  Node Leave(Site depot) const { return Node(depot); }
  Node Arrive(Site depot) const { return robot_nodes.Arrive(depot); }
  Site SiteOf(Node node) const {
    return robots.straight() ? Site(node.value() % site_count()) : robot_nodes.SiteOf(node);
  }
  bool has_turns() const { return !robot_nodes.empty(); }
  // Whether one-way streets, turns or slopes may make the way back from near by a long one.
  bool has_detours() const { return !robots.symmetric() && !robots.straight(); }
  bool IsBarrier(Site site) const { return job.turns.IsBarrier(vertices[site]); }

  bool IsDepot(Site site) const { return depot_ranges[site] >= Energy(); }
  bool CanStop(int team, Site site) const {
    return job.teams[team].robot_count > 0 && CanStop(team_sites[team], site);
  }
  bool CanStop(const TeamSites& team, Site site) const {
    return IsDepot(site) && !team.absent && (site == team.base || Passes(team, site));
  }
  // A team has to make its stops in this order. Turns can keep it from coming back to its base.
  int32_t StopRank(int team, Site depot) const {
    return Passes(team, depot) ? transport_zones[depot] : kNone;
  }

  const Link& LinkOf(TaskId task) const { return links[tasks[task].link]; }
  // Of an arc of `streets`.
  const Link& LinkOf(const Arc& street) const { return links[LinkId(street.tag)]; }
  std::span<const Arc> StreetsAt(Site site) const { return streets.ArcsFrom(Node(site)); }

  bool Allowed(Visit visit) const { return services[visit].cost.finite(); }
  Energy LeastEnergy(TaskId task) const {
    return std::min(services[VisitOf(task, false)].cost.energy,
                    services[VisitOf(task, true)].cost.energy);
  }
  // How far a search for a path within `range` has to look, and one that ignores turns.
  Weight WeightLimit(Energy range) const;
  Weight WeightLimitWithoutTurns(Energy range) const;

  // Whether a site's stop lies in one of the team's zones.
  bool Passes(int team, Site site) const { return Passes(team_sites[team], site); }
  bool Passes(const TeamSites& team, Site site) const {
    return std::ranges::binary_search(team.zones, transport_zones[site]);
  }
};

// On streets, tours are about this many times what they cover. For sizing things before there are
// any.
inline constexpr double kTypicalTourPerCover = 1.35;

// Contracts the job's network, settles the bases, and skips what no plan can cover. The vertices in
// `keep` become sites. Refuses a finish or a fixed depot that teams cannot reach.
absl::StatusOr<std::unique_ptr<Problem>> PrepareProblem(Job job, const std::vector<VertexId>& keep,
                                                        const Context& context);

// Skips the links of the tasks that have a reason. The other tasks get new numbers.
void DropTasks(Problem& problem, const std::vector<std::optional<SkipReason>>& reasons);

// As WithDays does to a job.
void SetDays(int day_count, Problem& problem);

}  // namespace linecover
