#include "core/transport/assemble.h"

#include <algorithm>
#include <utility>

namespace linecover {

void ConnectRegions(const Problem& problem, int team, absl::FunctionRef<Distance(Site, Site)> drive,
                    DraftItinerary& itinerary) {
  std::ranges::stable_sort(itinerary.regions, {}, [&](const DraftRegion& region) {
    return region.pinned() ? kNone : problem.transport_zones[region.depot];
  });
  const TeamSites& ends = problem.team_sites[team];
  Site at = ends.base;
  for (DraftRegion& region : itinerary.regions) {
    region.drive = drive(std::exchange(at, region.depot), region.depot);
  }
  itinerary.drive_home = ends.finish != kNone ? drive(at, ends.finish) : Distance();
}

void ConnectRegions(const Problem& problem, int team, DraftItinerary& itinerary) {
  const auto workspace = problem.workspaces.Borrow();
  const auto drive = [&](Site from, Site to) {
    workspace->hop.From(problem.transport, Node(from));
    return workspace->hop(Node(to)).level_length();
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
