#include "core/mission/travel_bound.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "core/base/remember.h"
#include "core/base/status_macros.h"
#include "core/graph/point_index.h"
#include "core/partition/works.h"
#include "core/tours/circuit.h"

namespace linecover {
namespace {

// Each function here counts lengths with `by_length`, and else weights.

int64_t CoverOf(const Problem& problem, std::span<const TaskId> tasks, bool by_length) {
  int64_t cover = 0;
  for (const TaskId task : tasks) {
    cover += by_length ? problem.LinkOf(task).length.count() : problem.tasks[task].work.count();
  }
  return cover;
}

// In free flight, travel leads from each site with an odd number of tasks to another such site.
int64_t FlightBound(const Problem& problem, std::span<const TaskId> tasks, bool by_length) {
  const int64_t cover = CoverOf(problem, tasks, by_length);
  std::vector<bool> odd(problem.site_count());
  for (const TaskId task : tasks) {
    const Link& link = problem.links[problem.tasks[task].link];
    odd[link.a].flip();
    odd[link.b].flip();
  }
  // An edge may be given a length below the distance between its ends, and be used for travel.
  const Network& network = *problem.job.network;
  const Frame frame = network.frame();
  double shortcut = by_length ? 1 : problem.robots.least_weight();
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    const Edge& edge = network.edge(id);
    const double line_m =
        DistanceM(frame, network.position(edge.source), network.position(edge.target));
    for (const bool backward : {false, true}) {
      const int64_t cost =
          by_length ? edge.length : problem.job.Weigh(id, backward, false).weight.count();
      if (line_m > 0) shortcut = std::min(shortcut, ToMetres(cost + 1) / line_m);
    }
  }
  std::vector<Point> points;
  for (const Site site : Ids<Site>(problem.site_count())) {
    if (odd[site]) points.push_back(problem.robots.positions()[site]);
  }
  if (points.empty()) return cover;
  const PointIndex index(frame, points);
  double travel_m = 0;
  for (const Point point : points) {
    travel_m +=
        std::max(0.0, DistanceM(frame, point, points[index.Nearest(point, 2)[1]]) - 0.01) / 2;
  }
  return cover + FromMetres(shortcut * travel_m);
}

absl::StatusOr<int64_t> ClosedWalkBound(const Problem& problem, std::span<const TaskId> tasks,
                                        bool by_length, const Context& context) {
  if (problem.robots.straight()) return FlightBound(problem, tasks, by_length);
  const std::vector<Site> sites = problem.vertices.ids().ToVector();
  // WaysOut does not know on which side of a barrier a robot stands.
  const bool at_barriers = !problem.job.under_way;
  const PostmanProblem postman = PostmanProblemOf(problem, tasks, sites, by_length, at_barriers);
  const auto describe = [&](Digest& digest) {
    for (const std::vector<Road>* roads : {&postman.roads, &postman.duties}) {
      digest.Add(roads->size());
      for (const Road& road : *roads)
        digest.Add(road.a.value(), road.b.value(), road.costs[0], road.costs[1]);
    }
  };
  const std::optional<int64_t> bound =
      Remember(context, "bound", describe, [&] { return PostmanBound(postman, context); });
  RETURN_IF_ERROR(context.Check());
  if (!bound) return absl::InternalError("the network has no closed walks over its edges");
  return *bound;
}

// The travel that would close the tours of the robots that are out: from their depots to them.
// Nothing if there is no such way.
std::optional<int64_t> WaysOut(const Problem& problem, bool by_length) {
  const auto workspace = problem.workspaces.Borrow();
  int64_t total = 0;
  for (int team = 0; team < problem.team_count(); ++team) {
    const Node depot = problem.Leave(problem.team_sites[team].base);
    workspace->out.From(problem.robots, depot);
    for (const RobotAtStart& robot : problem.job.starts[team].robots) {
      if (!robot.out()) continue;
      const Node node = problem.Arrive(problem.sites[robot.vertex]);
      const Cost cost =
          problem.robots.straight() ? problem.robots.Beeline(depot, node) : workspace->out(node);
      if (!cost.finite()) return std::nullopt;
      if (!by_length || problem.robots.straight()) {
        total +=
            by_length ? problem.robots.StraightLength(depot, node).count() : cost.weight.count();
        continue;
      }
      for (const int32_t tag : workspace->out.TagsTo(node))
        total += problem.links[LinkId(tag / 2)].length.count();
    }
  }
  return total;
}

// A closed tour goes at least as far from a depot as the farthest of its tasks, and so as the mean
// of them, weighed by their demands. Each unit of demand thus costs its share of the way out and
// back.
int64_t LoadsBound(const Problem& problem, std::span<const TaskId> tasks, bool by_length) {
  const Job& job = problem.job;
  if (!job.payload.limited() || job.depot_rule == DepotRule::kAnywhere || job.under_way ||
      job.routed || problem.robots.straight())
    return 0;
  const Digraph graph = LinksBothWays(problem, [&](const Link& link) {
    return by_length
               ? Weight(link.length.count())
               : std::min({link.travel[0], link.travel[1], link.cover[0], link.cover[1]}).weight;
  });
  Dijkstra search;
  search.Start(graph);
  for (const VertexIndex depot : job.depots) search.AddSource(Node(problem.sites[depot]));
  search.Finish();
  double total = 0;
  for (const TaskId task : tasks) {
    const Link& link = problem.LinkOf(task);
    const Cost away = std::min(search.cost(Node(link.a)), search.cost(Node(link.b)));
    if (away.finite())
      total += 2 * away.weight.real() * problem.tasks[task].demand.real() / job.payload.real();
  }
  return static_cast<int64_t>(total * (1 - 1e-12));
}

absl::StatusOr<int64_t> ToursBound(const Problem& problem, std::span<const TaskId> tasks,
                                   bool by_length, const Context& context) {
  const int64_t cover = CoverOf(problem, tasks, by_length);
  const auto ends_elsewhere = [](const TeamSites& team) { return team.finish != team.base; };
  if (problem.job.drop_and_collect ||
      (problem.job.no_carrier && std::ranges::any_of(problem.team_sites, ends_elsewhere)))
    return cover;
  const std::optional<int64_t> ways_out = WaysOut(problem, by_length);
  if (!ways_out) return cover;
  ASSIGN_OR_RETURN(const int64_t closed, ClosedWalkBound(problem, tasks, by_length, context));
  return std::max({cover, closed - *ways_out, LoadsBound(problem, tasks, by_length)});
}

bool WeightsAreLengths(const Problem& problem) {
  return problem.job.costs.travel_pace.drift.calm() && !problem.job.plans_heights() &&
         std::ranges::all_of(problem.links, [](const Link& link) {
           return std::ranges::all_of(
               std::array{link.cover[0], link.cover[1], link.travel[0], link.travel[1]},
               [&](Cost cost) { return cost.level_length() == link.length; });
         });
}

}  // namespace

Digraph LinksBothWays(const Problem& problem, absl::FunctionRef<Weight(const Link&)> weight_of) {
  std::vector<Arc> arcs;
  for (const Link& link : problem.links) {
    const Cost cost = Cost::Level(weight_of(link));
    arcs.push_back({Node(link.a), Node(link.b), cost});
    arcs.push_back({Node(link.b), Node(link.a), cost});
  }
  return {problem.site_count(), arcs};
}

Bounds QuickTravelBounds(const Problem& problem, std::span<const TaskId> tasks) {
  Bounds bounds = {.travel = Weight(CoverOf(problem, tasks, false)),
                   .distance = Distance(CoverOf(problem, tasks, true))};
  const Job& job = problem.job;
  if (problem.robots.straight() || job.under_way || job.drop_and_collect || job.routed)
    return bounds;
  std::vector<bool> wanted(problem.tasks.size());
  for (const TaskId task : tasks) wanted[task] = true;
  bounds.travel = {};
  for (const Weight work : PostmanWorks(problem, wanted, 0.5)) bounds.travel += work;
  if (WeightsAreLengths(problem)) bounds.distance = Distance(bounds.travel.count());
  return bounds;
}

absl::StatusOr<Bounds> FindTravelBounds(const Problem& problem, std::span<const TaskId> tasks,
                                        const Context& context) {
  if (tasks.empty()) return Bounds();
  ASSIGN_OR_RETURN(const int64_t weight, ToursBound(problem, tasks, false, context));
  int64_t length = weight;
  if (!WeightsAreLengths(problem)) {
    ASSIGN_OR_RETURN(length, ToursBound(problem, tasks, true, context));
  }
  return Bounds{.travel = Weight(weight), .distance = Distance(length)};
}

}  // namespace linecover
