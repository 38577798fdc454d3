#include "core/model/reach.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/graph/point_index.h"
#include "core/model/legal_walks.h"
#include "core/model/movement.h"
#include "core/model/sight.h"

namespace linecover {
namespace {

constexpr int kTasksInABatch = 4096;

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

// Gives tasks their homes. Trials of one depot in a row share their searches.
class HomeTrial {
 public:
  explicit HomeTrial(Problem& problem)
      : problem_(problem), workspace_(problem.workspaces.Borrow()) {}

  // Returns whether `task` now has a home.
  bool Try(Site depot, TaskId task) {
    if (problem_.tasks[task].home != kNone) return true;
    if (std::exchange(depot_, depot) != depot) reach_.emplace(problem_, depot, *workspace_);
    // The two passes over a link start out in one region, so they share a home.
    const LinkId id = problem_.tasks[task].link;
    const std::optional<Energy> energy = reach_->Whole(id, problem_.depot_ranges[depot]);
    if (!energy) return false;
    for (const TaskId pass : problem_.links[id].tasks()) {
      problem_.tasks[pass].home = depot;
      problem_.tasks[pass].energy = *energy;
    }
    return true;
  }

 private:
  Problem& problem_;
  const decltype(problem_.workspaces.Borrow()) workspace_;
  Site depot_;
  std::optional<DepotReach> reach_;
};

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
      const double weight = ways.least_weight() * ways.StraightLength(Node(depot), node).real();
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
      depot_(depot),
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
    if (!problem_.Allowed(visit) || service.cost.energy > range ||
        !StaysInSight(problem_, depot_, {&visit, 1}))
      continue;
    const Cost cost = out_.Meet(service.from, limit) + service.cost + back_.Meet(service.to, limit);
    if (cost.finite() && cost.energy <= range && (!best || cost.energy < *best)) best = cost.energy;
  }
  return best;
}

std::optional<LoneTour> DepotReach::Quickest(TaskId task, Energy range) {
  const Weight limit = problem_.WeightLimit(range);
  std::optional<LoneTour> best;
  for (const Visit visit : {VisitOf(task, false), VisitOf(task, true)}) {
    const Service& service = problem_.services[visit];
    if (!problem_.Allowed(visit) || !StaysInSight(problem_, depot_, {&visit, 1})) continue;
    const Cost cost = out_.Meet(service.from, limit) + service.cost + back_.Meet(service.to, limit);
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
  // A link's guesses are all in one batch, so no two threads write to a task.
  std::vector<decltype(guesses)> batches(1 + problem.task_count() / kTasksInABatch);
  for (const auto& guess : guesses)
    batches[problem.LinkOf(guess.second).first_task.value() / kTasksInABatch].push_back(guess);
  context.ParallelFor(static_cast<int>(batches.size()), [&](int batch) {
    HomeTrial trial(problem);
    for (const auto& [depot, task] : batches[batch]) {
      // Proving that there is no way back would take a search of the whole range.
      if (!context.stopped() && IsOnCircuit(problem, task)) trial.Try(depot, task);
    }
  });
  HomeTrial trial(problem);

  // With one-way streets, slopes or unequal teams, a depot further off may serve where it did not.
  std::erase_if(guesses, [&](const auto& guess) {
    return problem.tasks[guess.second].home != kNone || context.stopped() ||
           runs.IsTrap(problem.tasks[guess.second].link) ||
           !CanClose(problem, guess.second, longest_range);
  });
  // A search from each task is quicker than one from each depot, unless few depots are listed.
  const bool few_depots =
      problem.job.depot_rule != DepotRule::kAnywhere && depots.size() < guesses.size();
  if (problem.has_turns() && problem.job.turns.forbids_any() && !few_depots) {
    DepotFinder finder(problem, longest_range);
    for (const auto& guess : std::exchange(guesses, {})) {
      const TaskId task = guess.second;
      if (context.stopped() || problem.tasks[task].home != kNone) continue;
      finder.Offer(task, [&](Site depot) { return trial.Try(depot, task); });
    }
  }
  Dijkstra search;
  search.Start(problem.streets);
  for (const auto& [depot, task] : guesses) {
    search.AddSource(Node(problem.LinkOf(task).a));
    search.AddSource(Node(problem.LinkOf(task).b));
  }
  for (const Site depot : depots) {
    if (guesses.empty() || context.stopped()) break;
    const Weight limit = problem.robots.straight() ? Weight::Infinite()
                                                   : problem.WeightLimitWithoutTurns(longest_range);
    if (!search.Reach(Node(depot), limit).finite()) continue;
    for (const auto& guess : guesses) trial.Try(depot, guess.second);
  }

  const std::vector<bool> legal = FindLegalTasks(problem);
  for (const TaskId task : problem.tasks.ids()) {
    if (reasons[task] || problem.tasks[task].home != kNone) continue;
    bool allowed = true;
    for (const TaskId pass : problem.LinkOf(task).tasks()) allowed = allowed && legal[pass];
    reasons[task] = allowed ? SkipReason::kBeyondRange : SkipReason::kNoLegalWalk;
    const Visit visit = VisitOf(task, !problem.Allowed(VisitOf(task, false)));
    const Site nearest = out[problem.services[visit].from].depot;
    if (allowed && nearest != kNone && !StaysInSight(problem, nearest, {&visit, 1}))
      reasons[task] = SkipReason::kBeyondRadius;
  }
  return reasons;
}

}  // namespace linecover
