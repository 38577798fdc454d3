#include "core/model/movement.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "core/base/fault.h"
#include "core/graph/disjoint_sets.h"
#include "core/graph/point_index.h"

namespace linecover {
namespace {

constexpr int kHopsPerSite = 5;

std::vector<Point> SitePositions(const Problem& problem) {
  std::vector<Point> positions;
  positions.reserve(problem.vertices.size());
  for (const VertexId vertex : problem.vertices) {
    positions.push_back(problem.job.network->position(vertex));
  }
  return positions;
}

// Gives the stages that work on a graph one that stands for free flight.
void AddHops(Problem& problem) {
  const Ways& air = problem.robots;
  DisjointSets components(problem.site_count());
  absl::flat_hash_set<std::pair<Site, Site>> joined;
  const auto fly = [&](Link& link) {
    link.role.robot = Access::kBoth;
    link.travel.fill(air.Line(link.a, link.b));
    components.Join(link.a, link.b);
    joined.insert(std::minmax(link.a, link.b));
  };
  const auto hop = [&](Site a, Site b) {
    if (a == b || joined.contains(std::pair<Site, Site>(std::minmax(a, b)))) return;
    Link& link = problem.links.emplace_back();
    link.a = a;
    link.b = b;
    link.length = air.Line(a, b).time;
    fly(link);
  };
  for (Link& link : problem.links) fly(link);
  const PointIndex index(air.frame(), air.positions());
  for (Site site = 0; site < problem.site_count(); ++site) {
    for (const Site near : index.Nearest(air.positions()[site], kHopsPerSite + 1)) hop(site, near);
  }
  // Sites are in spatial order, so neighbours in that order make fair bridges, the shortest first.
  std::vector<std::pair<int64_t, Site>> bridges;
  for (Site site = 1; site < problem.site_count(); ++site) {
    bridges.emplace_back(air.Line(site - 1, site).time, site);
  }
  std::ranges::sort(bridges);
  for (const auto& [length, site] : bridges) {
    if (components.Find(site - 1) != components.Find(site)) hop(site - 1, site);
  }
}

// The arcs for which `cost_of(link, backward)` is finite.
template <typename CostOf>
Digraph SiteGraph(const Problem& problem, CostOf cost_of) {
  std::vector<Arc> arcs;
  for (LinkId id = 0; id < std::ssize(problem.links); ++id) {
    const Link& link = problem.links[id];
    for (const bool backward : {false, true}) {
      const Cost cost = cost_of(link, backward);
      if (cost.finite())
        arcs.push_back({link.tail(backward), link.head(backward), cost, 2 * id + backward});
    }
  }
  return {problem.site_count(), arcs};
}

Cost RobotCost(const Link& link, bool backward) {
  return Allows(link.role.robot, backward) ? link.travel[backward] : Cost::Infinite();
}

Cost TransportCost(const Link& link, bool backward) {
  return Allows(link.role.transport, backward) ? Cost::Of(link.length) : Cost::Infinite();
}

template <typename CostOf>
bool IsSymmetric(const Problem& problem, CostOf cost_of) {
  return std::ranges::all_of(
      problem.links, [&](const Link& link) { return cost_of(link, false) == cost_of(link, true); });
}

Digraph Streets(const Problem& problem) {
  std::vector<Arc> arcs;
  for (LinkId id = 0; id < std::ssize(problem.links); ++id) {
    const Link& link = problem.links[id];
    const Cost cost = Cost::Of(std::min(RobotCost(link, false), RobotCost(link, true)).time);
    arcs.push_back({link.a, link.b, cost, id});
    arcs.push_back({link.b, link.a, cost, id});
  }
  return {problem.site_count(), arcs};
}

// The node at which a robot is about to take the arc of this tag. It leaves the arc at the next.
Node EntryNode(const Problem& problem, int32_t tag) { return 2 * problem.site_count() + 2 * tag; }

// A graph in which turning from one arc into the next is an arc too.
absl::StatusOr<Digraph> TurnGraph(const Problem& problem, const Digraph& sites) {
  const size_t max_arcs = 1'000'000 + 16 * sites.arcs().size();
  std::vector<Arc> arcs;
  arcs.reserve(6 * sites.arcs().size());
  for (Site site = 0; site < problem.site_count(); ++site) {
    arcs.push_back({problem.Leave(site), problem.Arrive(site), {}, kNone});
  }
  for (const Arc& arc : sites.arcs()) {
    const Node entry = EntryNode(problem, arc.tag);
    arcs.push_back({problem.Leave(arc.tail), entry, {}, kNone});
    arcs.push_back({entry, entry + 1, arc.cost, arc.tag});
    arcs.push_back({entry + 1, problem.Arrive(arc.head), {}, kNone});
    for (const Arc& next : sites.ArcsFrom(arc.head)) {
      const int64_t penalty = next.tag == (arc.tag ^ 1) ? problem.job.costs.u_turn : 0;
      arcs.push_back({entry + 1, EntryNode(problem, next.tag), {penalty, 0}, kNone});
    }
    if (arcs.size() > max_arcs) {
      return ToStatus({{"fleet.u_turn_s", "too many edges meet at one vertex to weigh its turns"}});
    }
  }
  return Digraph(EntryNode(problem, 2 * static_cast<int32_t>(problem.links.size())), arcs);
}

// Places sites by their distances from two pairs of far-apart ones, as FastMap does.
std::vector<Point> EstimateLayout(const Problem& problem) {
  std::vector<Point> layout(problem.site_count());
  std::vector<bool> placed(problem.site_count());
  std::vector<double> first(problem.site_count());
  Dijkstra search;
  for (Site root = 0; root < problem.site_count(); ++root) {
    if (placed[root]) continue;
    std::vector<Site> sites;
    search.Start(problem.streets, root);
    for (Site site; (site = search.Next()) != kNone;) sites.push_back(site);
    // The square of the distance from the last source that the x axis does not explain.
    const auto residual = [&](Site site) {
      const double metres = ToMetres(search.cost(site).time);
      const double along = layout[site].x - layout[search.source(site)].x;
      return std::max(0.0, metres * metres - along * along);
    };
    const auto search_from_farthest = [&] {
      const Site pivot = std::ranges::max(sites, {}, residual);
      search.Start(problem.streets, pivot);
      search.Finish();
      return pivot;
    };
    for (double Point::*axis : {&Point::x, &Point::y}) {
      search_from_farthest();
      for (const Site site : sites) first[site] = residual(site);
      const double span = std::sqrt(std::max(1e-6, first[search_from_farthest()]));
      for (const Site site : sites) first[site] = (first[site] - residual(site)) / (2 * span);
      for (const Site site : sites) layout[site].*axis = first[site];
    }
    for (const Site site : sites) placed[site] = true;
  }
  return layout;
}

}  // namespace

Digraph RobotSiteGraph(const Problem& problem) { return SiteGraph(problem, RobotCost); }

Service ServiceOf(const Problem& problem, LinkId link, bool backward) {
  const Link& covered = problem.links[link];
  if (problem.job.costs.u_turn == 0) {
    return {covered.tail(backward), covered.head(backward), covered.cover[backward]};
  }
  const Node entry = EntryNode(problem, 2 * link + backward);
  return {entry, entry + 1, covered.cover[backward]};
}

absl::Status BuildMovement(Problem& problem) {
  const Job& job = problem.job;
  const Frame frame = job.network->frame();
  if (job.travel == Travel::kStraight) {
    problem.robots = Ways(frame, SitePositions(problem));
    AddHops(problem);
  }
  Digraph sites = RobotSiteGraph(problem);
  problem.robot_zones = StrongComponents(sites);
  for (const Arc& arc : sites.arcs()) {
    if (arc.cost.time <= arc.cost.energy) continue;
    problem.time_per_energy = std::max(
        problem.time_per_energy, static_cast<double>(arc.cost.time) /
                                     static_cast<double>(std::max<int64_t>(1, arc.cost.energy)));
  }
  if (job.costs.u_turn > 0) {
    absl::StatusOr<Digraph> turns = TurnGraph(problem, sites);
    if (!turns.ok()) return turns.status();
    problem.robots = Ways(*std::move(turns), false);
  } else if (job.travel == Travel::kOnNetwork) {
    problem.robots = Ways(std::move(sites), IsSymmetric(problem, RobotCost));
  }

  if (job.transport_travel == Travel::kStraight) {
    problem.transport = Ways(frame, SitePositions(problem));
    problem.transport_zones.assign(problem.site_count(), 0);
  } else {
    problem.transport =
        Ways(SiteGraph(problem, TransportCost), IsSymmetric(problem, TransportCost));
    problem.transport_zones = StrongComponents(problem.transport.graph());
  }

  problem.streets = Streets(problem);
  problem.layout =
      frame == Frame::kUnplaced ? EstimateLayout(problem) : Flatten(frame, SitePositions(problem));
  return absl::OkStatus();
}

}  // namespace linecover
