#include "core/model/problem.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"
#include "core/model/movement.h"
#include "core/model/open_reach.h"
#include "core/model/reach.h"
#include "core/model/route_reach.h"
#include "core/model/shift_reach.h"
#include "core/model/sight.h"
#include "core/model/team_sites.h"

namespace linecover {
namespace {

// Takes from the job the edges that cannot be covered wherever the depots are.
std::vector<SkippedEdge> SkipImpossible(Job& job) {
  std::vector<SkippedEdge> skipped;
  for (EdgeId id = 0; id < job.network->edge_count(); ++id) {
    EdgeRole& role = job.roles[id];
    const bool closed = role.robot == Access::kClosed;
    if (!role.required() || (!closed && job.DemandOf(id) <= job.payload)) continue;
    const bool in_zone = !job.in_zone.empty() && job.in_zone[id];
    role.ListSkipped(id,
                     in_zone                   ? SkipReason::kInZone
                     : job.barred.contains(id) ? job.barred.at(id)
                     : closed                  ? SkipReason::kClosed
                                               : SkipReason::kOverPayload,
                     skipped);
    role.Release();
  }
  return skipped;
}

// Makes a task for each pass that a link needs. `known` holds the same tasks, if they have homes.
void MakeTasks(Problem& problem, const std::vector<Task>& known) {
  problem.tasks.clear();
  problem.services.clear();
  problem.tasks.reserve(problem.links.size());
  problem.services.reserve(2 * problem.links.size());
  for (const LinkId id : Ids<LinkId>(std::ssize(problem.links))) {
    Link& link = problem.links[id];
    const auto add = [&](const Duty& duty) {
      Task task{.link = id, .demand = link.demand, .work = Weight::Infinite()};
      task.level = problem.job.priorities.LevelOf(link.legs[0].edge.value());
      task.kerb = duty.kerb;
      task.window = duty.window;
      if (!known.empty()) task = known[problem.tasks.size()];
      for (const bool backward : {false, true}) {
        Service& service = problem.services.emplace_back(ServiceOf(problem, id, backward));
        if (!Allows(duty.way, backward)) service.cost = Cost::Infinite();
        task.work = std::min(task.work, service.cost.weight);
      }
      problem.tasks.push_back(task);
    };
    link.first_task = TaskId(problem.task_count());
    for (const Duty& duty : link.role.duties) {
      for (int pass = 0; pass < duty.passes; ++pass) add(duty);
    }
    link.task_count = problem.task_count() - link.first_task.value();
  }
}

// Marks the inner vertices of links that are out of range as a whole, for their edges may not be.
// Returns whether there were any.
bool KeepInsideDistantLinks(const Problem& problem, OneWayRuns& runs,
                            const std::vector<std::optional<SkipReason>>& reasons,
                            std::vector<bool>& keep, const Context& context) {
  bool any = false;
  for (const TaskId task : Ids<TaskId>(problem.task_count())) {
    const Link& link = problem.links[problem.tasks[task].link];
    const bool distant = reasons[task] == SkipReason::kBeyondRange ||
                         reasons[task] == SkipReason::kBeyondShift ||
                         reasons[task] == SkipReason::kBeyondRadius;
    if (!distant || link.legs.size() == 1 || context.stopped() ||
        (!problem.job.drop_and_collect && !problem.job.routed &&
         runs.IsTrap(problem.tasks[task].link)))
      continue;
    for (const Leg& leg : link.legs) {
      const Edge& edge = problem.job.network->edge(leg.edge.value());
      keep[edge.source] = keep[edge.target] = any = true;
    }
  }
  return any;
}

// Makes each barrier a site, and each edge of a restriction a link.
void KeepTurns(const Network& network, const TurnRules& rules, std::vector<bool>& keep) {
  for (const TurnRestriction* restriction : rules.restrictions()) {
    for (const Pass pass : restriction->passes)
      keep[network.tail(pass)] = keep[network.head(pass)] = true;
  }
  for (VertexId vertex = 0; network.has_barriers() && vertex < network.vertex_count(); ++vertex) {
    if (rules.IsBarrier(VertexIndex(vertex))) keep[vertex] = true;
  }
}

}  // namespace

Weight Problem::WeightLimitWithoutTurns(Energy range) const {
  const double limit = range.real() * weight_per_energy + 1;
  return limit >= Weight::Unlimited().real() ? Weight::Infinite()
                                             : Weight(static_cast<int64_t>(limit));
}

Weight Problem::WeightLimit(Energy range) const {
  const Weight limit = WeightLimitWithoutTurns(range);
  if (!has_turns() || !job.turns.takes_time() || !limit.finite()) return limit;
  // Unless it has other turns to avoid, a best path turns back at most once at each end, and a tour
  // of one task has two paths.
  return job.turns.only_u_turns_matter() ? limit + 4 * job.goal.Weigh({}, job.turns.u_turn())
                                         : Weight::Infinite();
}

// An edge is covered in full or not at all, so a link goes if any of its tasks does.
void DropTasks(Problem& problem, const std::vector<std::optional<SkipReason>>& reasons) {
  for (const TaskId task : Ids<TaskId>(problem.task_count())) {
    Link& link = problem.links[problem.tasks[task].link];
    if (!reasons[task] || !link.role.required()) continue;
    link.role.Release();
    for (const Leg& leg : link.legs)
      problem.job.roles[leg.edge].ListSkipped(leg.edge.value(), *reasons[task], problem.skipped);
  }
  std::ranges::stable_sort(problem.skipped, {}, &SkippedEdge::edge);
  std::vector<Task> kept = std::move(problem.tasks);
  std::erase_if(kept, [&](const Task& task) { return !problem.links[task.link].role.required(); });
  MakeTasks(problem, kept);
}

void SetDays(int day_count, Problem& problem) {
  const int teams = problem.job.teams_per_day();
  problem.job = WithDays(std::move(problem.job), day_count);
  problem.team_sites.resize(teams);
  while (problem.team_sites.size() < problem.job.teams.size())
    problem.team_sites.push_back(problem.later_sites[problem.team_sites.size() % teams]);
}

absl::StatusOr<std::unique_ptr<Problem>> PrepareProblem(Job job, const std::vector<VertexId>& keep,
                                                        const Context& context) {
  std::vector<bool> kept(job.network->vertex_count());
  for (const VertexId vertex : keep) kept[vertex] = true;
  for (const VertexIndex vertex : job.depots) kept[vertex] = true;
  for (const VertexIndex vertex : job.stations) kept[vertex] = true;
  for (const TeamSpec& team : job.teams) {
    if (team.base != kNone) kept[team.base] = true;
    if (team.finish != kNone) kept[team.finish] = true;
  }
  for (const TeamAtStart& team : job.starts) {
    for (const RobotAtStart& robot : team.robots) {
      if (robot.out()) kept[robot.vertex] = true;
    }
  }
  KeepTurns(*job.network, job.turns, kept);
  KeepTurns(*job.network, job.transport_turns, kept);
  // Even if everything is closed, the teams have to be somewhere.
  if (std::ranges::count(job.roles, Access::kClosed, &EdgeRole::robot) == std::ssize(job.roles)) {
    kept[0] = true;
  }

  Job possible = job;
  const std::vector<SkippedEdge> impossible = SkipImpossible(possible);
  while (true) {
    auto problem = std::make_unique<Problem>();
    static_cast<Chains&>(*problem) = ContractChains(possible, kept);
    problem->job = job;
    problem->skipped = impossible;
    RETURN_IF_ERROR(context.Check());
    RETURN_IF_ERROR(BuildMovement(*problem, context));
    MakeTasks(*problem, {});
    if (job.max_radius_m) problem->sight = std::make_shared<const Sight>(*problem);
    RETURN_IF_ERROR(PlaceTeams(*problem, context));
    OneWayRuns runs(*problem);
    std::vector<std::optional<SkipReason>> reasons =
        job.routed ? FindBeyondRoutes(*problem, context) : FindHomes(*problem, runs, context);
    if (job.has_shift() && !job.routed) FitHomesToShift(*problem, reasons, context);
    if (job.drop_and_collect) FindOpenHomes(*problem, reasons, context);
    const bool again = KeepInsideDistantLinks(*problem, runs, reasons, kept, context);
    RETURN_IF_ERROR(context.Check());
    if (again) continue;
    DropTasks(*problem, reasons);
    return problem;
  }
}

}  // namespace linecover
