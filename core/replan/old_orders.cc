#include "core/replan/old_orders.h"

#include <algorithm>
#include <tuple>
#include <vector>

#include "core/replan/fleet_state.h"

namespace linecover {
namespace {

// Steps without their times, with a mark after each walk.
using Orders = std::vector<std::tuple<EdgeId, VertexId, bool, Action>>;

void AddWalk(const std::vector<Step>& steps, Orders& orders) {
  for (const Step& step : steps) {
    if (step.action != Action::kWait)
      orders.emplace_back(step.edge, step.to, step.backward, step.action);
  }
  orders.emplace_back(kNone, kNone, false, Action::kDrive);
}

// For each robot, and last for the transport robot.
std::vector<Orders> OrdersOf(const Plan& plan, int team, size_t robot_count) {
  std::vector<Orders> orders(robot_count + 1);
  if (team >= std::ssize(plan.teams)) {
    AddWalk({}, orders.back());
    return orders;
  }
  for (const int region : plan.teams[team].regions) {
    for (const Tour& tour : plan.regions[region].tours) AddWalk(tour.steps, orders[tour.robot]);
  }
  for (const Drive& drive : plan.teams[team].drives) AddWalk(drive.steps, orders.back());
  return orders;
}

}  // namespace

bool GoOn(const Problem& problem, const Plan& rest, std::span<const SkippedEdge> left_out,
          Plan& plan) {
  plan.regions = rest.regions;
  plan.teams = rest.teams;
  // The last days may have had only the tours of a robot that is lost.
  const int teams = rest.team_count();
  while (plan.day_count() > 1 &&
         std::all_of(plan.teams.end() - teams, plan.teams.end(),
                     [](const Itinerary& team) { return team.regions.empty(); }))
    plan.teams.resize(plan.teams.size() - teams);
  for (int index = 0; index < std::ssize(plan.teams); ++index) {
    plan.teams[index].robot_count = problem.job.teams[index % teams].robot_count;
    plan.teams[index].start.value().cut_off = problem.team_sites[index % teams].cut_off;
  }

  std::vector<EdgeRole> needs = problem.job.roles;
  for (Region& region : plan.regions) {
    for (Tour& tour : region.tours) {
      for (Step& step : tour.steps) {
        if (step.action != Action::kCover) continue;
        if (needs[step.edge].Cover(step.backward, step.kerb)) {
          region.edges.push_back(step.edge);
        } else {
          step.action = Action::kTravel;
          step.kerb = Kerb::kNone;
        }
      }
    }
  }
  plan.skipped.clear();
  for (const std::span<const SkippedEdge> list : {std::span(problem.skipped), left_out}) {
    for (const SkippedEdge& skipped : list) {
      if (needs[skipped.edge].Skip(skipped.kerb)) plan.skipped.push_back(skipped);
    }
  }
  std::ranges::stable_sort(plan.skipped, {}, &SkippedEdge::edge);
  return std::ranges::none_of(needs, &EdgeRole::required);
}

void ReportChanges(const Plan& rest, Plan& plan) {
  for (int team = 0; team < std::ssize(plan.teams); ++team) {
    TeamStart start = StateAtStart(rest.teams[team % rest.team_count()]);
    if (team >= rest.team_count()) start = {.robots = AfterANight(std::move(start.robots))};
    const std::vector<Orders> before = OrdersOf(rest, team, start.robots.size());
    const std::vector<Orders> after = OrdersOf(plan, team, start.robots.size());
    for (size_t robot = 0; robot < start.robots.size(); ++robot) {
      if (before[robot] != after[robot]) start.robots[robot].orders_changed = true;
    }
    start.orders_changed = before.back() != after.back();
    start.cut_off = StateAtStart(plan.teams[team]).cut_off;
    plan.teams[team].start = std::move(start);
  }
}

}  // namespace linecover
