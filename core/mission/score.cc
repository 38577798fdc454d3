#include <algorithm>
#include <map>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/follow/given_plan.h"
#include "core/mission/call.h"
#include "core/mission/planner.h"
#include "core/mission/route_bound.h"
#include "core/mission/validate.h"

namespace linecover {
namespace {

// Has the fleet start where the steps do, unless it has a base, and gives it all the robots that
// the routes use. That it lacked those is a violation.
Request FittedTo(const GivenRoutes& routes, const Network& network, Request request,
                 Findings& found) {
  Fleet& fleet = request.fleet;
  const int count = fleet.team_count.value_or(fleet.teams.empty() ? 2 : std::ssize(fleet.teams));
  if (count < 1 || count > kMaxTeams || (!fleet.teams.empty() && std::ssize(fleet.teams) != count))
    return request;
  const Fleet asked = fleet;
  fleet.teams.resize(count);
  bool changed = false;
  const auto use = [&](int team, int robot) {
    if (team < 0 || team > kMaxTeams || robot > kMaxRobots) return;
    team = std::max(1, team);
    const bool lacks_team = team > std::ssize(fleet.teams);
    if (lacks_team) fleet.teams.resize(fleet.team_count.emplace(team));
    std::optional<int>& robots = fleet.teams[team - 1].robot_count;
    const bool lacks_robot = robot > robots.value_or(fleet.robot_count.value_or(5));
    if (lacks_robot) robots = robot;
    if (!lacks_team && !lacks_robot) return;
    changed = true;
    found.Add(rule::kFleet, "the fleet has no ",
              lacks_team ? "" : absl::StrCat("robot ", robot, " in "), "team ", team);
  };
  for (const Track& track : routes.tracks) use(track.team, track.robot);
  std::map<size_t, const GivenStep*> firsts;  // By team.
  const auto time_of = [](const GivenStep& step) { return std::pair(step.day, step.start_s); };
  for (const GivenStep& step : routes.steps) {
    use(step.team, step.robot);
    const GivenStep*& first = firsts.try_emplace(std::max(1, step.team) - 1, &step).first->second;
    if (time_of(step) < time_of(*first)) first = &step;
  }
  for (const auto& [team, first] : firsts) {
    const GivenStep& step = *first;
    if (fleet.base || network.presets().depot || team >= fleet.teams.size() ||
        fleet.teams[team].base || !network.FindVertex(step.from_vertex_id))
      continue;
    // Only then does the table tell where the transport robot was.
    if (step.action != Action::kDrive && !fleet.no_carrier &&
        step.start_s.value_or(1e9) > fleet.setup_s + 1)
      continue;
    fleet.teams[team].base = step.from_vertex_id;
    changed = true;
  }
  if (!changed) fleet = asked;
  return request;
}

// Lists what is left as skipped, and returns which tasks are not.
std::vector<bool> ListUncovered(const Problem& problem, std::vector<Region>& regions, Plan& plan,
                                Findings& found) {
  const Network& network = *problem.job.network;
  std::vector<EdgeRole> needs = problem.job.roles;
  for (Region& region : regions) {
    for (Tour& tour : region.tours) {
      for (Step& step : tour.steps) {
        if (step.action == Action::kCover)
          step.kerb = needs[step.edge].Cover(step.backward, step.kerb).value_or(step.kerb);
      }
    }
  }
  std::vector<bool> covered;
  for (const Task& task : problem.tasks) {
    covered.push_back(std::ranges::none_of(problem.links[task.link].legs, [&](const Leg& leg) {
      return std::ranges::any_of(needs[leg.edge.value()].duties, [&](const Duty& duty) {
        return duty.passes > 0 && duty.kerb == (leg.backward ? Opposite(task.kerb) : task.kerb);
      });
    }));
  }
  for (const SkippedEdge& skipped : problem.skipped) {
    if (needs[skipped.edge].Skip(skipped.kerb)) plan.skipped.push_back(skipped);
  }
  std::vector<EdgeId> missed;
  Length length = 0;
  for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
    needs[edge].ListSkipped(edge, SkipReason::kNotInRoutes, plan.skipped);
    // What has a window may be more than a fleet can do.
    if (std::ranges::none_of(needs[edge].duties,
                             [](const Duty& duty) { return duty.passes > 0 && duty.window == 0; }))
      continue;
    missed.push_back(edge);
    length += network.edge(edge).length;
  }
  for (const EdgeId edge : missed) {
    found.AddOn(edge, rule::kUncovered, "edge \"", network.edge_name(edge), "\" is not covered",
                missed.size() > 1 ? absl::StrFormat(", nor are %d more; that is %.0f m in all",
                                                    missed.size() - 1, ToMetres(length))
                                  : "");
  }
  return covered;
}

}  // namespace

absl::StatusOr<Plan> ScoreRoutes(const SharedNetwork& network, const Request& request,
                                 const GivenRoutes& routes, const Context& context) {
  constexpr size_t kMostViolations = 10'000;
  Findings found(3 * kTableRoundingS);
  PlannerCall call(network, FittedTo(routes, *network, request, found), {}, context);
  if (request.scope.keep) call.faults.push_back({"scope.keep", "cannot go with routes to score"});
  RETURN_IF_ERROR(call.Prepare());
  Problem& problem = *call.problem;
  Plan& plan = call.plan;
  std::vector<VertexId> bases;
  for (const TeamSites& team : problem.team_sites) bases.push_back(problem.VertexAt(team.base));
  GivenPlan given = PlanOfRoutes(
      routes, bases, {call.job, request, "routes", false, context, call.faults, plan.warnings});
  RETURN_IF_ERROR(ToStatus(call.faults));
  RETURN_IF_ERROR(context.Check());

  const std::vector<bool> covered = ListUncovered(problem, given.regions, plan, found);
  const int days = given.teams.back().day + 1;
  if (call.job.routed) {
    if (call.job.has_shift()) SetDays(days, problem);
    ASSIGN_OR_RETURN(call.bounds, BoundRoutes(problem, covered, context));
  } else {
    std::vector<TaskId> tasks = AllTasks(problem);
    std::erase_if(tasks, [&](TaskId task) { return !covered[task.value()]; });
    RETURN_IF_ERROR(call.Bound(tasks));
  }
  plan.metrics.lower_bound_s = call.bounds.mission.count();
  plan.metrics.distance_lower_bound = call.bounds.distance.count();

  const Job job = WithDays(call.job, days);
  ScheduleGiven(job, std::move(given), plan);
  FindViolations(job, plan, found);
  for (const Violation& violation : found.all()) {
    if (violation.rule != rule::kFigures) plan.violations.push_back(violation);
  }
  if (plan.violations.size() > kMostViolations) {
    plan.warnings.push_back(absl::StrCat("only the first ", kMostViolations, " of ",
                                         plan.violations.size(), " violations are listed"));
    plan.violations.resize(kMostViolations);
  }
  plan.first_plan_s = SecondsSince(call.start);
  return std::move(plan);
}

}  // namespace linecover
