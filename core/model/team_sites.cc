#include "core/model/team_sites.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/fault.h"
#include "core/base/remember.h"
#include "core/graph/disjoint_sets.h"
#include "core/model/patch.h"

namespace linecover {
namespace {

// The medoid is sought by so many searches. A large map gets only as many as cross
// kBaseSearchLinks links together, but at least two.
constexpr size_t kBaseSearches = 8;
constexpr size_t kBaseSearchLinks = 300'000;

// How much there is to do in a part of the network. Having a listed depot comes first.
struct Worth {
  int with_depots = 0;
  Distance required;
  Distance length;

  friend Worth operator+(const Worth& a, const Worth& b) {
    return {a.with_depots + b.with_depots, a.required + b.required, a.length + b.length};
  }
  friend auto operator<=>(const Worth&, const Worth&) = default;
};

// The worth of each part, given for each site the number of its part.
std::vector<Worth> Appraise(const Problem& problem, const IdVector<Site, int32_t>& parts) {
  std::vector<Worth> worths(problem.transport.node_count());
  for (const VertexIndex depot : problem.job.depots) {
    const int32_t part = parts[problem.sites[depot]];
    const auto is_based_there = [&](const TeamSpec& team) {
      return team.base != kNone && parts[problem.sites[team.base]] == part;
    };
    // A fixed depot that no team's own base reaches has to get the default one.
    const bool lacks_team = problem.job.depot_rule == DepotRule::kFixed &&
                            std::ranges::none_of(problem.job.teams, is_based_there);
    worths[part].with_depots = lacks_team ? 2 : 1;
  }
  for (const Link& link : problem.links) {
    if (parts[link.a] != parts[link.b]) continue;
    worths[parts[link.a]].length += link.length + Distance(1);
    // By the job, for a link loses its tasks once it is skipped.
    if (!link.legs.empty() && problem.job.roles[link.legs[0].edge].required()) {
      worths[parts[link.a]].required += link.length + Distance(1);
    }
  }
  return worths;
}

// The site of the best transport zone that is nearest to the medoid of the best component.
Site DefaultBase(const Problem& problem, const std::vector<Worth>& zone_worths,
                 const Context& context) {
  DisjointSets sets(problem.site_count());
  for (const Link& link : problem.links) sets.Join(link.a.value(), link.b.value());
  IdVector<Site, int32_t> components(problem.site_count());
  for (const Site site : components.ids()) components[site] = sets.Find(site.value());
  const std::vector<Worth> worths = Appraise(problem, components);
  const auto best = std::ranges::max_element(worths) - worths.begin();
  std::vector<LinkId> links;
  for (const LinkId id : problem.links.ids()) {
    if (components[problem.links[id].a] == best) links.push_back(id);
  }
  if (links.empty()) return Site(best);

  const auto describe = [&](Digest& digest) {
    for (const LinkId id : links) {
      const Link& link = problem.links[id];
      digest.Add(link.a.value(), link.b.value(), link.length.count(), WorkOf(problem, id).count());
    }
    for (const Point at : problem.layout) digest.Add(at.x, at.y);
  };
  const auto searches =
      static_cast<int>(std::clamp<size_t>(kBaseSearchLinks / links.size(), 2, kBaseSearches));
  const Site centre =
      Remember(context, "centre", describe, [&] { return Patch(problem, links).Medoid(searches); });
  Dijkstra search;
  search.Start(problem.streets, Node(centre));
  const auto worth = [&](Node node) {
    const Site site(node);
    return problem.IsBarrier(site) ? Worth() : zone_worths[problem.transport_zones[site]];
  };
  const Worth most = std::ranges::max(zone_worths);
  Node base = search.Next();
  for (Node node; worth(base) < most && (node = search.Next()) != kNone;) {
    if (worth(node) > worth(base)) base = node;
  }
  return Site(base);
}

// The zones of the most worth that one drive from `start` passes, ascending. It ends at `end`, or
// anywhere if that is none. Empty if there is no such drive.
std::vector<int32_t> BestZones(const Problem& problem, const std::vector<Worth>& worths, Node start,
                               Node end) {
  if (problem.transport.straight()) return {0};
  const std::vector<int32_t>& zones = problem.transport_nodes.components;
  if (end != kNone && zones[start] == zones[end]) return {zones[start]};
  std::vector<std::pair<int32_t, int32_t>> crossings;
  for (const Arc& arc : problem.transport.graph().arcs()) {
    const std::pair crossing(zones[arc.tail], zones[arc.head]);
    if (crossing.first != crossing.second) crossings.push_back(crossing);
  }
  std::ranges::sort(crossings);

  // For each zone that can be reached, the best worth up to it and the zone before it.
  std::map<int32_t, std::pair<Worth, int32_t>> best = {
      {zones[start], {worths[zones[start]], kNone}}};
  for (const auto& [from, to] : crossings) {
    if (!best.contains(from)) continue;
    const std::pair way(best[from].first + worths[to], from);
    best[to] = std::max(best.try_emplace(to, way).first->second, way);
  }
  const auto worth = [](const auto& entry) { return entry.second.first; };
  int32_t zone = end != kNone ? zones[end] : std::ranges::max_element(best, {}, worth)->first;
  std::vector<int32_t> passed;
  for (; best.contains(zone); zone = best[zone].second) passed.push_back(zone);
  std::ranges::reverse(passed);
  return passed;
}

// `heading` is the number of the team's first robot among those of all teams.
std::vector<TourStart> Resumes(const Problem& problem, int team, size_t heading) {
  std::vector<TourStart> resumes;
  for (const RobotAtStart& robot : problem.job.starts[team].robots) {
    TourStart& start = resumes.emplace_back();
    if (!robot.out()) continue;
    // One that is in its reserve can still board where it stands.
    const Node node = problem.has_turns() ? problem.robot_nodes.starts[heading + resumes.size() - 1]
                                          : problem.Leave(problem.sites[robot.vertex]);
    start = {robot.airborne ? problem.robots.Aloft(node) : node,
             std::max(Energy(), problem.job.teams[team].RangeAt(robot.charge)),
             problem.job.payload - robot.load, /*resumed=*/true};
  }
  return resumes;
}

// Gives each stop the heading with the shortest drive from a team's home and back, so that no work
// is taken to be beyond a shift that another heading would bring within it.
void FaceStopsHome(Problem& problem) {
  NodeMap& nodes = problem.transport_nodes;
  Dijkstra out;
  Dijkstra back;
  out.Start(problem.transport.graph());
  back.Start(problem.transport.graph(true));
  for (const TeamSites& team : problem.later_sites) {
    out.AddSource(team.start);
    back.AddSource(team.end);
  }
  const auto round_trip = [&](Node node) { return out.Reach(node) + back.Reach(node); };
  for (const Site site : problem.vertices.ids()) {
    if (!nodes.IsExpanded(site)) continue;
    Node& stop = nodes.stops[site];
    for (const Arc& arc : problem.transport.graph(true).ArcsFrom(nodes.Arrive(site))) {
      if (arc.head != Node(site) && nodes.components[arc.head] == nodes.components[stop] &&
          round_trip(arc.head) < round_trip(stop)) {
        stop = arc.head;
      }
    }
  }
}

void PermitDepots(Problem& problem, std::vector<Fault>& faults) {
  const Job& job = problem.job;
  constexpr Energy kNoDepot(-1);
  std::vector<Energy> zone_ranges(problem.transport.node_count(), kNoDepot);
  std::map<Site, Energy> base_ranges;
  for (int team = 0; team < problem.team_count(); ++team) {
    if (job.teams[team].robot_count == 0) continue;
    Energy& at_base = base_ranges[problem.team_sites[team].base];
    at_base = std::max(at_base, job.teams[team].range);
    for (const int32_t zone : problem.team_sites[team].zones) {
      zone_ranges[zone] = std::max(zone_ranges[zone], job.teams[team].range);
    }
  }
  problem.depot_ranges.assign(problem.site_count(), kNoDepot);
  const auto permit = [&](Site site) {
    const auto base = base_ranges.find(site);
    const Energy range = std::max(zone_ranges[problem.transport_zones[site]],
                                  base != base_ranges.end() ? base->second : kNoDepot);
    if (job.MayStop(problem.VertexAt(site)) || job.depot_rule == DepotRule::kFixed)
      problem.depot_ranges[site] = range;
    return range != kNoDepot;
  };
  if (job.depot_rule == DepotRule::kAnywhere) {
    // From a barrier, robots would have to be handed out on its far side.
    for (const Site site : problem.vertices.ids()) {
      if (!problem.IsBarrier(site) || base_ranges.contains(site)) permit(site);
    }
    return;
  }
  bool any = false;
  for (size_t i = 0; i < job.depots.size(); ++i) {
    if (permit(problem.sites[job.depots[i]])) {
      any = true;
    } else if (job.depot_rule == DepotRule::kFixed) {
      faults.push_back({absl::StrCat("depots.fixed[", i, "]"),
                        absl::StrCat("no transport robot can both reach and leave vertex \"",
                                     job.network->vertex_name(job.depots[i].value()), "\"")});
    }
  }
  if (!any && job.depot_rule == DepotRule::kCandidates && !job.under_way) {
    faults.push_back({"depots.candidates", "no transport robot can both reach and leave any"});
  }
}

}  // namespace

absl::Status PlaceTeams(Problem& problem, const Context& context) {
  const Job& job = problem.job;
  const std::vector<Worth> worths = Appraise(problem, problem.transport_zones);
  std::map<std::pair<Node, Node>, std::vector<int32_t>> known;
  const auto zones_of = [&](const TeamSites& sites) {
    const auto [entry, is_new] = known.try_emplace({sites.start, sites.end});
    if (is_new) entry->second = BestZones(problem, worths, sites.start, sites.end);
    return entry->second;
  };

  std::vector<Fault> faults;
  Site default_base;
  size_t robots = 0;
  for (int team = 0; team < std::ssize(job.teams); ++team) {
    const TeamSpec& spec = job.teams[team];
    if (spec.base == kNone && default_base == kNone)
      default_base = DefaultBase(problem, worths, context);
    TeamSites& sites = problem.team_sites.emplace_back();
    sites.base = spec.base == kNone ? default_base : problem.sites[spec.base];
    if (spec.returns) sites.finish = spec.finish == kNone ? sites.base : problem.sites[spec.finish];
    const NodeMap& nodes = problem.transport_nodes;
    sites.start =
        nodes.empty() || nodes.starts[team] == kNone ? Node(sites.base) : nodes.starts[team];
    if (spec.returns) sites.end = nodes.Arrive(sites.finish);
    sites.zones = zones_of(sites);
    if (sites.zones.empty() && job.under_way) {
      sites.cut_off = true;
      sites.finish = {};
      sites.end = {};
      sites.zones = zones_of(sites);
    } else if (sites.zones.empty()) {
      faults.push_back({absl::StrCat("fleet.teams[", team, "].finish"),
                        "no road that the transport robot may use leads there from its base"});
    }
    sites.resumes = Resumes(problem, team, robots);
    // Where the transport robot may not stop, a robot can board, but fly no closed tour.
    if (!job.routed && !job.drop_and_collect && !job.MayStop(problem.VertexAt(sites.base))) {
      for (TourStart& resume : sites.resumes) resume.range = {};
    }
    robots += sites.resumes.size();
    if (!job.has_shift()) continue;

    const Site home = spec.finish == kNone ? sites.base : problem.sites[spec.finish];
    TeamSites& later = problem.later_sites.emplace_back(
        TeamSites{.base = home, .finish = home, .start = Node(home), .end = nodes.Arrive(home)});
    later.zones = zones_of(later);
    later.absent = sites.cut_off;
  }
  if (job.has_shift() && !problem.transport_nodes.empty()) FaceStopsHome(problem);
  PermitDepots(problem, faults);
  return ToStatus(faults);
}

VertexIndex NearestInMainZone(const Problem& problem, Site base) {
  const Network& network = *problem.job.network;
  const std::vector<Worth> worths = Appraise(problem, problem.transport_zones);
  const auto main = std::ranges::max_element(worths) - worths.begin();
  const auto in_main = [&](Site site) {
    return problem.transport_zones[site] == main && !problem.IsBarrier(site);
  };

  if (network.frame() == Frame::kUnplaced) {
    Dijkstra search;
    search.Start(problem.streets, Node(base));
    for (Node node; (node = search.Next()) != kNone;) {
      if (in_main(Site(node))) return problem.vertices[Site(node)];
    }
    return problem.vertices[DefaultBase(problem, worths, {})];
  }

  std::vector<VertexId> vertices;
  for (const Site site : problem.vertices.ids()) {
    if (in_main(site)) vertices.push_back(problem.VertexAt(site));
  }
  for (const Link& link : problem.links) {
    if (!in_main(link.a) || !in_main(link.b) || link.role.transport == Access::kClosed) continue;
    for (const Leg& leg : link.legs) {
      const Edge& edge = network.edge(leg.edge.value());
      vertices.push_back(leg.backward ? edge.source : edge.target);
    }
  }
  if (vertices.empty()) return problem.vertices[base];
  const Point from = network.position(problem.VertexAt(base));
  return VertexIndex(std::ranges::min(vertices, {}, [&](VertexId vertex) {
    return DistanceM(network.frame(), from, network.position(vertex));
  }));
}

}  // namespace linecover
