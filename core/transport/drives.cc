#include "core/transport/drives.h"

#include <algorithm>
#include <utility>

namespace linecover {
namespace {

// One way to be at a stop.
struct Approach {
  Node node;
  Cost cost = {};   // From the base.
  size_t from = 0;  // The approach to the stop before.
  std::vector<int32_t> tags = {};
};

using Approaches = std::vector<Approach>;

Approaches StayPut(const Approaches& before) {
  Approaches same;
  for (const Approach& approach : before)
    same.push_back({approach.node, approach.cost, same.size()});
  return same;
}

Approaches DriveOn(const Problem& problem, const Approaches& before, Node goal, Dijkstra& search) {
  search.Start(problem.transport.graph());
  for (const Approach& approach : before) search.AddSource(approach.node, approach.cost);
  if (!search.Reach(goal).finite()) return StayPut(before);  // The validation will object.
  std::vector<Node> nodes = {goal};
  if (const Node arrived = problem.transport_nodes.Arrive(problem.transport_nodes.SiteOf(goal));
      arrived != goal && !problem.job.drop_and_collect && !problem.job.has_shift() &&
      problem.job.priorities.empty()) {
    for (const Arc& arc : problem.transport.graph(true).ArcsFrom(arrived)) {
      if (arc.head != goal && search.settled(arc.head)) nodes.push_back(arc.head);
    }
  }
  Approaches after;
  for (const Node node : nodes) {
    Approach& approach = after.emplace_back(Approach{node, search.cost(node)});
    approach.from =
        std::ranges::find(before, search.source(node), &Approach::node) - before.begin();
    for (const Arc* arc = search.last_arc(node); arc != nullptr; arc = search.last_arc(arc->tail)) {
      if (arc->tag != kNone) approach.tags.push_back(arc->tag);
    }
    std::ranges::reverse(approach.tags);
  }
  return after;
}

// With `inner`, the first and the last drive are left empty.
std::vector<DriveArcs> DrivesOf(const Problem& problem, int team, std::span<const Site> depots,
                                bool inner, const Context& context) {
  const TeamSites& ends = problem.team_sites[team];
  const auto workspace = problem.workspaces.Borrow();
  std::vector<Approaches> stops = {{{ends.start}}};
  Site at = ends.base;
  for (size_t i = 0; i <= depots.size(); ++i) {
    const Site site = i < depots.size() ? depots[i] : ends.finish;
    if (site == kNone || std::exchange(at, site) == site || context.cancel.stop_requested()) {
      stops.push_back(StayPut(stops.back()));
      continue;
    }
    if (inner && (i == 0 || i == depots.size())) {
      stops.push_back({{Node(site)}});
      continue;
    }
    const Node goal = i < depots.size() ? problem.transport_nodes.Stop(site) : ends.end;
    stops.push_back(DriveOn(problem, stops.back(), goal, workspace->search));
  }
  std::vector<std::vector<int32_t>> drives(depots.size() + 1);
  size_t best = std::ranges::min_element(stops.back(), {}, &Approach::cost) - stops.back().begin();
  for (size_t i = drives.size(); i > 0; --i) {
    drives[i - 1] = std::move(stops[i][best].tags);
    best = stops[i][best].from;
  }
  return drives;
}

}  // namespace

std::vector<std::vector<DriveArcs>> FindDrives(const Problem& problem,
                                               std::span<const std::vector<Site>> depots,
                                               const Context& context) {
  // Where headings do not matter, one search serves all teams that start or end at one place.
  const auto shares = [&](int team) {
    return problem.transport_nodes.empty() && !depots[team].empty();
  };
  const int teams = static_cast<int>(depots.size());
  std::vector<std::vector<DriveArcs>> drives(teams);
  context.ParallelFor(teams, [&](int team) {
    drives[team] = DrivesOf(problem, team, depots[team], shares(team), context);
  });
  context.ParallelFor(2, [&](int home) {
    const auto workspace = problem.workspaces.Borrow();
    Spread& spread = workspace->out;
    Node centre;
    for (int team = 0; team < teams && !context.cancel.stop_requested(); ++team) {
      const TeamSites& ends = problem.team_sites[team];
      if (!shares(team)) continue;
      if (home == 0) {
        if (std::exchange(centre, ends.start) != ends.start) spread.From(problem.transport, centre);
        drives[team].front() = spread.TagsTo(Node(depots[team].front()));
      } else if (ends.end != kNone) {
        if (std::exchange(centre, ends.end) != ends.end) spread.To(problem.transport, centre);
        drives[team].back() = spread.TagsFrom(Node(depots[team].back()));
      }
    }
  });
  return drives;
}

}  // namespace linecover
