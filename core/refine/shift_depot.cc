#include <algorithm>
#include <vector>

#include "core/refine/moves.h"

namespace linecover {
namespace {

// A few streets from the depot, at the task, or anywhere that the request lists.
Site ProposeDepot(const Board& board, const Board::Camp& camp, TaskId task, Random& random) {
  const Problem& problem = board.atlas().problem();
  if (!problem.job.depots.empty() && random.Chance(0.8))
    return problem.sites[random.Pick(problem.job.depots)];
  if (random.Chance(0.2)) return board.atlas().SiteOf(VisitOf(task, random.Chance(0.5)));
  Site site = camp.depot;
  for (int steps = 1 + std::min(random.Below(8), random.Below(8)); steps > 0; --steps) {
    if (!problem.streets.ArcsFrom(site).empty())
      site = random.Pick(problem.streets.ArcsFrom(site)).head;
  }
  return site;
}

// The gap of a tour, taken as a ring without its depot, at which `depot` adds the least, and the
// tour's cost then.
std::pair<int, Cost> BestGap(const Atlas& atlas, const Board::Tour& tour, Site depot) {
  const Problem& problem = atlas.problem();
  if (tour.size() == 0) return {0, {}};
  const Board::Slot* slots = tour.slots.data();
  const auto via_depot = [&](const Board::Slot& before, const Board::Slot& after) {
    return atlas.travel()(before.to, problem.Arrive(depot)) +
           atlas.travel()(problem.Leave(depot), after.from);
  };
  const Cost closing = atlas.travel()(slots[tour.size()].to, slots[1].from);
  int best_gap = 0;
  Cost best = via_depot(slots[tour.size()], slots[1]) - closing;
  const Point at = problem.layout[depot];
  for (int gap = 1; gap < tour.size(); ++gap) {
    const Cost hop = slots[gap + 1].start - slots[gap].end;
    const Point there = problem.layout[atlas.SiteOf(slots[gap + 1].visit)];
    const double reach = ToMetres(hop.time + best.time / 2);
    if ((there.x - at.x) * (there.x - at.x) + (there.y - at.y) * (there.y - at.y) > reach * reach)
      continue;
    const Cost added = via_depot(slots[gap], slots[gap + 1]) - hop;
    if (added.time >= best.time) continue;
    best = added;
    best_gap = gap;
  }
  return {best_gap, slots[tour.size()].end - slots[1].start + closing + best};
}

}  // namespace

int ShiftDepot(Board& board, TaskId task, double threshold, Random& random) {
  const Problem& problem = board.atlas().problem();
  const int index = board.tours()[board.place(task).tour].camp;
  const Board::Camp& camp = board.camps()[index];
  const Site depot = ProposeDepot(board, camp, task, random);
  if (!camp.whole || depot == camp.depot || !problem.CanStop(camp.team, depot) ||
      problem.robot_zones[depot] != problem.robot_zones[camp.depot]) {
    return 1;
  }
  // Judged tour by tour first, which is cheap and nearly the same.
  const Length drive = board.DriveChange(index, depot);
  double estimate = board.objective().DriveDelta(camp.team, drive);
  std::vector<int> gaps;
  int visits = 0;
  for (const int tour : camp.tours) {
    const Board::Totals& totals = board.tours()[tour].totals;
    const auto [gap, cost] = BestGap(board.atlas(), board.tours()[tour], depot);
    // A task that the depot leaves out of range would be hard to mend by any later move.
    if (cost.energy > std::max(board.tours()[tour].range, totals.cost.energy))
      return 1 + visits / 8;
    estimate += std::min(board.Delta(tour, {cost, totals.load, totals.size}),
                         static_cast<double>(cost.time - totals.cost.time));
    gaps.push_back(gap);
    visits += totals.size + 8;
  }
  if (estimate >= threshold) return visits / 8;
  board.CommitOrUndo(board.MoveDepot(index, depot, gaps), threshold);
  return visits / 2;
}

}  // namespace linecover
