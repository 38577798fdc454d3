#include "core/model/reach.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/graph/point_index.h"
#include "core/model/movement.h"

namespace linecover {
namespace {

struct Nearest {
  Site depot = kNone;
  int64_t time = kInfinite;
};

// For each node, the depot from which it is reached soonest or, if `back`, that it reaches soonest.
std::vector<Nearest> NearestDepots(const Problem& problem, const std::vector<Site>& depots,
                                   bool back) {
  const Ways& ways = problem.robots;
  std::vector<Nearest> nearest(ways.node_count());
  if (ways.straight()) {
    std::vector<Point> points;
    points.reserve(depots.size());
    for (const Site depot : depots) points.push_back(ways.positions()[depot]);
    const PointIndex index(ways.frame(), points);
    for (Node node = 0; node < ways.node_count(); ++node) {
      const Site depot = depots[index.Nearest(ways.positions()[node], 1)[0]];
      nearest[node] = {depot, ways.Line(depot, node).time};
    }
    return nearest;
  }
  Dijkstra search;
  search.Start(ways.graph(back));
  for (const Site depot : depots)
    search.AddSource(back ? problem.Arrive(depot) : problem.Leave(depot));
  for (Node node; (node = search.Next()) != kNone;) {
    nearest[node] = {search.source(node) % problem.site_count(), search.cost(node).time};
  }
  return nearest;
}

bool CanClose(const Problem& problem, TaskId task, Length range) {
  return std::ranges::any_of(std::array{false, true}, [&](bool backward) {
    const Service& service = problem.services[VisitOf(task, backward)];
    return CanReturn(problem, service.from, service.to, range - service.cost.energy);
  });
}

// Why no tour of any length covers each task, where that is so.
std::vector<std::optional<SkipReason>> FindCutOff(const Problem& problem,
                                                  const std::vector<Site>& depots) {
  const std::vector<int32_t>& zones = problem.robot_zones;
  std::vector<bool> served(problem.site_count());
  for (const Site depot : depots) served[zones[depot]] = true;
  const std::vector<bool> entered = Reachable(RobotSiteGraph(problem), depots);
  std::vector<std::optional<SkipReason>> reasons(problem.tasks.size());
  for (TaskId task = 0; task < problem.task_count(); ++task) {
    const Link& link = problem.links[problem.tasks[task].link];
    if (zones[link.a] == zones[link.b] && served[zones[link.a]]) continue;
    const Site start = link.tail(!problem.Allowed(VisitOf(task, false)));
    reasons[task] = entered[start] ? SkipReason::kNoWayBack : SkipReason::kUnreachable;
  }
  return reasons;
}

}  // namespace

DepotReach::DepotReach(const Problem& problem, Site depot, Workspace& workspace)
    : problem_(problem),
      out_(workspace.out),
      back_(problem.robots.symmetric() ? workspace.out : workspace.back) {
  back_.To(problem.robots, problem.Arrive(depot));
  out_.From(problem.robots, problem.Leave(depot));
}

std::optional<Length> DepotReach::Alone(TaskId task, Length range) {
  const int64_t limit = problem_.TimeLimit(range);
  std::optional<Length> best;
  for (const Visit visit : {VisitOf(task, false), VisitOf(task, true)}) {
    const Service& service = problem_.services[visit];
    if (!problem_.Allowed(visit) || service.cost.energy > range) continue;
    const Cost cost = out_(service.from, limit) + service.cost + back_(service.to, limit);
    if (cost.finite() && cost.energy <= range && (!best || cost.energy < *best)) best = cost.energy;
  }
  return best;
}

std::optional<Length> DepotReach::Whole(LinkId link, Length range) {
  Length most = 0;
  for (int i = 0; i < problem_.links[link].task_count; ++i) {
    const std::optional<Length> energy = Alone(problem_.links[link].first_task + i, range);
    if (!energy) return std::nullopt;
    most = std::max(most, *energy);
  }
  return most;
}

std::vector<std::optional<SkipReason>> FindHomes(Problem& problem, OneWayRuns& runs,
                                                 const Context& context) {
  std::vector<Site> depots;
  for (Site site = 0; site < problem.site_count(); ++site) {
    if (problem.IsDepot(site)) depots.push_back(site);
  }
  std::vector<std::optional<SkipReason>> reasons = FindCutOff(problem, depots);
  const std::vector<Nearest> out = NearestDepots(problem, depots, false);
  const std::vector<Nearest> back =
      problem.robots.symmetric() ? out : NearestDepots(problem, depots, true);
  const Length longest_range = std::ranges::max(problem.depot_ranges);

  // The depot nearest to a task's start nearly always serves.
  std::vector<std::pair<Site, TaskId>> guesses;
  for (Visit visit = 0; visit < std::ssize(problem.services); ++visit) {
    const Service& service = problem.services[visit];
    if (reasons[TaskOf(visit)] || !problem.Allowed(visit) || service.cost.energy > longest_range) {
      continue;
    }
    if (out[service.from].time + back[service.to].time <=
        problem.TimeLimit(longest_range - service.cost.energy)) {
      // All the sites of a run serve alike, and with one of them its tasks share their searches.
      const Site start = runs.Start(problem.tasks[TaskOf(visit)].link);
      const bool shares = start != kNone && problem.IsDepot(start);
      guesses.emplace_back(shares ? start : out[service.from].depot, TaskOf(visit));
    }
  }
  std::ranges::sort(guesses);
  const auto workspace = problem.workspaces.Borrow();
  std::optional<DepotReach> reach;
  Site reach_depot = kNone;
  const auto try_depot = [&](Site depot, TaskId task) {
    if (problem.tasks[task].home != kNone) return;
    if (std::exchange(reach_depot, depot) != depot) reach.emplace(problem, depot, *workspace);
    // The two passes over a link start out in one region, so they share a home.
    const LinkId id = problem.tasks[task].link;
    const std::optional<Length> energy = reach->Whole(id, problem.depot_ranges[depot]);
    for (int i = 0; energy && i < problem.links[id].task_count; ++i) {
      Task& pass = problem.tasks[problem.links[id].first_task + i];
      pass.home = depot;
      pass.energy = *energy;
    }
  };
  for (size_t i = 0; i < guesses.size() && !context.stopped(); ++i) {
    try_depot(guesses[i].first, guesses[i].second);
  }

  // With one-way streets, slopes or unequal teams, a depot further off may serve where it did not.
  std::erase_if(guesses, [&](const auto& guess) {
    return problem.tasks[guess.second].home != kNone || context.stopped() ||
           runs.IsTrap(problem.tasks[guess.second].link) ||
           !CanClose(problem, guess.second, longest_range);
  });
  Dijkstra& search = workspace->search;
  search.Start(problem.streets);
  for (const auto& [depot, task] : guesses) {
    search.AddSource(problem.links[problem.tasks[task].link].a);
    search.AddSource(problem.links[problem.tasks[task].link].b);
  }
  for (const Site depot : depots) {
    if (guesses.empty() || context.stopped()) break;
    const int64_t limit = problem.robots.straight() ? kInfinite : problem.TimeLimit(longest_range);
    if (!search.Reach(depot, limit).finite()) continue;
    for (const auto& guess : guesses) try_depot(depot, guess.second);
  }

  for (TaskId task = 0; task < problem.task_count(); ++task) {
    if (!reasons[task] && problem.tasks[task].home == kNone)
      reasons[task] = SkipReason::kBeyondRange;
  }
  return reasons;
}

}  // namespace linecover
