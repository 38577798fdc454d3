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
    if (job == 2) FindSpots();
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

void SearchSpace::FindSpots() {
  // So many nodes have all their pairs cached. A few arcs may be shorter than their lines.
  constexpr int kFewNodes = 1000;
  constexpr size_t kArcsPerOutlier = 200;
  const Ways& ways = problem_.robots;
  spots_.resize(ways.node_count());
  if (ways.node_count() <= kFewNodes || problem_.job.network->frame() == Frame::kUnplaced) return;
  const auto place = [&](Node node) { return problem_.layout[problem_.SiteOf(node)]; };
  // The layout's projection may stretch a long line.
  double per_metre = 0.97 * FromMetres(1) * ways.least_weight();
  if (!ways.straight()) {
    std::vector<double> ratios;
    for (const Arc& arc : ways.graph().arcs()) {
      const double line_m = DistanceM(Frame::kPlanar, place(arc.tail), place(arc.head));
      if (line_m > 1)
        ratios.push_back(std::min(arc.cost.weight.real(), arc.cost.energy.real()) / line_m);
    }
    if (ratios.empty()) return;
    const auto least = ratios.begin() + static_cast<ptrdiff_t>(ratios.size() / kArcsPerOutlier);
    std::ranges::nth_element(ratios, least);
    per_metre = 0.99 * *least;
  }
  const Point origin = place(Node(0));
  for (const Node node : Ids<Node>(ways.node_count())) {
    spots_[node] = {static_cast<float>(per_metre * (place(node).x - origin.x)),
                    static_cast<float>(per_metre * (place(node).y - origin.y))};
  }
  has_beelines_ = true;
}

void SearchSpace::FindNear(const Context& context) {
  const double wanted = tuning_.near_ends * (problem_.job.routed ? 1.5 : 1);
  near_count_ = std::clamp<size_t>(static_cast<size_t>(wanted), 1, sites_.size() + 1);
  rows_.resize(sites_.size());
  IdVector<Site, int> ends_at(problem_.site_count());
  for (const Site site : sites_) ++ends_at[site];
  // Ends at one site, with one window, share a list.
  absl::flat_hash_map<std::pair<Site, int>, uint32_t> known(problem_.site_count());
  std::vector<Visit> firsts;
  for (const Visit own : sites_.ids()) {
    const auto [entry, is_new] = known.try_emplace(
        {sites_[own], problem_.tasks[TaskOf(own)].window}, firsts.size() * near_count_);
    rows_[own] = entry->second;
    if (is_new) firsts.push_back(own);
  }
  near_.resize(firsts.size() * near_count_);
  near_ways_.resize(near_.size());
  constexpr size_t kListsInARow = 1024;
  context.ParallelFor(static_cast<int>(firsts.size() / kListsInARow + 1), [&](int part) {
    const auto workspace = problem_.workspaces.Borrow();
    const size_t end = std::min(firsts.size(), (part + 1) * kListsInARow);
    for (size_t i = part * kListsInARow; i < end && (i % 64 != 0 || !context.stopped()); ++i)
      ListNear(firsts[i], ends_at, workspace->search);
  });
}

void SearchSpace::ListNear(Visit own, const IdVector<Site, int>& ends_at, Dijkstra& search) {
  // Where few tasks share a window, the search for them ends after so many sites.
  constexpr int kMostSites = 2000;
  const std::span<Visit> near(&near_[rows_[own]], near_count_);
  const std::span<float> ways(&near_ways_[rows_[own]], near_count_);
  const int window = problem_.tasks[TaskOf(own)].window;
  int left = window == 0 ? problem_.site_count() : kMostSites;
  size_t count = 0;
  size_t skipped = 0;
  search.Start(problem_.streets, Node(sites_[own]));
  for (Node site; count < near.size() && left-- > 0 && (site = search.Next()) != kNone;) {
    // Along a street with no junction of required ones, only the nearest ends are of use.
    if (count > near.size() / 4 && ends_at[Site(site)] == 2 && ++skipped < 4 * near.size())
      continue;
    for (const Arc& arc : problem_.streets.ArcsFrom(site)) {
      const Link& link = problem_.LinkOf(arc);
      for (const Visit end : Ids<Visit>(VisitOf(link.first_task, false), 2 * link.task_count)) {
        if (sites_[end] != Site(site) || count == near.size() ||
            (window != 0 &&
             !problem_.job.windows.Overlap(window, problem_.tasks[TaskOf(end)].window)))
          continue;
        near[count] = end;
        ways[count++] = static_cast<float>(search.cost(site).weight.real());
      }
    }
  }
  // A small component has fewer ends than a list has places.
  for (size_t i = count; i < near.size(); ++i) {
    near[i] = count > 0 ? near[i - count] : own;
    ways[i] = count > 0 ? ways[i - count] : 0;
  }
}

}  // namespace linecover
