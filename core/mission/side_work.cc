#include "core/mission/side_work.h"

#include <algorithm>
#include <cmath>

#include "core/graph/disjoint_sets.h"
#include "core/refine/tuning.h"

namespace linecover {
namespace {

// The smallest of the connected parts of the work for later that touch that of now, up to `length`.
std::vector<LinkId> Scraps(const Problem& problem, const IdVector<LinkId, Urgency>& urgencies,
                           Distance length) {
  DisjointSets parts(problem.site_count());
  std::vector<bool> passed(problem.site_count());
  for (const LinkId id : problem.links.ids()) {
    const Link& link = problem.links[id];
    if (urgencies[id] == Urgency::kLater) parts.Join(link.a.value(), link.b.value());
    if (urgencies[id] == Urgency::kNow) passed[link.a] = passed[link.b] = true;
  }
  struct Scrap {
    Distance length;
    bool touches = false;
    std::vector<LinkId> links;
  };
  std::vector<Scrap> scraps(problem.site_count());
  for (const LinkId id : problem.links.ids()) {
    const Link& link = problem.links[id];
    if (urgencies[id] != Urgency::kLater) continue;
    Scrap& scrap = scraps[parts.Find(link.a.value())];
    scrap.length += link.length;
    scrap.touches = scrap.touches || passed[link.a] || passed[link.b];
    scrap.links.push_back(id);
  }
  std::erase_if(scraps, [](const Scrap& scrap) { return !scrap.touches; });
  std::ranges::stable_sort(scraps, {}, &Scrap::length);
  std::vector<LinkId> links;
  for (const Scrap& scrap : scraps) {
    if ((length -= scrap.length) < Distance()) break;
    links.insert(links.end(), scrap.links.begin(), scrap.links.end());
  }
  return links;
}

}  // namespace

std::vector<LinkId> CheapSideWork(const Problem& problem,
                                  const IdVector<LinkId, Urgency>& urgencies) {
  Distance urgent;
  for (const LinkId id : problem.links.ids()) {
    if (urgencies[id] == Urgency::kNow) urgent += problem.links[id].length;
  }
  const Distance room(std::llround(tuning::kScrapShare * urgent.real()));
  return Scraps(problem, urgencies, room);
}

std::vector<LinkId> WorkNearBase(const Problem& problem, const IdVector<LinkId, Urgency>& urgencies,
                                 Distance length) {
  Dijkstra search;
  search.Start(problem.streets, Node(problem.team_sites[0].base));
  std::vector<LinkId> links;
  for (Node node; length > Distance() && (node = search.Next()) != kNone;) {
    for (const Arc& arc : problem.StreetsAt(Site(node))) {
      if (!search.settled(arc.head) || urgencies[LinkId(arc.tag)] != Urgency::kLater) continue;
      if ((length -= problem.LinkOf(arc).length) >= Distance()) links.emplace_back(arc.tag);
    }
  }
  return links;
}

}  // namespace linecover
