#include "core/refine/moves/move_depot.h"

#include <algorithm>
#include <array>
#include <utility>

namespace linecover {
namespace {

// A few streets from the depot, at the task, or anywhere that the request lists.
Site DrawDepot(const TourTable& table, Site depot, TaskId task, Random& random) {
  const Problem& problem = table.space().problem();
  if (!problem.job.depots.empty() && random.Chance(0.8)) {
    return problem.sites[random.Pick(problem.job.depots)];
  }
  // A jump is rarely kept.
  if (random.Chance(0.2)) return table.space().SiteOf(VisitOf(task, random.Chance(0.5)));
  return StrayFrom(problem, depot, random);
}

// A tour that is not empty, with its last visit joined to its first. That join is its gap 0.
class TourRing {
 public:
  TourRing(const SearchSpace& space, const TourTable::TourRow& tour)
      : space_(space), slots_(tour.slots.data()), size_(tour.size()) {}

  Cost Whole() const { return slots_[size_].end - slots_[1].start + Hop(0); }

  // What a call at `depot` adds to a gap.
  Cost Detour(int gap, Site depot) const {
    const Problem& problem = space_.problem();
    return space_.travel()(slots_[gap > 0 ? gap : size_].to, problem.Arrive(depot)) +
           space_.travel()(problem.Leave(depot), slots_[gap + 1].from) - Hop(gap);
  }

  int BestGap(Site depot) const {
    const Problem& problem = space_.problem();
    if (space_.has_beelines()) return NearestGap(depot);
    const Point at = problem.layout[depot];
    int best_gap = 0;
    Weight best = Detour(0, depot).weight;
    for (int gap = 1; gap < size_; ++gap) {
      const Point there = problem.layout[space_.SiteOf(slots_[gap + 1].visit)];
      const Point apart = {there.x - at.x, there.y - at.y};
      const double reach = ToMetres((Hop(gap).weight + best / 2).count());
      if (apart.x * apart.x + apart.y * apart.y > reach * reach) continue;
      const Weight added = Detour(gap, depot).weight;
      if (added >= best) continue;
      best = added;
      best_gap = gap;
    }
    return best_gap;
  }

 private:
  // Of the few gaps that are best by their beelines.
  int NearestGap(Site depot) const {
    const Node node = space_.problem().Leave(depot);
    std::array<std::pair<Weight, int>, 3> nearest;
    nearest.fill({Weight::Infinite(), 0});
    for (int gap = 1; gap < size_; ++gap) {
      std::pair next(space_.Beeline(slots_[gap].to, node) +
                         space_.Beeline(node, slots_[gap + 1].from) - Hop(gap).weight,
                     gap);
      if (next.first >= nearest.back().first) continue;
      for (std::pair<Weight, int>& known : nearest) {
        if (next.first < known.first) std::swap(next, known);
      }
    }
    std::pair best(Detour(0, depot).weight, 0);
    for (const auto& [least, gap] : nearest) {
      if (least < best.first) best = std::min(best, {Detour(gap, depot).weight, gap});
    }
    return best.second;
  }

  Cost Hop(int gap) const {
    return gap > 0 ? slots_[gap + 1].start - slots_[gap].end
                   : space_.travel()(slots_[size_].to, slots_[1].from);
  }

  const SearchSpace& space_;
  const TourSlot* slots_;
  int size_;
};

}  // namespace

Site StrayFrom(const Problem& problem, Site site, Random& random) {
  constexpr int kMostSteps = 8;
  for (int steps = 1 + std::min(random.Below(kMostSteps), random.Below(kMostSteps));
       steps > 0 && !problem.StreetsAt(site).empty(); --steps) {
    site = Site(random.Pick(problem.StreetsAt(site)).head);
  }
  return site;
}

MoveDepot MoveDepot::To(const TourTable& table, int region, Site depot) {
  MoveDepot move = {region, depot, {}};
  for (const int index : table.regions()[region].tours) {
    const TourTable::TourRow& tour = table.tours()[index];
    // One that is short of time keeps its order.
    const bool turns = tour.size() > 0 && tour.clock.lateness_s() <= 0;
    move.gaps.push_back(turns ? TourRing(table.space(), tour).BestGap(depot) : 0);
  }
  return move;
}

std::vector<TourTotals> MoveDepot::Judge(const TourTable& table) const {
  std::vector<TourTotals> totals;
  totals.reserve(gaps.size());
  for (size_t i = 0; i < gaps.size(); ++i) {
    const TourTable::TourRow& tour = table.tours()[table.regions()[region].tours[i]];
    totals.push_back(tour.totals);
    if (tour.size() == 0) continue;
    const TourRing ring(table.space(), tour);
    totals.back().cost = ring.Whole() + ring.Detour(gaps[i], depot);
    const Problem& problem = table.space().problem();
    if (!problem.sight) continue;
    const int index = table.regions()[region].tours[i];
    const std::array turned = {table.PieceOf(index, gaps[i] + 1, tour.size()),
                               table.PieceOf(index, 1, gaps[i])};
    totals.back().stray = table.Stray(problem.Leave(depot), problem.Arrive(depot), false, {turned});
  }
  return totals;
}

int DrawDepotMove(TourTable& table, TaskId task, double threshold, Random& random) {
  const Problem& problem = table.space().problem();
  const int index = table.tours()[table.place(task).tour].region;
  const TourTable::RegionRow& region = table.regions()[index];
  const Site depot = DrawDepot(table, region.depot, task, random);
  if (!region.movable || depot == region.depot || !problem.CanStop(region.team, depot) ||
      problem.transport_zones[depot] != problem.transport_zones[region.depot] ||
      problem.robot_zones[depot] != problem.robot_zones[region.depot]) {
    return 1;
  }

  const MoveDepot move = MoveDepot::To(table, index, depot);
  const std::vector<TourTotals> totals = move.Judge(table);
  int visits = 0;
  bool in_range = true;
  for (size_t i = 0; i < totals.size(); ++i) {
    const TourTable::TourRow& tour = table.tours()[region.tours[i]];
    // A task that the depot leaves out of range would be hard to mend by any later move.
    in_range = in_range && totals[i].cost.energy <= std::max(tour.range, tour.totals.cost.energy) &&
               totals[i].stray <= tour.totals.stray;
    visits += tour.size() + 8;
  }
  if (!in_range || table.Delta(index, depot, move.gaps, totals) >= threshold) return visits / 8;
  move.Apply(table);
  return visits / 2;
}

}  // namespace linecover
