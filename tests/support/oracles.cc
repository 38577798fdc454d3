#include "tests/support/oracles.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/model/job.h"

namespace linecover {
namespace {

using CostTable = std::vector<std::vector<Cost>>;

// Between all vertices, for a coverage robot or a transport robot. It leaves out each edge that a
// turn rule has to do with.
CostTable BestWays(const Job& job, bool driving) {
  const Network& network = *job.network;
  const TurnRules& rules = driving ? job.transport_turns : job.turns;
  std::vector<bool> ruled(network.edge_count(), rules.limits_u_turns());
  for (const TurnRestriction* restriction : rules.restrictions()) {
    for (const Pass pass : restriction->passes) ruled[pass.edge] = true;
  }
  const int count = network.vertex_count();
  CostTable costs(count, std::vector(count, Cost::Infinite()));
  for (int i = 0; i < count; ++i) costs[i][i] = {};
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    for (const bool backward : {false, true}) {
      const VertexId from = network.tail({id, backward});
      const VertexId to = network.head({id, backward});
      if (ruled[id] || rules.IsBarrier(VertexIndex(from)) || rules.IsBarrier(VertexIndex(to)) ||
          !Allows(driving ? job.roles[id].transport : job.roles[id].robot, backward)) {
        continue;
      }
      costs[from][to] =
          std::min(costs[from][to], driving ? Cost::Level(Distance(network.edge(id).length))
                                            : job.Weigh(id, backward, false));
    }
  }
  for (int k = 0; k < count; ++k) {
    for (auto& row : costs) {
      for (int j = 0; j < count && row[k].finite(); ++j)
        row[j] = std::min(row[j], row[k] + costs[k][j]);
    }
  }
  return costs;
}

// Infinite if it comes near the radius.
Cost LoneFlight(const Job& job, VertexId depot, Pass pass) {
  const Network& network = *job.network;
  const Airspace& airspace = *job.costs.airspace;
  const Point site = network.position(depot);
  Cost cost = job.Weigh(pass.edge, pass.backward, true);
  const Polyline line = network.Line(pass.edge, pass.backward);
  const std::array paths = {airspace.Between(site, line.front(), {true, false}),
                            airspace.Along(line),
                            airspace.Between(line.back(), site, {false, true})};
  for (const FlightPath& path : paths) {
    const auto is_far = [&](const FlightPoint& point) {
      return DistanceM(network.frame(), site, point.at) >
             job.max_radius_m.value_or(INFINITY) - 0.01;
    };
    if (path.empty() || std::ranges::any_of(path, is_far)) return Cost::Infinite();
    const Length air = job.costs.travel_pace.Of(network.frame(), path);
    if (&path != &paths[1]) cost += Cost{Weight(air), Energy(air)};
  }
  return cost;
}

// Whether one team could make all passes over an edge from one depot, each by a tour of its own.
bool CanCover(const Job& job, const Plan& plan, EdgeId edge, EdgeRole role, const CostTable& travel,
              const CostTable& drive) {
  const Network& network = *job.network;
  for (int team = 0; team < plan.team_count(); ++team) {
    const TeamSpec& spec = job.teams[team];
    const Itinerary& today = plan.teams[team];
    const auto is_aboard = [](const RobotStart& robot) {
      return robot.status == RobotStatus::kAboard;
    };
    if (today.robot_count == 0 ||
        (today.start &&
         (today.start->cut_off || std::ranges::none_of(today.start->robots, is_aboard))))
      continue;
    // A team that is under way has a heading, which the table does not know.
    if (today.start && job.transport_turns.forbids_any()) continue;
    const VertexId home =
        job.has_shift() && spec.finish != kNone ? spec.finish.value() : today.base;
    for (VertexId depot = 0; depot < network.vertex_count(); ++depot) {
      const Cost driving = drive[home][depot] + drive[depot][home];
      if (!driving.finite() || !job.MayStop(depot) ||
          (!job.depots.empty() && std::ranges::count(job.depots, VertexIndex(depot)) == 0))
        continue;
      EdgeRole left = role;
      for (const bool backward : {false, true}) {
        const Pass pass = {edge, backward};
        const Cost tour = travel.empty() ? LoneFlight(job, depot, pass)
                                         : travel[depot][network.tail(pass)] +
                                               job.Weigh(edge, backward, true) +
                                               travel[network.head(pass)][depot];
        const Seconds day =
            spec.DriveTime(driving.level_length()) + spec.setup + spec.RobotTime(tour.weight);
        if (tour.finite() && tour.energy <= spec.range && day < job.shift) {
          while (left.Cover(backward)) {
          }
        }
      }
      if (!left.required()) return true;
    }
  }
  return false;
}

}  // namespace

bool IsFairRefusal(const SharedNetwork& network, const Request& request,
                   const absl::Status& status) {
  const std::vector<Fault> faults = FaultsOf(status);
  const auto is_of_depots = [](const Fault& fault) { return fault.field.starts_with("depots."); };
  if (faults.empty() || !std::ranges::all_of(faults, is_of_depots)) return false;
  std::vector<Fault> none;
  const Job job = ResolveRequest(network, request, none);
  if (std::ranges::any_of(job.depots,
                          [&](VertexIndex depot) { return !job.MayStop(depot.value()); }) &&
      job.depot_rule == DepotRule::kFixed)
    return true;
  if (job.transport_travel == Travel::kStraight) return false;
  const CostTable drive = BestWays(job, true);
  // A team without a base may have it at the first depot.
  const auto is_reached = [&](VertexIndex depot) {
    return std::ranges::any_of(job.teams, [&](const TeamSpec& team) {
      const VertexId base = (team.base != kNone ? team.base : job.depots[0]).value();
      return team.robot_count > 0 &&
             (drive[base][depot.value()] + drive[depot.value()][base]).finite();
    });
  };
  return job.depot_rule == DepotRule::kFixed ? !std::ranges::all_of(job.depots, is_reached)
                                             : std::ranges::none_of(job.depots, is_reached);
}

std::vector<std::string> NeedlessSkips(const Plan& plan) {
  std::vector<std::string> needless;
  if (plan.skipped.empty()) return needless;
  std::vector<Fault> faults;
  Job job = ResolveRequest(plan.network, plan.request, faults, NetworkOrigin::kPlan);
  for (const Pass& pass : plan.done) job.roles[pass.edge].Cover(pass.backward, pass.kerb);
  // With turn rules a robot's best way may be another, which takes more energy.
  // Nor does the table know of stations, windows or breaks.
  const bool known = job.travel == Travel::kOnNetwork && !job.routed && !job.daily_break &&
                     job.costs.limited_drive_mps == 0 && !job.turns.forbids_any() &&
                     !job.turns.takes_time() && !job.max_radius_m;
  const bool flown = job.costs.airspace && job.network->vertex_count() <= 100 &&
                     job.transport_travel == Travel::kOnNetwork;
  const CostTable travel = known ? BestWays(job, false) : CostTable();
  const CostTable drive = known || flown ? BestWays(job, true) : CostTable();
  for (const auto& [edge, reason, kerb] : plan.skipped) {
    const bool closed = job.roles[edge].robot == Access::kClosed;
    const bool heavy = std::ranges::any_of(job.teams, [&, id = edge](const TeamSpec& team) {
      return job.DemandOf(id) > team.payload;
    });
    const bool holds =
        reason == SkipReason::kClosed          ? closed
        : reason == SkipReason::kOverPayload   ? heavy
        : reason == SkipReason::kBeyondShift   ? job.has_shift()
        : reason == SkipReason::kOutsideWindow ? !job.network->rules(edge).WindowOf(kerb).empty()
        : reason == SkipReason::kOverSize      ? job.network->rules(edge).limits != VehicleSize()
        : reason == SkipReason::kInZone        ? closed && !job.no_fly.empty()
        : reason == SkipReason::kBeyondRadius  ? job.max_radius_m.has_value()
        : reason == SkipReason::kNoLegalWalk   ? job.turns.forbids_any()
                                               : true;
    if (!holds || ((known || flown) && !closed && !heavy &&
                   CanCover(job, plan, edge, job.roles[edge], travel, drive)))
      needless.push_back(absl::StrCat(job.network->edge_name(edge), ": ", Describe(reason)));
  }
  return needless;
}

}  // namespace linecover
