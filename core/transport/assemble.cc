#include "core/transport/assemble.h"

#include <utility>

namespace linecover {

Length MeasureDrive(const Problem& problem, int team, const std::vector<Stop>& stops) {
  const auto workspace = problem.workspaces.Borrow();
  Site at = problem.stations[team].base;
  Length length = 0;
  const auto drive_to = [&](Site site) {
    workspace->hop.From(problem.transport, std::exchange(at, site));
    length += workspace->hop(site).time;
  };
  for (const Stop& stop : stops) drive_to(stop.depot);
  if (problem.stations[team].finish != kNone) drive_to(problem.stations[team].finish);
  return length;
}

Mission Assemble(const Problem& problem, std::vector<Stop> stops, const Orders& orders) {
  Mission mission(orders.size());
  for (int team = 0; team < problem.team_count(); ++team) {
    for (const int stop : orders[team]) mission[team].stops.push_back(std::move(stops[stop]));
    mission[team].drive = MeasureDrive(problem, team, mission[team].stops);
  }
  return mission;
}

}  // namespace linecover
