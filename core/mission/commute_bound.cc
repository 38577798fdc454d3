#include "core/mission/commute_bound.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "core/base/status_macros.h"
#include "core/graph/parity_join.h"

namespace linecover {
namespace {

// The least weight of what joins the tasks' odd ends, walking or riding. Zero unless every robot
// ends where it starts, and keeps to the network.
double RidingJoin(const Problem& problem, std::span<const TaskId> tasks, const Context& context) {
  const Job& job = problem.job;
  if (problem.robots.straight() || problem.transport.straight() || job.under_way) return 0;
  double ride_per_walk = 1e9;
  for (int team = 0; team < problem.team_count(); ++team) {
    if (problem.team_sites[team].finish != problem.team_sites[team].base) return 0;
    const TeamSpec& spec = job.teams[team];
    ride_per_walk = std::min(ride_per_walk, spec.travel_speed_mps / spec.transport_speed_mps);
  }
  std::vector<bool> odd(problem.site_count());
  for (const TaskId task : tasks) {
    odd[problem.LinkOf(task).a].flip();
    odd[problem.LinkOf(task).b].flip();
  }
  std::vector<WeightedEdge> edges;
  for (const Link& link : problem.links) {
    int64_t weight = std::min(link.travel[0].weight, link.travel[1].weight).count();
    if (link.role.transport != Access::kClosed)
      weight = std::min(weight, static_cast<int64_t>(ride_per_walk * link.length.real()));
    edges.push_back({link.a.value(), link.b.value(), weight});
  }
  double total = 0;
  for (const int edge : MinimumParityJoin(edges, odd, context).value_or(std::vector<int>()))
    total += static_cast<double>(edges[edge].weight);
  return total;
}

// What the daily rides add to the tasks' weight. A robot that rides for a share of its shift to get
// to a task has only the rest of it for work, so that task counts for more.
double DailyRides(const Problem& problem, std::span<const TaskId> tasks) {
  const Job& job = problem.job;
  if (job.under_way || problem.robots.straight() || problem.transport.straight()) return 0;
  double metres_per_energy = 0;
  double metres_per_weight = 0;
  std::vector<Arc> arcs;
  for (const Link& link : problem.links) {
    arcs.push_back({Node(link.a), Node(link.b), Cost::Level(link.length)});
    arcs.push_back({Node(link.b), Node(link.a), Cost::Level(link.length)});
    for (const Cost cost : {link.travel[0], link.travel[1], link.cover[0], link.cover[1]}) {
      const double length = link.length.real();
      metres_per_energy = std::max(metres_per_energy, length / std::max(1.0, cost.energy.real()));
      metres_per_weight = std::max(metres_per_weight, length / std::max(1.0, cost.weight.real()));
    }
  }
  const Digraph graph(problem.site_count(), arcs);
  Dijkstra search;
  search.Start(graph);
  // How far a robot gets on its own in a day, toward the task and away from it together.
  double own_m = 0;
  double speed_mps = 0;
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = job.teams[team];
    search.AddSource(Node(problem.team_sites[team].base));
    const double in_shift_m = job.shift.count() * spec.travel_speed_mps * metres_per_weight;
    const double in_range_m = ToMetres(spec.range.count()) * metres_per_energy;
    own_m = std::max(own_m, job.drop_and_collect ? in_shift_m : std::min(in_shift_m, in_range_m));
    speed_mps = std::max(speed_mps, spec.transport_speed_mps);
  }
  search.Finish();

  double added = 0;
  for (const TaskId task : tasks) {
    const Link& link = problem.LinkOf(task);
    const Weight away = std::min(search.cost(Node(link.a)), search.cost(Node(link.b))).weight;
    const double share = (2 * ToMetres(away.count()) - own_m) / speed_mps / job.shift.count();
    if (share > 0 && share < 1) added += problem.tasks[task].work.real() * share / (1 - share);
  }
  return added;
}

}  // namespace

absl::StatusOr<Seconds> TimeWithRides(const Problem& problem, std::span<const TaskId> tasks,
                                      Weight travel, const Context& context) {
  const Job& job = problem.job;
  const double rides = std::max(job.drop_and_collect ? RidingJoin(problem, tasks, context) : 0,
                                job.has_shift() ? DailyRides(problem, tasks) : 0);
  RETURN_IF_ERROR(context.Check());
  double rate_mps = 0;
  for (int team = 0; team < job.teams_per_day(); ++team)
    rate_mps += job.teams[team].robot_count * job.teams[team].travel_speed_mps;
  return Seconds((travel.real() + rides) / 1000 / rate_mps * (1 - 1e-12));
}

}  // namespace linecover
