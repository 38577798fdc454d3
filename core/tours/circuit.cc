#include "core/tours/circuit.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/base/status_macros.h"
#include "core/model/reach.h"

namespace linecover {
namespace {

// The sites of the depot's zone within `radius` of a task. The end of a task that is nearest to the
// depot comes first. Sets `radius` from `detour` if it is negative, and to kInfinite once the whole
// zone is within it.
std::vector<Site> Surroundings(const Problem& problem, Site depot, std::span<const TaskId> tasks,
                               double detour, int64_t& radius) {
  const auto workspace = problem.workspaces.Borrow();
  Dijkstra& search = workspace->search;
  search.Start(problem.streets, depot);
  std::vector<Site> ends;
  for (const TaskId task : tasks) {
    const Link& link = problem.links[problem.tasks[task].link];
    ends.insert(ends.end(), {link.a, link.b});
  }
  const auto [nearest, farthest] = std::ranges::minmax(
      ends, {}, [&](Site site) { return std::pair(search.Reach(site).time, site != depot); });
  if (radius < 0) radius = std::llround(detour * static_cast<double>(search.cost(farthest).time));

  search.Start(problem.streets);
  for (const Site end : ends) search.AddSource(end);
  std::vector<Site> sites = {nearest};
  for (Site site; (site = search.Pop()) != kNone;) {
    if (search.cost(site).time > radius) return sites;
    if (problem.robot_zones[site] != problem.robot_zones[depot]) continue;
    if (site != nearest) sites.push_back(site);
    search.Expand(site);
  }
  radius = kInfinite;
  return sites;
}

}  // namespace

Circuit::Circuit(std::span<const Entry> entries) {
  Cost elapsed;
  for (const Entry& entry : entries) {
    elapsed += entry.hop;
    openings_.push_back(entry.out - elapsed);
    elapsed += entry.cover;
    closings_.push_back(elapsed + entry.back);
    visits_.push_back(entry.visit);
    loads_.push_back(loads_.back() + entry.demand);
  }
}

Route Circuit::RouteOf(int begin, int end) const {
  return {.visits = {visits_.begin() + begin, visits_.begin() + end},
          .cost = CostOf(begin, end),
          .load = LoadOf(begin, end)};
}

PostmanProblem PostmanProblemOf(const Problem& problem, std::span<const TaskId> tasks,
                                std::span<const Site> sites, bool by_length) {
  absl::flat_hash_map<Site, Node> nodes(sites.size());
  for (const Site site : sites) nodes.emplace(site, nodes.size());
  PostmanProblem postman;
  postman.node_count = static_cast<int>(sites.size());
  for (Node node = 0; node < postman.node_count; ++node) {
    for (const Arc& arc : problem.streets.ArcsFrom(sites[node])) {
      const Link& link = problem.links[arc.tag];
      const auto head = nodes.find(arc.head);
      if (arc.tail != link.a || link.a == link.b || head == nodes.end()) continue;
      if (problem.robot_zones[link.a] != problem.robot_zones[link.b]) continue;  // No way back.
      Road& road = postman.roads.emplace_back(Road{node, head->second});
      for (const bool backward : {false, true}) {
        const int64_t cost = by_length ? link.length : link.travel[backward].time;
        road.costs[backward] = Allows(link.role.robot, backward) ? cost : kInfinite;
      }
    }
  }
  for (const TaskId task : tasks) {
    const Link& link = problem.links[problem.tasks[task].link];
    Road& duty = postman.duties.emplace_back(Road{nodes.at(link.a), nodes.at(link.b), {}, task});
    for (const bool backward : {false, true}) {
      const int64_t cost = by_length ? link.length : link.cover[backward].time;
      duty.costs[backward] = problem.Allowed(VisitOf(task, backward)) ? cost : kInfinite;
    }
  }
  return postman;
}

Circuit MeasureCircuit(const Problem& problem, Site depot, std::span<const Visit> visits,
                       Length range) {
  const auto workspace = problem.workspaces.Borrow();
  DepotReach reach(problem, depot, *workspace);
  std::vector<Circuit::Entry> entries;
  entries.reserve(visits.size());
  for (Visit visit : visits) {
    if ((reach.Out(visit) + problem.services[visit].cost + reach.Back(visit)).energy > range) {
      visit = Opposite(visit);
    }
    const Service& service = problem.services[visit];
    Cost hop;
    if (!entries.empty()) {
      workspace->hop.From(problem.robots, problem.services[entries.back().visit].to);
      hop = workspace->hop(service.from);
    }
    entries.push_back({visit, hop, service.cost, reach.Out(visit), reach.Back(visit),
                       problem.tasks[TaskOf(visit)].demand});
  }
  return Circuit(entries);
}

absl::StatusOr<Circuit> BuildCircuit(const Problem& problem, Site depot,
                                     std::span<const TaskId> tasks, Length range, double detour,
                                     const Context& context) {
  // One-way streets can make the way back longer than any radius, so it grows until there is one.
  for (int64_t radius = -1; radius < kInfinite;
       radius = std::min(kInfinite, 2 * radius + 100'000)) {
    const std::vector<Site> sites = Surroundings(problem, depot, tasks, detour, radius);
    const std::optional<std::vector<Passage>> walk =
        PostmanWalk(PostmanProblemOf(problem, tasks, sites, false), 0, context);
    RETURN_IF_ERROR(context.Check());
    if (!walk) continue;
    std::vector<Visit> visits;
    for (const Passage& passage : *walk) visits.push_back(VisitOf(passage.tag, passage.backward));
    return MeasureCircuit(problem, depot, visits, range);
  }
  return absl::InternalError("a region has no closed walk over its edges");
}

}  // namespace linecover
