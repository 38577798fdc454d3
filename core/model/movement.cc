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
  for (const VertexIndex vertex : problem.vertices) {
    positions.push_back(problem.job.network->position(vertex.value()));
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
    link.travel.fill(air.Line(Node(link.a), Node(link.b)));
    components.Join(link.a.value(), link.b.value());
    joined.insert(std::minmax(link.a, link.b));
  };
  const auto hop = [&](Site a, Site b) {
    if (a == b || joined.contains(std::pair<Site, Site>(std::minmax(a, b)))) return;
    Link& link = problem.links.emplace_back();
    link.a = a;
    link.b = b;
    link.length = air.Line(Node(a), Node(b)).level_length();
    fly(link);
  };
  for (Link& link : problem.links) fly(link);
  const PointIndex index(air.frame(), air.positions());
  for (const Site site : Ids<Site>(problem.site_count())) {
    for (const int near : index.Nearest(air.positions()[site], kHopsPerSite + 1))
      hop(site, Site(near));
  }
  // Sites are in spatial order, so neighbours in that order make fair bridges, the shortest first.
  std::vector<std::pair<Weight, int>> bridges;
  for (int site = 1; site < problem.site_count(); ++site) {
    bridges.emplace_back(air.Line(Node(site - 1), Node(site)).weight, site);
  }
  std::ranges::sort(bridges);
  for (const auto& [length, site] : bridges) {
    if (components.Find(site - 1) != components.Find(site)) hop(Site(site - 1), Site(site));
  }
}

// The arcs for which `cost_of(link, backward)` is finite.
template <typename CostOf>
Digraph SiteGraph(const Problem& problem, CostOf cost_of) {
  std::vector<Arc> arcs;
  for (const LinkId id : Ids<LinkId>(std::ssize(problem.links))) {
    const Link& link = problem.links[id];
    for (const bool backward : {false, true}) {
      const Cost cost = cost_of(link, backward);
      if (cost.finite())
        arcs.push_back({Node(link.tail(backward)), Node(link.head(backward)), cost,
                        2 * id.value() + backward});
    }
  }
  return {problem.site_count(), arcs};
}

Cost RobotCost(const Link& link, bool backward) {
  return Allows(link.role.robot, backward) ? link.travel[backward] : Cost::Infinite();
}

Cost TransportCost(const Link& link, bool backward) {
  return Allows(link.role.transport, backward) ? Cost::Level(link.length) : Cost::Infinite();
}

template <typename CostOf>
bool IsSymmetric(const Problem& problem, CostOf cost_of) {
  return std::ranges::all_of(
      problem.links, [&](const Link& link) { return cost_of(link, false) == cost_of(link, true); });
}

Digraph Streets(const Problem& problem) {
  std::vector<Arc> arcs;
  for (const LinkId id : Ids<LinkId>(std::ssize(problem.links))) {
    const Link& link = problem.links[id];
    const Cost cost = Cost::Level(std::min(RobotCost(link, false), RobotCost(link, true)).weight);
    arcs.push_back({Node(link.a), Node(link.b), cost, id.value()});
    arcs.push_back({Node(link.b), Node(link.a), cost, id.value()});
  }
  return {problem.site_count(), arcs};
}

// The nodes at which a robot is about to take the arc of this tag, and has just taken it.
Node EntryNode(const Problem& problem, int32_t tag) {
  return Node(2 * problem.site_count() + 2 * tag);
}
Node ExitNode(const Problem& problem, int32_t tag) {
  return Node(EntryNode(problem, tag).value() + 1);
}

// A graph in which turning from one arc into the next is an arc too.
absl::StatusOr<Digraph> TurnGraph(const Problem& problem, const Digraph& sites) {
  const size_t max_arcs = 1'000'000 + 16 * sites.arcs().size();
  std::vector<Arc> arcs;
  arcs.reserve(6 * sites.arcs().size());
  for (const Site site : Ids<Site>(problem.site_count())) {
    arcs.push_back({problem.Leave(site), problem.Arrive(site), {}, kNone});
  }
  for (const Arc& arc : sites.arcs()) {
    const Node entry = EntryNode(problem, arc.tag);
    const Node exit = ExitNode(problem, arc.tag);
    arcs.push_back({problem.Leave(Site(arc.tail)), entry, {}, kNone});
    arcs.push_back({entry, exit, arc.cost, arc.tag});
    arcs.push_back({exit, problem.Arrive(Site(arc.head)), {}, kNone});
    for (const Arc& next : sites.ArcsFrom(arc.head)) {
      const Weight penalty = next.tag == (arc.tag ^ 1) ? problem.job.UTurnWeight() : Weight();
      arcs.push_back({exit, EntryNode(problem, next.tag), {penalty, {}}, kNone});
    }
    if (arcs.size() > max_arcs) {
      return ToStatus({{"fleet.u_turn_s", "too many edges meet at one vertex to weigh its turns"}});
    }
  }
  return Digraph(EntryNode(problem, 2 * static_cast<int32_t>(problem.links.size())).value(), arcs);
}

// Places sites by their distances from two pairs of far-apart ones, as FastMap does.
std::vector<Point> EstimateLayout(const Problem& problem) {
  std::vector<Point> layout(problem.site_count());
  std::vector<bool> placed(problem.site_count());
  std::vector<double> first(problem.site_count());
  Dijkstra search;
  for (const Node root : Ids<Node>(problem.site_count())) {
    if (placed[root]) continue;
    std::vector<Node> sites;
    search.Start(problem.streets, root);
    for (Node site; (site = search.Next()) != kNone;) sites.push_back(site);
    // The square of the distance from the last source that the x axis does not explain.
    const auto residual = [&](Node site) {
      const double metres = ToMetres(search.cost(site).weight.count());
      const double along = layout[site].x - layout[search.source(site)].x;
      return std::max(0.0, metres * metres - along * along);
    };
    const auto search_from_farthest = [&] {
      const Node pivot = std::ranges::max(sites, {}, residual);
      search.Start(problem.streets, pivot);
      search.Finish();
      return pivot;
    };
    for (double Point::*axis : {&Point::x, &Point::y}) {
      search_from_farthest();
      for (const Node site : sites) first[site] = residual(site);
      const double span = std::sqrt(std::max(1e-6, first[search_from_farthest()]));
      for (const Node site : sites) first[site] = (first[site] - residual(site)) / (2 * span);
      for (const Node site : sites) layout[site].*axis = first[site];
    }
    for (const Node site : sites) placed[site] = true;
  }
  return layout;
}

}  // namespace

Digraph RobotSiteGraph(const Problem& problem) { return SiteGraph(problem, RobotCost); }

Service ServiceOf(const Problem& problem, LinkId link, bool backward) {
  const Link& covered = problem.links[link];
  if (!problem.has_turns()) {
    return {Node(covered.tail(backward)), Node(covered.head(backward)), covered.cover[backward]};
  }
  const int32_t tag = 2 * link.value() + backward;
  return {EntryNode(problem, tag), ExitNode(problem, tag), covered.cover[backward]};
}

absl::Status BuildMovement(Problem& problem) {
  const Job& job = problem.job;
  const Frame frame = job.network->frame();
  if (job.travel == Travel::kStraight) {
    problem.robots = Ways(frame, SitePositions(problem));
    AddHops(problem);
  }
  Digraph sites = RobotSiteGraph(problem);
  problem.robot_zones = IdVector<Site, int32_t>(StrongComponents(sites));
  for (const Arc& arc : sites.arcs()) {
    problem.weight_per_energy = std::max(
        problem.weight_per_energy, arc.cost.weight.real() / std::max(1.0, arc.cost.energy.real()));
  }
  if (problem.has_turns()) {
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
    problem.transport_zones = IdVector<Site, int32_t>(StrongComponents(problem.transport.graph()));
  }

  problem.streets = Streets(problem);
  problem.layout = IdVector<Site, Point>(
      frame == Frame::kUnplaced ? EstimateLayout(problem) : Flatten(frame, SitePositions(problem)));
  return absl::OkStatus();
}

}  // namespace linecover
