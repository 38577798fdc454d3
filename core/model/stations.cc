#include "core/model/stations.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/fault.h"
#include "core/graph/disjoint_sets.h"
#include "core/model/patch.h"

namespace linecover {
namespace {

constexpr int kBaseSearches = 8;

// How much there is to do in a part of the network. Having a listed depot comes first.
struct Worth {
  bool has_depot = false;
  Length required = 0;
  Length length = 0;
  friend auto operator<=>(const Worth&, const Worth&) = default;
};

// The worth of each part, given for each site the number of its part.
std::vector<Worth> Appraise(const Problem& problem, const std::vector<int32_t>& parts) {
  std::vector<Worth> worths(problem.site_count());
  for (const VertexId depot : problem.job.depots)
    worths[parts[problem.sites[depot]]].has_depot = true;
  for (const Link& link : problem.links) {
    if (parts[link.a] != parts[link.b]) continue;
    worths[parts[link.a]].length += link.length + 1;
    if (link.task_count > 0) worths[parts[link.a]].required += link.length + 1;
  }
  return worths;
}

// The site of the best transport zone that is nearest to the medoid of the best component.
Site DefaultBase(const Problem& problem, const std::vector<Worth>& zone_worths) {
  DisjointSets sets(problem.site_count());
  for (const Link& link : problem.links) sets.Join(link.a, link.b);
  std::vector<int32_t> components(problem.site_count());
  for (Site site = 0; site < problem.site_count(); ++site) components[site] = sets.Find(site);
  const std::vector<Worth> worths = Appraise(problem, components);
  const auto best = static_cast<Site>(std::ranges::max_element(worths) - worths.begin());

  std::vector<LinkId> links;
  for (LinkId id = 0; id < std::ssize(problem.links); ++id) {
    if (components[problem.links[id].a] == best) links.push_back(id);
  }
  if (links.empty()) return best;
  Dijkstra search;
  search.Start(problem.streets, Patch(problem, links).Medoid(kBaseSearches));
  const auto worth = [&](Site site) { return zone_worths[problem.transport_zones[site]]; };
  Site base = search.Next();
  for (Site site; (site = search.Next()) != kNone;) {
    if (worth(site) > worth(base)) base = site;
  }
  return base;
}

// The best zone that lies on a way from `base` to `finish`, or kNone if there is no such way.
int32_t ZoneBetween(const Problem& problem, const std::vector<Worth>& worths, Site base,
                    Site finish) {
  const std::vector<int32_t>& zones = problem.transport_zones;
  if (zones[base] == zones[finish]) return zones[base];
  const std::vector<bool> ahead = Reachable(problem.transport.graph(), {base});
  const std::vector<bool> behind = Reachable(problem.transport.graph(true), {finish});
  int32_t best = kNone;
  for (Site site = 0; site < problem.site_count(); ++site) {
    if (ahead[site] && behind[site] && (best == kNone || worths[zones[site]] > worths[best])) {
      best = zones[site];
    }
  }
  return best;
}

}  // namespace

absl::Status PlaceStations(Problem& problem) {
  const Job& job = problem.job;
  const std::vector<Worth> worths = Appraise(problem, problem.transport_zones);
  std::vector<Fault> faults;
  std::vector<Length> zone_ranges(problem.site_count(), kNone);
  Site default_base = kNone;
  for (const Crew& team : job.teams) {
    if (team.base == kNone && default_base == kNone) default_base = DefaultBase(problem, worths);
    const Site base = team.base == kNone ? default_base : problem.sites[team.base];
    const Site finish = team.finish == kNone ? base : problem.sites[team.finish];
    const int32_t zone = ZoneBetween(problem, worths, base, finish);
    if (zone == kNone) {
      faults.push_back({absl::StrCat("fleet.teams[", problem.stations.size(), "].finish"),
                        "no road that the transport robot may use leads there from its base"});
    } else if (team.robot_count > 0) {
      zone_ranges[zone] = std::max(zone_ranges[zone], team.range);
    }
    problem.stations.push_back(
        {base, team.returns ? finish : kNone, team.robot_count > 0 ? zone : kNone});
  }

  problem.depot_ranges.assign(problem.site_count(), kNone);
  const auto permit = [&](Site site) {
    problem.depot_ranges[site] = zone_ranges[problem.transport_zones[site]];
    return problem.IsDepot(site);
  };
  if (job.depot_rule == DepotRule::kAnywhere) {
    for (Site site = 0; site < problem.site_count(); ++site) permit(site);
    return ToStatus(faults);
  }
  bool any = false;
  for (size_t i = 0; i < job.depots.size(); ++i) {
    if (permit(problem.sites[job.depots[i]])) {
      any = true;
    } else if (job.depot_rule == DepotRule::kFixed) {
      faults.push_back({absl::StrCat("depots.fixed[", i, "]"),
                        absl::StrCat("no transport robot can both reach and leave vertex \"",
                                     job.network->vertex_name(job.depots[i]), "\"")});
    }
  }
  if (!any && job.depot_rule == DepotRule::kCandidates) {
    faults.push_back({"depots.candidates", "no transport robot can both reach and leave any"});
  }
  return ToStatus(faults);
}

}  // namespace linecover
