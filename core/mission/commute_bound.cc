#include "core/mission/commute_bound.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "core/base/status_macros.h"
#include "core/graph/parity_join.h"
#include "core/mission/travel_bound.h"

namespace linecover {
namespace {

constexpr int kHalvings = 16;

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

// For each task, the least that a team drives on a day on which it covers that: there and back, but
// for what a robot can go on its own. Empty where that is not known.
std::vector<Seconds> RidesTo(const Problem& problem, std::span<const TaskId> tasks) {
  const Job& job = problem.job;
  if (job.under_way || problem.robots.straight() || problem.transport.straight() ||
      (job.drop_and_collect && !job.has_shift()))
    return {};
  double metres_per_energy = 0;
  double metres_per_weight = 0;
  for (const Link& link : problem.links) {
    for (const Cost cost : {link.travel[0], link.travel[1], link.cover[0], link.cover[1]}) {
      const double length = link.length.real();
      metres_per_energy = std::max(metres_per_energy, length / std::max(1.0, cost.energy.real()));
      metres_per_weight = std::max(metres_per_weight, length / std::max(1.0, cost.weight.real()));
    }
  }
  const Digraph graph =
      LinksBothWays(problem, [](const Link& link) { return Weight(link.length.count()); });
  Dijkstra search;
  search.Start(graph);
  // How far a robot gets on its own in a day, toward the task and away from it together.
  double own_m = 0;
  double speed_mps = 0;
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = job.teams[team];
    const TeamSites& ends = problem.team_sites[team];
    search.AddSource(Node(ends.base));
    if (ends.finish != kNone) search.AddSource(Node(ends.finish));
    const double in_shift_m = job.shift.count() * spec.travel_speed_mps * metres_per_weight;
    const double in_range_m = ToMetres(spec.range.count()) * metres_per_energy;
    own_m = std::max(own_m, job.drop_and_collect ? in_shift_m : std::min(in_shift_m, in_range_m));
    speed_mps = std::max(speed_mps, spec.transport_speed_mps);
  }
  search.Finish();

  const auto returns = [](const TeamSites& ends) { return ends.finish != kNone; };
  const double legs = std::ranges::all_of(problem.team_sites, returns) ? 2 : 1;
  std::vector<Seconds> rides;
  rides.reserve(tasks.size());
  for (const TaskId task : tasks) {
    const Link& link = problem.LinkOf(task);
    const Weight away = std::min(search.cost(Node(link.a)), search.cost(Node(link.b))).weight;
    rides.emplace_back(std::max(0.0, legs * (ToMetres(away.count()) - own_m / 2) / speed_mps));
  }
  return rides;
}

// What rides add to the tasks' weight. A robot that rides for a share of its `day` to get to a task
// has only the rest of it for work, so that task counts for more.
double AddedByRides(const Problem& problem, std::span<const TaskId> tasks,
                    std::span<const Seconds> rides, Seconds day) {
  double added = 0;
  for (size_t i = 0; i < rides.size(); ++i) {
    const double share = rides[i] / day;
    if (share > 0 && share < 1) added += problem.tasks[tasks[i]].work.real() * share / (1 - share);
  }
  return added;
}

// What turning back at dead ends adds. Only a depot there spares it, and then all of the team's
// robots ride in and out.
double DeadEndTurns(const Problem& problem, std::span<const TaskId> tasks) {
  const Job& job = problem.job;
  if (job.turns.u_turn() == Duration() || job.under_way || job.drop_and_collect) return 0;
  std::vector<bool> spared(problem.site_count());
  double ride_per_length = problem.transport.straight() ? 0 : 1e9;
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSites& ends = problem.team_sites[team];
    const TeamSpec& spec = job.teams[team];
    spared[ends.base] = true;
    if (ends.finish != kNone) spared[ends.finish] = true;
    if (spec.robot_count == 0) continue;
    ride_per_length =
        std::min(ride_per_length, (ends.finish != kNone ? 2 : 1) * spec.robot_count *
                                      spec.travel_speed_mps / spec.transport_speed_mps);
  }
  double added = 0;
  for (const TaskId task : tasks) {
    const Link& link = problem.LinkOf(task);
    for (const Site end : {link.a, link.b}) {
      if (problem.StreetsAt(end).size() != 1 || spared[end]) continue;
      // A link with two dead ends is driven once for both.
      spared[link.a] = spared[link.b] = true;
      added += std::min(job.turns.u_turn().real(),
                        problem.IsDepot(end) ? ride_per_length * link.length.real() : 1e18);
    }
  }
  return added;
}

}  // namespace

absl::StatusOr<Seconds> TimeWithRides(const Problem& problem, std::span<const TaskId> tasks,
                                      Weight travel, const Context& context) {
  const Job& job = problem.job;
  double rate = 0;
  for (int team = 0; team < job.teams_per_day(); ++team)
    rate += 1000 * job.teams[team].robot_count * job.teams[team].travel_speed_mps;
  const auto time_with = [&](double added) {
    return Seconds((travel.real() + added) / rate * (1 - 1e-12));
  };
  const Seconds least = time_with(job.drop_and_collect ? RidingJoin(problem, tasks, context)
                                                       : DeadEndTurns(problem, tasks));
  const std::vector<Seconds> rides = RidesTo(problem, tasks);
  RETURN_IF_ERROR(context.Check());
  if (job.has_shift())
    return std::max(least, time_with(AddedByRides(problem, tasks, rides, job.shift)));
  if (rides.empty()) return least;

  // The mission is one day, and the longer that is, the less its rides add.
  Seconds early = std::max(least, std::ranges::max(rides));
  Seconds late = time_with(0) + std::ranges::max(rides);
  for (int halvings = 0; halvings < kHalvings && early < late; ++halvings) {
    const Seconds middle = (early + late) / 2;
    (time_with(AddedByRides(problem, tasks, rides, middle)) > middle ? early : late) = middle;
  }
  return early;
}

}  // namespace linecover
