#include "core/transport/assemble.h"

#include <algorithm>
#include <utility>

namespace linecover {

void ConnectRegions(const Problem& problem, int team, absl::FunctionRef<Distance(Node, Node)> drive,
                    DraftItinerary& itinerary) {
  std::ranges::stable_sort(itinerary.regions, {}, [&](const DraftRegion& region) {
    return std::pair(!region.pinned(), problem.StopRank(team, region.depot));
  });
  const TeamSites& ends = problem.team_sites[team];
  const NodeMap& nodes = problem.transport_nodes;
  Node at = ends.start;
  for (DraftRegion& region : itinerary.regions) {
    const Node stop = nodes.SiteOf(at) == region.depot ? at : nodes.Stop(region.depot);
    region.drive = drive(std::exchange(at, stop), stop);
  }
  itinerary.drive_home = ends.end != kNone ? drive(at, ends.end) : Distance();
}

void ConnectRegions(const Problem& problem, int team, DraftItinerary& itinerary) {
  const auto workspace = problem.workspaces.Borrow();
  const auto drive = [&](Node from, Node to) {
    workspace->hop.From(problem.transport, from);
    return workspace->hop(to).level_length();
  };
  ConnectRegions(problem, team, drive, itinerary);
}

Mission Assemble(const Problem& problem, std::vector<DraftRegion> regions,
                 const Assignment& assignment) {
  Mission mission(assignment.size());
  for (int team = 0; team < problem.team_count(); ++team) {
    for (const int region : assignment[team]) {
      mission[team].regions.push_back(std::move(regions[region]));
    }
    ConnectRegions(problem, team, mission[team]);
    ReassignRobots(problem, team, mission[team]);
  }
  return mission;
}

}  // namespace linecover
