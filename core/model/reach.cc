#include "core/model/reach.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/graph/point_index.h"
#include "core/model/legal_walks.h"
#include "core/model/movement.h"

namespace linecover {
namespace {

bool CanClose(const Problem& problem, TaskId task, Energy range) {
  return std::ranges::any_of(std::array{false, true}, [&](bool backward) {
    const Link& link = problem.LinkOf(task);
    return CanReturn(problem, link.tail(backward), link.head(backward),
                     range - problem.services[VisitOf(task, backward)].cost.energy);
  });
}

// Why no tour of any length covers each task, where that is so.
std::vector<std::optional<SkipReason>> FindCutOff(const Problem& problem,
                                                  const std::vector<Site>& depots) {
  const IdVector<Site, int32_t>& zones = problem.robot_zones;
  std::vector<bool> served(problem.site_count());
  std::vector<Node> sources;
  for (const Site depot : depots) {
    served[zones[depot]] = true;
    sources.emplace_back(depot);
  }
  const std::vector<bool> entered = Reachable(RobotSiteGraph(problem), std::move(sources));
  std::vector<std::optional<SkipReason>> reasons(problem.tasks.size());
  for (const TaskId task : Ids<TaskId>(problem.task_count())) {
    const Link& link = problem.links[problem.tasks[task].link];
    if (zones[link.a] == zones[link.b] && served[zones[link.a]]) continue;
    const Site start = link.tail(!problem.Allowed(VisitOf(task, false)));
    reasons[task] = entered[start] ? SkipReason::kNoWayBack : SkipReason::kUnreachable;
  }
  return reasons;
}

}  // namespace

std::vector<NearestDepot> NearestDepots(const Problem& problem, const std::vector<Site>& depots,
                                        bool back) {
  const Ways& ways = problem.robots;
  std::vector<NearestDepot> nearest(ways.node_count());
  if (ways.straight()) {
    std::vector<Point> points;
    points.reserve(depots.size());
    for (const Site depot : depots) points.push_back(ways.positions()[depot]);
    const PointIndex index(ways.frame(), points);
    for (const Node node : Ids<Node>(ways.node_count())) {
      const Site depot = depots[index.Nearest(ways.positions()[node], 1)[0]];
      // In a wind another depot may be quicker, so this is the least that any takes.
      const double weight = ways.least_weight() * ways.LineLength(Node(depot), node).real();
      nearest[node] = {depot, Weight(static_cast<int64_t>(weight))};
    }
    return nearest;
  }
  Dijkstra search;
  search.Start(ways.graph(back));
  for (const Site depot : depots)
    search.AddSource(back ? problem.Arrive(depot) : problem.Leave(depot));
  for (Node node; (node = search.Next()) != kNone;) {
    nearest[node] = {problem.robot_nodes.SiteOf(search.source(node)), search.cost(node).weight};
  }
  return nearest;
}

DepotReach::DepotReach(const Problem& problem, Site depot, Workspace& workspace)
    : problem_(problem),
      out_(workspace.out),
      back_(problem.robots.symmetric() ? workspace.out : workspace.back) {
  back_.To(problem.robots, problem.Arrive(depot));
  out_.From(problem.robots, problem.Leave(depot));
}

std::optional<Energy> DepotReach::Alone(TaskId task, Energy range) {
  const Weight limit = problem_.WeightLimit(range);
  std::optional<Energy> best;
  for (const Visit visit : {VisitOf(task, false), VisitOf(task, true)}) {
    const Service& service = problem_.services[visit];
    if (!problem_.Allowed(visit) || service.cost.energy > range) continue;
    const Cost cost = out_(service.from, limit) + service.cost + back_(service.to, limit);
    if (cost.finite() && cost.energy <= range && (!best || cost.energy < *best)) best = cost.energy;
  }
  return best;
}

std::optional<LoneTour> DepotReach::Quickest(TaskId task, Energy range) {
  const Weight limit = problem_.WeightLimit(range);
  std::optional<LoneTour> best;
  for (const Visit visit : {VisitOf(task, false), VisitOf(task, true)}) {
    const Service& service = problem_.services[visit];
    if (!problem_.Allowed(visit)) continue;
    const Cost cost = out_(service.from, limit) + service.cost + back_(service.to, limit);
    if (cost.finite() && cost.energy <= range && (!best || cost < best->cost)) best = {visit, cost};
  }
  return best;
}

std::optional<Energy> DepotReach::Whole(LinkId link, Energy range) {
  Energy most;
  for (const TaskId task : problem_.links[link].tasks()) {
    const std::optional<Energy> energy = Alone(task, range);
    if (!energy) return std::nullopt;
    most = std::max(most, *energy);
  }
  return most;
}

std::vector<std::optional<SkipReason>> FindHomes(Problem& problem, OneWayRuns& runs,
                                                 const Context& context) {
  std::vector<Site> depots;
  for (const Site site : Ids<Site>(problem.site_count())) {
    if (problem.IsDepot(site)) depots.push_back(site);
  }
  std::vector<std::optional<SkipReason>> reasons = FindCutOff(problem, depots);
  if (depots.empty()) return reasons;
  const std::vector<NearestDepot> out = NearestDepots(problem, depots, false);
  const std::vector<NearestDepot> back =
      problem.robots.symmetric() ? out : NearestDepots(problem, depots, true);
  const Energy longest_range = std::ranges::max(problem.depot_ranges);

  // The depot nearest to a task's start nearly always serves.
  std::vector<std::pair<Site, TaskId>> guesses;
  for (const Visit visit : Ids<Visit>(std::ssize(problem.services))) {
    const Service& service = problem.services[visit];
    if (reasons[TaskOf(visit)] || !problem.Allowed(visit) || service.cost.energy > longest_range) {
      continue;
    }
    const Weight least = out[service.from].weight + back[service.to].weight;
    if (least.finite() && least <= problem.WeightLimit(longest_range - service.cost.energy)) {
      // All the sites of a run serve alike, and with one of them its tasks share their searches.
      const Site start = runs.Start(problem.tasks[TaskOf(visit)].link);
      const bool shares = start != kNone && problem.IsDepot(start);
      guesses.emplace_back(shares ? start : out[service.from].depot, TaskOf(visit));
    }
  }
  std::ranges::sort(guesses);
  const auto workspace = problem.workspaces.Borrow();
  std::optional<DepotReach> reach;
  Site reach_depot;
  const auto try_depot = [&](Site depot, TaskId task) {
    if (problem.tasks[task].home != kNone) return;
    if (std::exchange(reach_depot, depot) != depot) reach.emplace(problem, depot, *workspace);
    // The two passes over a link start out in one region, so they share a home.
    const LinkId id = problem.tasks[task].link;
    const std::optional<Energy> energy = reach->Whole(id, problem.depot_ranges[depot]);
    if (!energy) return;
    for (const TaskId pass : problem.links[id].tasks()) {
      problem.tasks[pass].home = depot;
      problem.tasks[pass].energy = *energy;
    }
  };
  for (size_t i = 0; i < guesses.size() && !context.stopped(); ++i) {
    // Proving that there is no way back would take a search of the whole range.
    if (IsOnCircuit(problem, guesses[i].second)) try_depot(guesses[i].first, guesses[i].second);
  }

  // With one-way streets, slopes or unequal teams, a depot further off may serve where it did not.
  std::erase_if(guesses, [&](const auto& guess) {
    return problem.tasks[guess.second].home != kNone || context.stopped() ||
           runs.IsTrap(problem.tasks[guess.second].link) ||
           !CanClose(problem, guess.second, longest_range);
  });
  if (problem.has_turns() && problem.job.turns.forbids_any()) {
    DepotFinder finder(problem, longest_range);
    for (const auto& guess : std::exchange(guesses, {})) {
      const TaskId task = guess.second;
      if (context.stopped() || problem.tasks[task].home != kNone) continue;
      finder.Offer(task, [&](Site depot) {
        try_depot(depot, task);
        return problem.tasks[task].home != kNone;
      });
    }
  }
  Dijkstra& search = workspace->search;
  search.Start(problem.streets);
  for (const auto& [depot, task] : guesses) {
    search.AddSource(Node(problem.LinkOf(task).a));
    search.AddSource(Node(problem.LinkOf(task).b));
  }
  for (const Site depot : depots) {
    if (guesses.empty() || context.stopped()) break;
    const Weight limit =
        problem.robots.straight() ? Weight::Infinite() : problem.WeightLimit(longest_range);
    if (!search.Reach(Node(depot), limit).finite()) continue;
    for (const auto& guess : guesses) try_depot(depot, guess.second);
  }

  const std::vector<bool> legal = FindLegalTasks(problem);
  for (const TaskId task : problem.tasks.ids()) {
    if (reasons[task] || problem.tasks[task].home != kNone) continue;
    bool allowed = true;
    for (const TaskId pass : problem.LinkOf(task).tasks()) allowed = allowed && legal[pass];
    reasons[task] = allowed ? SkipReason::kBeyondRange : SkipReason::kNoLegalWalk;
  }
  return reasons;
}

}  // namespace linecover
