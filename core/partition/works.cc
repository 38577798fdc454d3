#include "core/partition/works.h"

#include <algorithm>
#include <vector>

#include "core/graph/dijkstra.h"

namespace linecover {
namespace {

// Adds the travel on dead ends, and moves their odd sites to where they branch off.
void AddDeadEnds(const Problem& problem, std::vector<bool>& odd, Works& works) {
  std::vector<int> degrees;
  for (const Site site : problem.vertices.ids())
    degrees.push_back(static_cast<int>(problem.StreetsAt(site).size()));
  for (Site site : problem.vertices.ids()) {
    while (degrees[site] == 1) {
      const Arc& arc = *std::ranges::find_if(
          problem.StreetsAt(site), [&](const Arc& each) { return degrees[each.head] > 0; });
      if (odd[site]) {
        works[LinkId(arc.tag)] += arc.cost.weight;
        odd[site] = false;
        odd[arc.head].flip();
      }
      degrees[site] = 0;
      site = Site(arc.head);
      --degrees[site];
    }
  }
}

}  // namespace

Works PostmanWorks(const Problem& problem, const std::vector<bool>& wanted, double matched) {
  Works works(problem.links.size());
  std::vector<bool> odd(problem.site_count());
  for (const TaskId id : problem.tasks.ids()) {
    if (!wanted[id]) continue;
    const Task& task = problem.tasks[id];
    works[task.link] += task.work;
    odd[problem.links[task.link].a].flip();
    odd[problem.links[task.link].b].flip();
  }
  AddDeadEnds(problem, odd, works);

  // The way to the nearest other odd site crosses from the ground of one to that of the other.
  const auto workspace = problem.workspaces.Borrow();
  Dijkstra& search = workspace->search;
  search.Start(problem.streets);
  for (const Site site : problem.vertices.ids()) {
    if (odd[site]) search.AddSource(Node(site));
  }
  search.Finish();
  std::vector<std::pair<Weight, int32_t>> nearest(problem.site_count(),
                                                  {Weight::Infinite(), kNone});
  for (const Arc& arc : problem.streets.arcs()) {
    if (!search.settled(arc.tail) || search.source(arc.tail) == search.source(arc.head)) continue;
    auto& known = nearest[search.source(arc.tail)];
    known = std::min(known,
                     {(search.cost(arc.tail) + arc.cost + search.cost(arc.head)).weight, arc.tag});
  }
  for (const auto& [weight, link] : nearest) {
    if (link != kNone) works[LinkId(link)] += Weight(static_cast<int64_t>(matched * weight.real()));
  }
  return works;
}

}  // namespace linecover
