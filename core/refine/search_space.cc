#include "core/refine/search_space.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"

namespace linecover {
namespace {

bool AreAlike(const Ways& a, const Ways& b) {
  if (a.straight() || b.straight())
    return a.straight() && b.straight() && a.symmetric() && b.symmetric() && !a.has_airspace();
  return std::ranges::equal(a.graph().arcs(), b.graph().arcs(), [](const Arc& x, const Arc& y) {
    return x.tail == y.tail && x.head == y.head && x.cost == y.cost;
  });
}

}  // namespace

SearchSpace::SearchSpace(const Problem& problem, const Tuning& tuning)
    : problem_(problem), tuning_(tuning) {
  reversible_ = problem.robots.symmetric();
  double work = 0;
  for (const TaskId task : Ids<TaskId>(problem.task_count())) {
    const Link& link = problem.links[problem.tasks[task].link];
    sites_.insert(sites_.end(), {link.a, link.b});
    if (link.cover[0] != link.cover[1]) reversible_ = false;
    levels_.push_back(problem.tasks[task].level);
    work += problem.job.routed ? std::min(link.travel[0].weight, link.travel[1].weight).real()
                               : problem.tasks[task].work.real();
  }
  grain_ = std::max(1.0, work / std::max(1, problem.task_count()));
}

bool SearchSpace::Prepare(const Context& context) {
  if (travel_) return !context.stopped();
  const Problem& problem = problem_;
  const bool alike = problem.job.routed || AreAlike(problem.robots, problem.transport);
  context.ParallelFor(3, [&](int job) {
    if (job == 0) travel_ = std::make_shared<Oracle>(problem.robots, context);
    if (job == 1 && !alike)
      drive_ = std::make_shared<Oracle>(problem.transport, context, Oracle::Pairs::kFew);
    if (job == 2) FindNear(context);
  });
  if (alike) drive_ = travel_;
  if (problem.job.drop_and_collect) FindStops();
  return !context.stopped();
}

void SearchSpace::FindStops() {
  std::vector<Site> depots = problem_.vertices.ids().ToVector();
  std::erase_if(depots, [&](Site site) { return !problem_.IsDepot(site); });
  collects_ = drops_ = std::vector<NearestDepot>(problem_.robots.node_count());
  if (depots.empty()) return;
  drops_ = NearestDepots(problem_, depots, false);
  collects_ = NearestDepots(problem_, depots, true);
}

Weight SearchSpace::Alone(int team, Site depot, TaskId task) const {
  Weight best = Weight::Infinite();
  for (const Visit visit : {VisitOf(task, false), VisitOf(task, true)}) {
    if (!problem_.Allowed(visit) || !StaysInSight(problem_, depot, {&visit, 1})) continue;
    const Service& service = problem_.services[visit];
    const Cost cost = travel()(problem_.Leave(depot), service.from) + service.cost +
                      travel()(service.to, problem_.Arrive(depot));
    if (cost.energy <= problem_.job.teams[team].range) best = std::min(best, cost.weight);
  }
  return best;
}

void SearchSpace::FindNear(const Context& context) {
  // Where few tasks share a window, the search for them ends after so many sites.
  constexpr int kMostSites = 2000;
  const Windows& windows = problem_.job.windows;
  const double wanted = tuning_.near_ends * (problem_.job.routed ? 1.5 : 1);
  near_count_ = std::clamp<size_t>(static_cast<size_t>(wanted), 1, sites_.size() + 1);
  rows_.resize(sites_.size());
  IdVector<Site, int> ends_at(problem_.site_count());
  for (const Site site : sites_) ++ends_at[site];
  absl::flat_hash_map<std::pair<Site, int>, uint32_t> known;
  Dijkstra search;
  for (const Visit own : sites_.ids()) {
    const Site start = sites_[own];
    const int window = problem_.tasks[TaskOf(own)].window;
    const auto [entry, is_new] = known.try_emplace({start, window}, near_.size());
    const size_t row = rows_[own] = entry->second;
    if (!is_new) continue;
    if (start.value() % 64 == 0 && context.stopped()) return;
    int left = window == 0 ? problem_.site_count() : kMostSites;
    size_t skipped = 0;
    search.Start(problem_.streets, Node(start));
    for (Node site;
         near_.size() < row + near_count_ && left-- > 0 && (site = search.Next()) != kNone;) {
      // Along a street with no junction of required ones, only the nearest ends are of use.
      const bool enough = near_.size() > row + near_count_ / 4;
      if (enough && ends_at[Site(site)] == 2 && ++skipped < 4 * near_count_) continue;
      for (const Arc& arc : problem_.streets.ArcsFrom(site)) {
        const Link& link = problem_.LinkOf(arc);
        for (const Visit end : Ids<Visit>(VisitOf(link.first_task, false), 2 * link.task_count)) {
          if (sites_[end] == Site(site) && near_.size() < row + near_count_ &&
              (window == 0 || windows.Overlap(window, problem_.tasks[TaskOf(end)].window)))
            near_.push_back(end);
        }
      }
    }
    // A small component has fewer ends than a list has places.
    for (size_t i = row; near_.size() < row + near_count_; ++i) near_.push_back(near_[i]);
  }
}

}  // namespace linecover
