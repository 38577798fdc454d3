#include <algorithm>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "core/model/reach.h"
#include "core/tours/baselines.h"

namespace linecover {
namespace {

enum class Rule { kFarFromDepot, kNearDepot, kMostDemand, kLeastDemand, kFarThenNear };

class Scanner {
 public:
  Scanner(const Problem& problem, Site depot, const TourLimits& limits)
      : problem_(problem),
        depot_(depot),
        limits_(limits),
        workspace_(problem.workspaces.Borrow()),
        reach_(problem, depot, *workspace_) {}

  std::vector<Route> Scan(std::span<const TaskId> tasks, Rule rule, const Context& context) {
    left_ = {tasks.begin(), tasks.end()};
    std::vector<Route> routes;
    while (!left_.empty() && !context.stopped()) {
      Route& route = routes.emplace_back();
      while (const std::optional<Choice> next = Choose(route, rule)) {
        route.visits.push_back(next->visit);
        route.cost += next->hop + problem_.services[next->visit].cost;
        route.load += problem_.tasks[TaskOf(next->visit)].demand;
        left_.erase(TaskOf(next->visit));
      }
      route.cost += reach_.Back(route.visits.back());
    }
    return routes;
  }

 private:
  struct Choice {
    Visit visit = kNone;
    Cost hop;
    double rank = 0;  // Among equally near visits, the least is taken.
  };

  double Rank(const Route& route, Visit visit, Rule rule) {
    const auto back = static_cast<double>(reach_.Back(visit).time);
    const Task& task = problem_.tasks[TaskOf(visit)];
    // Without demands, it is the energy of covering that fills a tour.
    const auto demand = static_cast<double>(task.demand + problem_.services[visit].cost.energy);
    const double yield = demand / static_cast<double>(task.work + 1);
    switch (rule) {
      case Rule::kFarFromDepot:
        return -back;
      case Rule::kNearDepot:
        return back;
      case Rule::kMostDemand:
        return -yield;
      case Rule::kLeastDemand:
        return yield;
      case Rule::kFarThenNear:
        break;
    }
    return route.cost.energy < limits_.range / 2 && route.load < limits_.payload / 2 ? -back : back;
  }

  void Consider(const Route& route, Visit visit, Rule rule, std::optional<Choice>& best) {
    if (!left_.contains(TaskOf(visit)) || !problem_.Allowed(visit) ||
        route.load + problem_.tasks[TaskOf(visit)].demand > limits_.payload) {
      return;
    }
    const Service& service = problem_.services[visit];
    const Choice choice = {visit, workspace_->hop(service.from), Rank(route, visit, rule)};
    if ((route.cost + choice.hop + service.cost + reach_.Back(visit)).energy > limits_.range)
      return;
    if (!best || std::pair(choice.hop.time, choice.rank) < std::pair(best->hop.time, best->rank)) {
      best = choice;
    }
  }

  std::optional<Choice> Choose(const Route& route, Rule rule) {
    Site at = depot_;
    Node node = problem_.Leave(depot_);
    if (!route.visits.empty()) {
      const Visit last = route.visits.back();
      at = problem_.links[problem_.tasks[TaskOf(last)].link].head(IsBackward(last));
      node = problem_.services[last].to;
    }
    workspace_->hop.From(problem_.robots, node);
    Dijkstra& search = workspace_->search;
    search.Start(problem_.streets, at);
    const int64_t limit = problem_.robots.straight()
                              ? kInfinite
                              : problem_.TimeLimit(limits_.range - route.cost.energy);
    std::optional<Choice> best;
    for (Site site; !left_.empty() && (site = search.Next()) != kNone;) {
      if (search.cost(site).time > (best ? best->hop.time : limit)) break;
      for (const Arc& arc : problem_.streets.ArcsFrom(site)) {
        const Link& link = problem_.links[arc.tag];
        for (int i = 0; i < 2 * link.task_count; ++i) {
          Consider(route, VisitOf(link.first_task, false) + i, rule, best);
        }
      }
    }
    return best;
  }

  const Problem& problem_;
  const Site depot_;
  const TourLimits limits_;
  const Pool<Workspace>::Lease workspace_;
  DepotReach reach_;
  absl::flat_hash_set<TaskId> left_;
};

}  // namespace

std::vector<Route> ScanPaths(const Problem& problem, Site depot, std::span<const TaskId> tasks,
                             const TourLimits& limits, const Context& context) {
  Scanner scanner(problem, depot, limits);
  std::vector<Route> best;
  int64_t best_total = kInfinite;
  for (const Rule rule : {Rule::kFarFromDepot, Rule::kNearDepot, Rule::kMostDemand,
                          Rule::kLeastDemand, Rule::kFarThenNear}) {
    std::vector<Route> routes = scanner.Scan(tasks, rule, context);
    int64_t total = 0;
    for (const Route& route : routes) total += route.cost.time;
    if (total >= best_total) continue;
    best_total = total;
    best = std::move(routes);
  }
  return best;
}

}  // namespace linecover
