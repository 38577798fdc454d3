#include "core/tours/circuit.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/base/status_macros.h"
#include "core/model/reach.h"

namespace linecover {
namespace {

// The sites of the depot's zone within `radius` of a task. The end of a task that is nearest to the
// depot comes first. Sets `radius` from `detour` if it is negative, and to infinite once the whole
// zone is within it.
std::vector<Site> Surroundings(const Problem& problem, Site depot, std::span<const TaskId> tasks,
                               double detour, Weight& radius) {
  const auto workspace = problem.workspaces.Borrow();
  Dijkstra& search = workspace->search;
  search.Start(problem.streets, Node(depot));
  std::vector<Site> ends;
  for (const TaskId task : tasks) {
    const Link& link = problem.links[problem.tasks[task].link];
    ends.insert(ends.end(), {link.a, link.b});
  }
  const auto [nearest, farthest] = std::ranges::minmax(ends, {}, [&](Site site) {
    return std::pair(search.Reach(Node(site)).weight, site != depot);
  });
  if (radius < Weight())
    radius = Weight(std::llround(detour * search.cost(Node(farthest)).weight.real()));

  search.Start(problem.streets);
  for (const Site end : ends) search.AddSource(Node(end));
  std::vector<Site> sites = {nearest};
  for (Node node; (node = search.Pop()) != kNone;) {
    const Site site(node);
    if (search.cost(node).weight > radius) return sites;
    if (problem.robot_zones[site] != problem.robot_zones[depot]) continue;
    if (site != nearest) sites.push_back(site);
    search.Expand(node);
  }
  radius = Weight::Infinite();
  return sites;
}

// On one-way streets the way back can be far longer than any radius. Adds the sites on the ways
// between the first one and each task.
void AddWaysRound(const Problem& problem, std::span<const TaskId> tasks, std::vector<Site>& sites) {
  const Ways& ways = problem.has_turns() ? problem.robots_without_turns : problem.robots;
  if (ways.straight() || ways.symmetric()) return;
  std::vector<bool> known(problem.site_count());
  for (const Site site : sites) known[site] = true;
  const auto workspace = problem.workspaces.Borrow();
  Dijkstra& search = workspace->search;
  for (const bool reversed : {false, true}) {
    search.Start(ways.graph(reversed), Node(sites[0]));
    std::vector<bool> traced(problem.site_count());
    traced[sites[0]] = true;
    for (const TaskId task : tasks) {
      for (const Site end : {problem.LinkOf(task).a, problem.LinkOf(task).b}) {
        if (!search.Reach(Node(end)).finite()) continue;
        for (Node node(end); !traced[node]; node = search.last_arc(node)->tail) {
          if (!known[node]) sites.emplace_back(node);
          traced[node] = known[node] = true;
        }
      }
    }
  }
}

}  // namespace

Circuit::Circuit(std::span<const Entry> entries) {
  Cost elapsed;
  for (const Entry& entry : entries) {
    breaks_.push_back(!entry.hop.finite());
    elapsed = breaks_.back() ? closings_.back() + entry.out : elapsed + entry.hop;
    openings_.push_back(entry.out - elapsed);
    elapsed += entry.cover;
    closings_.push_back(elapsed + entry.back);
    visits_.push_back(entry.visit);
    loads_.push_back(loads_.back() + entry.demand);
  }
}

void Circuit::AddTours(int begin, int end, std::vector<DraftTour>& tours) const {
  for (int next = begin + 1; next <= end; ++next) {
    if (next < end && !breaks_[next]) continue;
    tours.push_back({.visits = {visits_.begin() + begin, visits_.begin() + next},
                     .cost = CostOf(begin, next),
                     .load = LoadOf(begin, next)});
    begin = next;
  }
}

PostmanProblem PostmanProblemOf(const Problem& problem, std::span<const TaskId> tasks,
                                std::span<const Site> sites, bool by_length, bool at_barriers) {
  absl::flat_hash_map<Site, Node> nodes(sites.size());
  for (const Site site : sites) nodes.emplace(site, nodes.size());
  PostmanProblem postman;
  postman.node_count = static_cast<int>(sites.size());
  for (const Site site : sites) postman.labels.push_back(site.value());
  absl::flat_hash_map<std::pair<Site, LinkId>, Node> sides;
  const auto end_of = [&](LinkId link, Site site) {
    if (!at_barriers || !problem.IsBarrier(site) || problem.IsDepot(site)) return nodes.at(site);
    const auto [side, is_new] = sides.try_emplace({site, link}, postman.node_count);
    if (is_new) {
      ++postman.node_count;
      postman.labels.push_back(site.value());
    }
    return side->second;
  };
  for (const Site site : sites) {
    for (const Arc& arc : problem.StreetsAt(site)) {
      const Link& link = problem.LinkOf(arc);
      if (Site(arc.tail) != link.a || link.a == link.b || !nodes.contains(link.b)) continue;
      if (problem.robot_zones[link.a] != problem.robot_zones[link.b]) continue;  // No way back.
      Road& road = postman.roads.emplace_back(
          Road{end_of(LinkId(arc.tag), link.a), end_of(LinkId(arc.tag), link.b)});
      for (const bool backward : {false, true}) {
        const int64_t cost = by_length ? link.length.count() : link.travel[backward].weight.count();
        road.costs[backward] = Allows(link.role.robot, backward) ? cost : kInfinite;
      }
    }
  }
  for (const TaskId task : tasks) {
    const LinkId id = problem.tasks[task].link;
    const Link& link = problem.links[id];
    Road& duty =
        postman.duties.emplace_back(Road{end_of(id, link.a), end_of(id, link.b), {}, task.value()});
    for (const bool backward : {false, true}) {
      const int64_t cost = by_length ? link.length.count() : link.cover[backward].weight.count();
      duty.costs[backward] = problem.Allowed(VisitOf(task, backward)) ? cost : kInfinite;
    }
  }
  return postman;
}

Circuit MeasureCircuit(const Problem& problem, Site depot, std::span<const Visit> visits,
                       Energy range) {
  const auto workspace = problem.workspaces.Borrow();
  DepotReach reach(problem, depot, *workspace);
  std::vector<Circuit::Entry> entries;
  entries.reserve(visits.size());
  for (Visit visit : visits) {
    if ((reach.Out(visit) + problem.services[visit].cost + reach.Back(visit)).energy > range ||
        (!StaysInSight(problem, depot, {&visit, 1}) && problem.Allowed(Opposite(visit)))) {
      visit = Opposite(visit);
    }
    const Service& service = problem.services[visit];
    Cost hop;
    if (!entries.empty()) {
      workspace->hop.From(problem.robots, problem.services[entries.back().visit].to);
      hop = workspace->hop.Meet(service.from);
      if (!StaysInSight(problem, depot, std::array{entries.back().visit, visit}))
        hop = Cost::Infinite();
    }
    entries.push_back({visit, hop, service.cost, reach.Out(visit), reach.Back(visit),
                       problem.tasks[TaskOf(visit)].demand});
  }
  return Circuit(entries);
}

absl::StatusOr<Walk> BuildWalk(const Problem& problem, Site depot, std::span<const TaskId> tasks,
                               double detour, const Context& context) {
  // The radius grows until it joins the tasks.
  for (Weight radius(-1); radius.finite();
       radius = std::min(Weight::Infinite(), 2 * radius + Weight(100'000))) {
    std::vector<Site> sites = Surroundings(problem, depot, tasks, detour, radius);
    if (radius.finite()) AddWaysRound(problem, tasks, sites);
    Walk result;
    std::vector<int32_t> labels;
    const auto solve = [&](bool at_barriers) {
      PostmanProblem postman = PostmanProblemOf(problem, tasks, sites, false, at_barriers);
      labels = postman.labels;
      result.reversible = IsSymmetric(postman);
      return PostmanWalk(std::move(postman), Node(0), context);
    };
    std::optional<std::vector<Passage>> walk = solve(true);
    // The walk only gives the order of the tasks, so it may cheat where barriers part them.
    if (!walk && std::ranges::any_of(sites, [&](Site site) { return problem.IsBarrier(site); })) {
      walk = solve(false);
    }
    RETURN_IF_ERROR(context.Check());
    if (!walk) continue;
    std::vector<Node> nodes(labels.size());
    const auto own = [&](Node node) {
      if (nodes[node] == kNone) {
        nodes[node] = Node(std::ssize(result.sites));
        result.sites.emplace_back(labels[node]);
      }
      return nodes[node];
    };
    for (const auto& [road, backward] : *walk) {
      // What only joins the tasks may be passed against its direction.
      const int64_t cost = road.costs[road.costs[backward] < kInfinite ? backward : !backward];
      result.strides.push_back({own(road.tail(backward)), own(road.head(backward)), Weight(cost),
                                road.tag == kNone ? Visit() : VisitOf(TaskId(road.tag), backward)});
    }
    return result;
  }
  return absl::InternalError("a region has no closed walk over its edges");
}

absl::StatusOr<Circuit> BuildCircuit(const Problem& problem, Site depot,
                                     std::span<const TaskId> tasks, Energy range, double detour,
                                     const Context& context) {
  ASSIGN_OR_RETURN(const Walk walk, BuildWalk(problem, depot, tasks, detour, context));
  return MeasureCircuit(problem, depot, walk.Visits(), range);
}

}  // namespace linecover
