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

  std::vector<DraftTour> Scan(std::span<const TaskId> tasks, Rule rule, const Context& context) {
    left_ = {tasks.begin(), tasks.end()};
    std::vector<DraftTour> tours;
    while (!left_.empty() && !context.stopped()) {
      DraftTour& tour = tours.emplace_back();
      while (const std::optional<Choice> next = Choose(tour, rule)) {
        tour.visits.push_back(next->visit);
        tour.cost += next->hop + problem_.services[next->visit].cost;
        tour.load += problem_.tasks[TaskOf(next->visit)].demand;
        left_.erase(TaskOf(next->visit));
      }
      tour.cost += reach_.Back(tour.visits.back());
    }
    return tours;
  }

 private:
  struct Choice {
    Visit visit;
    Cost hop;
    double rank = 0;  // Among equally near visits, the least is taken.
  };

  double Rank(const DraftTour& tour, Visit visit, Rule rule) {
    const double back = reach_.Back(visit).weight.real();
    const Task& task = problem_.tasks[TaskOf(visit)];
    // Without demands, it is the energy of covering that fills a tour.
    const double demand = task.demand.real() + problem_.services[visit].cost.energy.real();
    const double yield = demand / (task.work.real() + 1);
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
    return tour.cost.energy < limits_.range / 2 && tour.load < limits_.payload / 2 ? -back : back;
  }

  void Consider(const DraftTour& tour, Visit visit, Rule rule, std::optional<Choice>& best) {
    if (!left_.contains(TaskOf(visit)) || !problem_.Allowed(visit) ||
        tour.load + problem_.tasks[TaskOf(visit)].demand > limits_.payload) {
      return;
    }
    const Service& service = problem_.services[visit];
    const Choice choice = {visit, workspace_->hop(service.from), Rank(tour, visit, rule)};
    if ((tour.cost + choice.hop + service.cost + reach_.Back(visit)).energy > limits_.range) return;
    if (!best ||
        std::pair(choice.hop.weight, choice.rank) < std::pair(best->hop.weight, best->rank)) {
      best = choice;
    }
  }

  std::optional<Choice> Choose(const DraftTour& tour, Rule rule) {
    Site at = depot_;
    Node node = problem_.Leave(depot_);
    if (!tour.visits.empty()) {
      const Visit last = tour.visits.back();
      at = problem_.links[problem_.tasks[TaskOf(last)].link].head(IsBackward(last));
      node = problem_.services[last].to;
    }
    workspace_->hop.From(problem_.robots, node);
    Dijkstra& search = workspace_->search;
    search.Start(problem_.streets, Node(at));
    const Weight limit = problem_.robots.straight()
                             ? Weight::Infinite()
                             : problem_.WeightLimit(limits_.range - tour.cost.energy);
    std::optional<Choice> best;
    for (Node site; !left_.empty() && (site = search.Next()) != kNone;) {
      if (search.cost(site).weight > (best ? best->hop.weight : limit)) break;
      for (const Arc& arc : problem_.streets.ArcsFrom(site)) {
        for (const TaskId task : problem_.LinkOf(arc).tasks()) {
          for (const bool backward : {false, true})
            Consider(tour, VisitOf(task, backward), rule, best);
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

std::vector<DraftTour> ScanPaths(const Problem& problem, Site depot, std::span<const TaskId> tasks,
                                 const TourLimits& limits, const Context& context) {
  Scanner scanner(problem, depot, limits);
  std::vector<DraftTour> best;
  Weight best_total = Weight::Infinite();
  for (const Rule rule : {Rule::kFarFromDepot, Rule::kNearDepot, Rule::kMostDemand,
                          Rule::kLeastDemand, Rule::kFarThenNear}) {
    std::vector<DraftTour> tours = scanner.Scan(tasks, rule, context);
    Weight total;
    for (const DraftTour& tour : tours) total += tour.cost.weight;
    if (total >= best_total) continue;
    best_total = total;
    best = std::move(tours);
  }
  return best;
}

}  // namespace linecover
