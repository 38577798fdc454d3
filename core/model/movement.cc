#include "core/model/movement.h"

#include <algorithm>
#include <array>
#include <optional>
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
    for (const bool backward : {false, true}) {
      const Node from = air.Aloft(Node(link.tail(backward)));
      const Node to = air.Aloft(Node(link.head(backward)));
      const Cost cost = air.Straight(from, to);
      link.travel[backward] = cost.finite() ? cost : air.Beeline(from, to);
    }
    components.Join(link.a.value(), link.b.value());
    joined.insert(std::minmax(link.a, link.b));
  };
  const auto hop = [&](Site a, Site b) {
    if (a == b || joined.contains(std::pair<Site, Site>(std::minmax(a, b)))) return;
    Link& link = problem.links.emplace_back();
    link.a = a;
    link.b = b;
    link.length = air.StraightLength(Node(a), Node(b));
    fly(link);
  };
  for (Link& link : problem.links) fly(link);
  const PointIndex index(air.frame(), air.positions().first(problem.site_count()));
  for (const Site site : Ids<Site>(problem.site_count())) {
    for (const int near : index.Nearest(air.positions()[site], kHopsPerSite + 1))
      hop(site, Site(near));
  }
  // Lines may lie far from any road.
  std::vector<Point> depots;
  for (const VertexIndex depot : problem.job.depots)
    depots.push_back(air.positions()[problem.sites[depot]]);
  if (problem.job.network->has_roads() && !depots.empty()) {
    const PointIndex near(air.frame(), depots);
    for (const LinkId id : Ids<LinkId>(std::ssize(problem.links))) {
      if (!problem.links[id].role.required()) continue;
      const Site site = problem.links[id].a;
      hop(site, problem.sites[problem.job.depots[near.Nearest(air.positions()[site], 1)[0]]]);
    }
  }
  // Sites are in spatial order, so neighbours in that order make fair bridges, the shortest first.
  std::vector<std::pair<Weight, int>> bridges;
  for (int site = 1; site < problem.site_count(); ++site) {
    bridges.emplace_back(air.Beeline(Node(site - 1), Node(site)).weight, site);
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
  arcs.reserve(2 * problem.links.size());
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
  return Allows(link.role.transport, backward) ? Cost::Level(link.drive[backward])
                                               : Cost::Infinite();
}

template <typename CostOf>
bool IsSymmetric(const Problem& problem, CostOf cost_of) {
  return std::ranges::all_of(
      problem.links, [&](const Link& link) { return cost_of(link, false) == cost_of(link, true); });
}

Digraph Streets(const Problem& problem) {
  std::vector<Arc> arcs;
  arcs.reserve(2 * problem.links.size());
  for (const LinkId id : Ids<LinkId>(std::ssize(problem.links))) {
    const Link& link = problem.links[id];
    const Cost cost = Cost::Level(std::min(RobotCost(link, false), RobotCost(link, true)).weight);
    arcs.push_back({Node(link.a), Node(link.b), cost, id.value()});
    arcs.push_back({Node(link.b), Node(link.a), cost, id.value()});
  }
  return {problem.site_count(), arcs};
}

// One for each robot of each team, in order.
std::vector<Heading> RobotHeadings(const Problem& problem) {
  std::vector<Heading> headings;
  for (const TeamAtStart& team : problem.job.starts) {
    for (const RobotAtStart& robot : team.robots) {
      headings.push_back(robot.out() ? Heading{problem.sites[robot.vertex], robot.trail}
                                     : Heading());
    }
  }
  return headings;
}

std::vector<Heading> TeamHeadings(const Problem& problem) {
  std::vector<Heading> headings;
  for (size_t team = 0; team < problem.job.teams.size(); ++team) {
    const std::vector<Leg>& trail = problem.job.starts[team].trail;
    headings.push_back(trail.empty() ? Heading()
                                     : Heading{problem.sites[problem.job.teams[team].base], trail});
  }
  return headings;
}

absl::Status TooManyTurns(const Job& job) {
  const char* field = job.turns.u_turn() > Duration() ? "fleet.u_turn_s" : "fleet";
  return ToStatus({{field, "too many edges meet at one vertex to weigh its turns"}});
}

absl::Status BuildRobotWays(Digraph sites, Problem& problem) {
  const bool symmetric = IsSymmetric(problem, RobotCost);
  Digraph turns = sites;
  std::optional<NodeMap> nodes =
      ExpandTurns(problem, problem.job, problem.job.turns, RobotHeadings(problem), turns);
  if (!nodes) return TooManyTurns(problem.job);
  problem.robot_nodes = *std::move(nodes);
  problem.robots = Ways(std::move(turns), symmetric && !problem.has_turns());
  if (problem.has_turns()) problem.robots_without_turns = Ways(std::move(sites), symmetric);
  return absl::OkStatus();
}

absl::Status BuildTransportWays(Problem& problem) {
  Digraph graph = SiteGraph(problem, TransportCost);
  std::optional<NodeMap> nodes =
      ExpandTurns(problem, problem.job, problem.job.transport_turns, TeamHeadings(problem), graph);
  if (!nodes) return TooManyTurns(problem.job);
  NodeMap& map = problem.transport_nodes = *std::move(nodes);
  const bool symmetric = IsSymmetric(problem, TransportCost);
  if (map.empty()) {
    map.components = StrongComponents(graph);
  } else {
    problem.transport_without_turns = Ways(SiteGraph(problem, TransportCost), symmetric);
  }
  for (const Site site : problem.vertices.ids()) {
    problem.transport_zones.push_back(map.components[map.Stop(site)]);
  }
  problem.transport = Ways(std::move(graph), map.empty() && symmetric);
  return absl::OkStatus();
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
    return {problem.robots.Aloft(Node(covered.tail(backward))),
            problem.robots.Aloft(Node(covered.head(backward))), covered.cover[backward]};
  }
  const auto [from, to] = problem.robot_nodes.passes[2 * link.value() + (backward ? 1 : 0)];
  return {from, to, covered.cover[backward]};
}

absl::Status BuildMovement(Problem& problem, const Context& context) {
  const Job& job = problem.job;
  const Frame frame = job.network->frame();
  if (job.travel == Travel::kStraight) {
    const CostModel& costs = job.costs;
    problem.robots =
        costs.airspace
            ? Ways(frame, SitePositions(problem), costs.airspace, costs.travel_pace,
                   job.goal.weighs_time(),
                   std::ranges::max(job.teams, {}, &TeamSpec::battery).battery)
            : Ways(frame, SitePositions(problem), costs.travel_pace.drift, job.goal.weighs_time());
    if (!problem.robots.level())
      problem.weight_per_energy = 1 / job.costs.travel_pace.drift.least_air_factor();
    AddHops(problem);
  }
  Digraph sites = RobotSiteGraph(problem);
  problem.robot_zones = IdVector<Site, int32_t>(StrongComponents(sites));
  for (const Arc& arc : sites.arcs()) {
    problem.weight_per_energy = std::max(
        problem.weight_per_energy, arc.cost.weight.real() / std::max(1.0, arc.cost.energy.real()));
  }

  std::array<absl::Status, 2> built;
  context.ParallelFor(3, [&](int part) {
    if (part == 0 && job.travel == Travel::kOnNetwork) {
      built[0] = BuildRobotWays(std::move(sites), problem);
    } else if (part == 1 && job.transport_travel == Travel::kStraight) {
      problem.transport = Ways(frame, SitePositions(problem));
      problem.transport_zones.assign(problem.site_count(), 0);
    } else if (part == 1) {
      built[1] = BuildTransportWays(problem);
    } else if (part == 2) {
      problem.streets = Streets(problem);
      problem.layout =
          IdVector<Site, Point>(frame == Frame::kUnplaced ? EstimateLayout(problem)
                                                          : Flatten(frame, SitePositions(problem)));
    }
  });
  return built[0].ok() ? built[1] : built[0];
}

}  // namespace linecover
