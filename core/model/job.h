#pragma once

#include <memory>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/base/fault.h"
#include "core/graph/network.h"
#include "core/model/cost_model.h"
#include "core/model/edge_role.h"
#include "core/model/goal.h"
#include "core/model/priorities.h"
#include "core/model/request.h"
#include "core/model/team_spec.h"
#include "core/model/turn_rules.h"
#include "core/model/windows.h"

namespace linecover {

enum class DepotRule { kAnywhere, kFixed, kCandidates };

// The paper's parameters, as PaperParameters explains them.
struct PaperTuning {
  double alpha = 0.59;
  double beta = 0.98;
  double epsilon = 1.05;
  double eta1 = 0.02;
  double eta2 = 0.1;
  int tau1 = 1000;
  int tau2 = 100;
};

// A request that has been checked and tied to a network's vertices and edges.
struct Job {
  std::shared_ptr<const Network> network;
  std::vector<EdgeRole> roles;  // For each edge.
  CostModel costs;
  TurnRules turns;  // Of the coverage robots.
  TurnRules transport_turns;
  std::vector<TeamSpec> teams;
  std::vector<TeamAtStart> starts;  // For each team.
  // Whether the mission is under way. Then a team or a depot that closures have cut off is no
  // fault.
  bool under_way = false;
  bool drop_and_collect = false;
  // Only WithDays makes teams keep to the shift.
  Seconds shift = kNever;
  Seconds shift_used{0};  // Of the first day.
  Priorities priorities;
  Demand payload = Demand::Unlimited();  // The most of any team.
  double demand_per_km = 0;
  bool no_carrier = false;
  // Whether each robot's day is one route from its base, with no drive to another stop: with no
  // carrier, and where windows are obeyed.
  bool routed = false;
  std::vector<VertexIndex> stations;
  bool refill_last = false;
  std::optional<Break> daily_break;
  Windows windows;
  absl::flat_hash_map<EdgeId, SkipReason> barred;  // Edges that are closed for the fleet's sake.
  Travel travel = Travel::kOnNetwork;
  Travel transport_travel = Travel::kOnNetwork;
  std::optional<double> max_radius_m;
  std::vector<Zone> no_fly;   // Those of the request that are in the way.
  std::vector<bool> in_zone;  // With any: for each edge, whether it is closed for that.
  // With roads, zones or classes without stops: for each vertex, whether tours may start and end
  // there.
  std::vector<bool> may_stop;
  DepotRule depot_rule = DepotRule::kAnywhere;
  std::vector<VertexIndex> depots;  // In the request's order, perhaps with repeats.
  Goal goal;
  // As in PlanOptions, but zero unless routes are kept.
  double keep_price = 0;
  PlanOptions options;
  PaperTuning tuning;
  std::vector<std::string> warnings;

  bool HasUniformTeams() const;
  // Whether a team is worth planning for. One with no robots is not, nor one whose range is so
  // short beside the others' that it would spend its time on stops. The search may still find it
  // some work.
  bool Helps(int team) const;
  // Whether it pays to spread work evenly over robots and teams, and to avoid waiting.
  bool spreads_work() const { return goal.weighs_time() || !priorities.empty(); }
  bool MayStop(VertexId vertex) const { return may_stop.empty() || may_stop[vertex]; }
  bool plans_heights() const { return costs.airspace && costs.airspace->band(); }
  bool keeps_routes() const { return keep_price > 0; }
  // The RobotKey of a position among the robots of one of `teams`.
  int KeyOf(int team, int robot) const;
  bool has_shift() const { return shift < kNever; }
  int day_count() const { return teams.back().day + 1; }
  // `teams` has this many for each day.
  int teams_per_day() const { return static_cast<int>(teams.size()) / day_count(); }

  // Of one pass.
  Demand DemandOf(EdgeId id) const {
    const Edge& edge = network->edge(id);
    return Demand(edge.demand + FromDemand(demand_per_km * ToMetres(edge.length) / 1000));
  }
  Expense Spend(EdgeId edge, bool backward, bool cover) const {
    return costs.Spend(*network, edge, backward, cover);
  }
  // What the planner counts for a coverage robot's use of an edge.
  Cost Weigh(EdgeId edge, bool backward, bool cover) const {
    const Expense expense = Spend(edge, backward, cover);
    return {goal.Weigh(Distance(network->edge(edge).length), expense.time), expense.energy};
  }
};

// Limits on a request.
inline constexpr int kMaxTeams = 256;
inline constexpr int kMaxRobots = 256;
inline constexpr int kMaxRegions = 4000;
inline constexpr int kMaxTeamDays = 10'000;

// One number for a coverage robot, on all days and through all re-plans.
inline int RobotKey(int team, int number) { return team * kMaxRobots + number; }
inline int Job::KeyOf(int team, int robot) const {
  return RobotKey(team % teams_per_day(), starts[team].robots[robot].number);
}

// Makes each team's days teams of their own, day after day, so that the planner shares out work
// among days as it does among teams. After the first they start fresh from their finish. Without a
// shift, there is one day.
Job WithDays(Job job, int day_count);

// Whether a network is a map, whose lines may be cut, or a plan's own, whose edges keep their
// numbers.
enum class NetworkOrigin { kMap, kPlan };

// Adds to `faults` all that is wrong with `request`. The job is of use only if it adds none.
Job ResolveRequest(std::shared_ptr<const Network> network, const Request& request,
                   std::vector<Fault>& faults, NetworkOrigin origin = NetworkOrigin::kMap);

// With every default filled in.
struct TeamFigures {
  double range_m = 0;  // May be infinite.
  double speed_mps = 0;
  double travel_speed_mps = 0;
  double transport_speed_mps = 0;
};

// Of a request that has no faults. O(teams).
std::vector<TeamFigures> FiguresOfTeams(std::shared_ptr<const Network> network,
                                        const Request& request);

}  // namespace linecover
