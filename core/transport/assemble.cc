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
    return workspace->hop.Meet(to).level_length();
  };
  ConnectRegions(problem, team, drive, itinerary);
}

void ConnectRegions(const Problem& problem, Mission& mission, const Context& context) {
  // The drives between regions are short, and those from and to the ends are measured afterwards.
  std::vector<std::vector<Node>> stops(mission.size());
  context.ParallelFor(problem.team_count(), [&](int team) {
    const auto workspace = problem.workspaces.Borrow();
    const auto drive = [&](Node from, Node to) {
      stops[team].push_back(to);
      if (stops[team].size() == 1 || stops[team].size() > mission[team].regions.size())
        return Distance();
      workspace->hop.From(problem.transport, from);
      return workspace->hop.Meet(to).level_length();
    };
    ConnectRegions(problem, team, drive, mission[team]);
  });
  context.ParallelFor(2, [&](int home) {
    const auto workspace = problem.workspaces.Borrow();
    Spread& spread = workspace->out;
    Node centre;
    for (int team = 0; team < problem.team_count() && !context.stopped(); ++team) {
      const TeamSites& ends = problem.team_sites[team];
      DraftItinerary& itinerary = mission[team];
      if (home == 0 && !itinerary.regions.empty()) {
        if (std::exchange(centre, ends.start) != ends.start) spread.From(problem.transport, centre);
        itinerary.regions[0].drive = spread(stops[team][0]).level_length();
      } else if (home == 1 && ends.end != kNone) {
        if (std::exchange(centre, ends.end) != ends.end) spread.To(problem.transport, centre);
        itinerary.drive_home =
            spread(itinerary.regions.empty() ? ends.start
                                             : stops[team][itinerary.regions.size() - 1])
                .level_length();
      }
    }
  });
}

}  // namespace linecover
