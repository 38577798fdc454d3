#include "core/open/sweep.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/open/chaining.h"
#include "core/partition/balanced.h"

namespace linecover {
namespace {

// The tasks of one tour, or of a few.
struct Piece {
  std::vector<TaskId> tasks;
  Site site;  // Somewhere among them.
};

// By nearest neighbour, and then by reversing runs while that drives less.
void OrderPieces(const SearchSpace& space, const TeamSites& ends, std::vector<Piece>& pieces,
                 const Context& context) {
  const auto site = [&](ptrdiff_t i) {
    return i < 0 ? ends.base : i < std::ssize(pieces) ? pieces[i].site : ends.finish;
  };
  const auto apart = [&](Site a, Site b) {
    return b == kNone ? Distance() : std::min(space.Drive(a, b), space.Drive(b, a));
  };
  for (auto next = pieces.begin(); next != pieces.end(); ++next) {
    const Site at = site(next - pieces.begin() - 1);
    std::iter_swap(next, std::ranges::min_element(next, pieces.end(), {}, [&](const Piece& piece) {
                     return apart(at, piece.site);
                   }));
  }
  for (bool gained = true; std::exchange(gained, false) && !context.stopped();) {
    for (ptrdiff_t i = 0; i < std::ssize(pieces); ++i) {
      for (ptrdiff_t j = i + 1; j < std::ssize(pieces); ++j) {
        if (apart(site(i - 1), site(j)) + apart(site(i), site(j + 1)) >=
            apart(site(i - 1), site(i)) + apart(site(j), site(j + 1))) {
          continue;
        }
        std::reverse(pieces.begin() + i, pieces.begin() + j + 1);
        gained = true;
      }
    }
  }
}

// Gives the list's tours their events. The resumed ones come first.
void Pipeline(const TeamSpec& spec, EventList& list) {
  std::vector<std::pair<Weight, int>> out;  // With about when they end.
  Weight now;
  const auto collect = [&] {
    const auto first = std::ranges::min_element(out);
    now = first->first;
    list.events.push_back({first->second, false});
    out.erase(first);
  };
  for (int tour = 0; tour < std::ssize(list.tours); ++tour) {
    if (std::ssize(out) == spec.robot_count) collect();
    if (!list.tours[tour].resumed()) list.events.push_back({tour, true});
    out.emplace_back(now + list.tours[tour].cost.weight, tour);
  }
  while (!out.empty()) collect();
}

}  // namespace

void Sweep(const SearchSpace& space, const Share& share, const std::vector<bool>& wanted,
           const Works& works, double fill, uint64_t seed, DraftItinerary& itinerary,
           const Context& context) {
  const int team = share.team;
  const LinkIds& area = share.links;
  const Problem& problem = space.problem();
  const TeamSpec& spec = problem.job.teams[team];
  double energy = 0;
  double load = 0;
  for (const TaskId task : TasksOf(problem, area)) {
    if (!wanted[task]) continue;
    energy += kTypicalTourPerCover * problem.LeastEnergy(task).real();
    load += problem.tasks[task].demand.real();
  }
  const double full = std::max({energy / std::max(1.0, spec.range.real()),
                                load / problem.job.payload.real(), 1.0 * spec.robot_count});
  const int count = static_cast<int>(std::min<double>(kMaxRegions, std::ceil(full / fill)));
  std::vector<Piece> pieces;
  for (const LinkIds& part :
       PartsOfSizes(problem, area, std::vector<double>(count, 1), works, seed, context)) {
    std::vector<TaskId> tasks = TasksOf(problem, part);
    std::erase_if(tasks, [&](TaskId task) { return !wanted[task]; });
    if (tasks.empty()) continue;
    const Site home = problem.tasks[tasks[tasks.size() / 2]].home;
    pieces.push_back({std::move(tasks), home});
  }
  // The tours that it has stay, in the order of their drops.
  EventList list = EventsOf(problem, team, itinerary);
  std::ranges::stable_sort(list.tours, std::greater(), &OpenTour::resumed);
  list.events.clear();
  TeamSites ends = problem.team_sites[team];
  if (!itinerary.regions.empty()) ends.base = itinerary.regions.back().depot;
  OrderPieces(space, ends, pieces, context);
  Site at = ends.base;
  for (Piece& piece : pieces) {
    while (!piece.tasks.empty() && !context.stopped()) {
      std::ranges::iter_swap(piece.tasks.begin(),
                             std::ranges::min_element(piece.tasks, {}, [&](TaskId task) {
                               return space.Drive(at, problem.tasks[task].home);
                             }));
      std::optional<OpenTour> tour = ChainTour(space, team, piece.tasks, Weight::Unlimited());
      if (!tour) {
        piece.tasks.erase(piece.tasks.begin());
        continue;
      }
      RemoveTasks(*tour, piece.tasks);
      at = tour->collect;
      list.tours.push_back(*std::move(tour));
    }
  }
  Pipeline(spec, list);
  DraftItinerary swept = ItineraryOf(space, team, list);
  if (IsDrivable(swept)) itinerary = std::move(swept);
}

}  // namespace linecover
