#include "core/open/sweep.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/open/chaining.h"
#include "core/partition/balanced.h"
#include "core/refine/tuning.h"

namespace linecover {
namespace {

// The tasks of one tour, or of a few.
struct Piece {
  std::vector<TaskId> tasks;
  Site site;  // Somewhere among them.
};

// By nearest neighbour, and then by reversing stretches while that drives less.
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

void SweepArea(const OpenSpace& open, int team, const LinkIds& area, const std::vector<bool>& taken,
               const Works& works, double fill, Random& random, EventList& list,
               const Context& context) {
  const SearchSpace& space = open.space();
  const Problem& problem = open.problem();
  const TeamSpec& spec = problem.job.teams[team];
  double energy = 0;
  double load = 0;
  for (const TaskId task : TasksOf(problem, area)) {
    if (taken[task]) continue;
    energy += kTypicalTourPerCover * problem.LeastEnergy(task).real();
    load += problem.tasks[task].demand.real();
  }
  const double full = std::max({energy / std::max(1.0, spec.range.real()),
                                load / problem.job.payload.real(), 1.0 * spec.robot_count});
  const int count = static_cast<int>(std::min<double>(kMaxRegions, std::ceil(full / fill)));
  std::vector<Piece> pieces;
  for (const LinkIds& part :
       PartsOfSizes(problem, area, std::vector<double>(count, 1), works, random.Next(), context)) {
    std::vector<TaskId> tasks = TasksOf(problem, part);
    std::erase_if(tasks, [&](TaskId task) { return taken[task]; });
    if (tasks.empty()) continue;
    const Site home = problem.tasks[tasks[tasks.size() / 2]].home;
    pieces.push_back({std::move(tasks), home});
  }
  OrderPieces(space, problem.team_sites[team], pieces, context);

  Site at = problem.team_sites[team].base;
  for (Piece& piece : pieces) {
    while (!piece.tasks.empty() && !context.stopped()) {
      std::ranges::iter_swap(piece.tasks.begin(),
                             std::ranges::min_element(piece.tasks, {}, [&](TaskId task) {
                               return space.Drive(at, problem.tasks[task].home);
                             }));
      std::optional<OpenTour> tour = ChainTour(open, team, piece.tasks, Weight::Unlimited());
      if (!tour) {
        piece.tasks.erase(piece.tasks.begin());
        continue;
      }
      RemoveTasks(*tour, piece.tasks);
      at = tour->collect;
      list.tours.push_back(*std::move(tour));
    }
  }
}

}  // namespace

std::optional<OpenMission> Sweep(const OpenSpace& space, const OpenMission& old, double fill,
                                 Random& random, const Context& context) {
  const Problem& problem = space.problem();
  OpenMission mission(old.size());
  std::vector<bool> taken(problem.tasks.size());
  std::vector<int> teams;
  std::vector<double> rates;
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = problem.job.teams[team];
    if (spec.robot_count == 0) continue;
    teams.push_back(team);
    rates.push_back(spec.robot_count * spec.travel_speed_mps);
    for (const OpenTour& tour : old[team].tours) {
      if (!tour.resumed()) continue;
      mission[team].tours.push_back(tour);
      for (const Visit visit : tour.visits) taken[TaskOf(visit)] = true;
    }
  }
  const Works works = WorksLeft(problem, taken);
  const std::vector<LinkIds> areas =
      PartsOfSizes(problem, WorkingLinks(problem), rates, works, random.Next(), context);
  for (size_t i = 0; i < teams.size() && !context.stopped(); ++i) {
    EventList& list = mission[teams[i]];
    SweepArea(space, teams[i], areas[i], taken, works, fill, random, list, context);
    Pipeline(problem.job.teams[teams[i]], list);
    if (!IsDrivable(ItineraryOf(space.space(), teams[i], list))) return std::nullopt;
  }
  if (context.stopped() || !AddMissingTasks(space, mission, context)) return std::nullopt;
  return mission;
}

}  // namespace linecover
