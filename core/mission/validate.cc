#include "core/mission/validate.h"

#include <algorithm>
#include <span>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/invalid.h"
#include "core/base/status_macros.h"
#include "core/graph/digraph.h"
#include "core/mission/validate_city.h"
#include "core/mission/validate_flights.h"
#include "core/mission/validate_times.h"

namespace linecover {
namespace {

absl::Status CheckStep(const Job& job, const Step& step, bool driving) {
  if ((step.action == Action::kDrive) != driving) return Invalid("is another robot's action");
  if (step.edge == kNone) {
    const Travel travel = driving ? job.transport_travel : job.travel;
    if (travel == Travel::kStraight && step.action != Action::kCover) return absl::OkStatus();
    return Invalid("leaves the network");
  }
  const Edge& edge = job.network->edge(step.edge);
  const EdgeRole& role = job.roles[step.edge];
  const bool ends_match = step.backward ? step.from == edge.target && step.to == edge.source
                                        : step.from == edge.source && step.to == edge.target;
  if (ends_match && Allows(driving ? role.transport : role.robot, step.backward)) {
    return absl::OkStatus();
  }
  return Invalid("edge \"", job.network->edge_name(step.edge), "\" does not lead that way");
}

// Whether a robot may have made the last of its legs after the others.
absl::Status CheckTurn(const Network& network, const TurnRules& rules,
                       const std::vector<Leg>& trail) {
  if (trail.size() < 2 || trail.back().edge == kNone) return absl::OkStatus();
  const auto is_at_end = [&](const TurnRestriction* restriction) {
    const std::vector<Pass>& passes = restriction->passes;
    return passes.size() <= trail.size() &&
           std::equal(passes.rbegin(), passes.rend(), trail.rbegin(), [&](Pass pass, Leg leg) {
             return leg.edge != kNone && pass == rules.NameOf(leg);
           });
  };
  const VertexId at = network.tail(trail.back().pass());
  const char* fault = nullptr;
  if (!rules.Allows(trail[trail.size() - 2], trail.back())) {
    fault = rules.IsBarrier(VertexIndex(at)) ? "passes the barrier" : "makes a forbidden U-turn";
  } else if (std::ranges::any_of(rules.EndingWith(trail.back().edge), is_at_end)) {
    fault = "makes a forbidden turn";
  }
  return fault == nullptr ? absl::OkStatus()
                          : Invalid(fault, " at vertex \"", network.vertex_name(at), "\"");
}

// Follows `steps`, moving `at` along and adding to `trail`.
absl::Status CheckWalk(const Job& job, std::span<const Step> steps, bool driving, VertexId& at,
                       std::vector<Leg>& trail) {
  const TurnRules& rules = driving ? job.transport_turns : job.turns;
  for (size_t i = 0; i < steps.size(); ++i) {
    if (IsPause(steps[i].action) && job.routed && steps[i].from == at && steps[i].to == at)
      continue;
    absl::Status status = steps[i].from == at ? CheckStep(job, steps[i], driving)
                                              : Invalid("does not start at vertex \"",
                                                        job.network->vertex_name(at), "\"");
    trail.push_back({EdgeIndex(steps[i].edge), steps[i].backward});
    if (status.ok() && rules.forbids_any()) status = CheckTurn(*job.network, rules, trail);
    if (!status.ok()) return At(absl::StrCat("steps[", i, "]"), status);
    at = steps[i].to;
  }
  return absl::OkStatus();
}

// A walk from `at`, after `trail`, to `depot`, with these to spare.
absl::Status CheckTour(const Job& job, const Tour& tour, VertexId at, std::vector<Leg> trail,
                       VertexId depot, Energy range, Demand payload, std::vector<EdgeRole>& needs) {
  RETURN_IF_ERROR(CheckWalk(job, tour.steps, false, at, trail));
  if (at != depot) return Invalid("ends away from its depot");
  Energy energy;
  Demand load;
  for (const Step& step : tour.steps) {
    energy += TrueExpense(job, step).energy;
    if (step.action == Action::kCover) load += job.DemandOf(step.edge);
  }
  if (energy > range) {
    return Invalid(absl::StrFormat("needs %.3f m of range, and has %.3f", ToMetres(energy.count()),
                                   ToMetres(range.count())));
  }
  if (load > payload) return Invalid("exceeds the payload");
  for (const Step& step : tour.steps) {
    if (step.action != Action::kCover || needs[step.edge].Cover(step.backward, step.kerb)) continue;
    return Invalid("covers edge \"", job.network->edge_name(step.edge), "\" twice or without need");
  }
  return absl::OkStatus();
}

absl::Status CheckRegion(const Job& job, const Plan& plan, const Region& region,
                         std::vector<EdgeRole>& needs) {
  if (plan.stage == Stage::kPartitioned) {
    for (const EdgeId edge : region.edges) {
      if (std::exchange(needs[edge], {}).required()) continue;
      return Invalid("holds edge \"", job.network->edge_name(edge), "\" without need");
    }
    return absl::OkStatus();
  }
  const int team = plan.ItineraryOf(region);
  for (size_t i = 0; i < region.tours.size(); ++i) {
    const Tour& tour = region.tours[i];
    const int index = job.starts[team].Find(tour.robot);
    if (index == kNone) return Invalid("uses a robot that it lacks");
    const RobotAtStart& robot = job.starts[team].robots[index];
    if (tour.resumed && !robot.out())
      return Invalid("resumes the tour of a robot that is on board");
    const bool open = tour.collect_region != kNone;
    if (open && (!job.drop_and_collect || tour.resumed || tour.collect_region < 0 ||
                 tour.collect_region >= std::ssize(plan.regions))) {
      return Invalid("tour ", i + 1, " may not be collected elsewhere");
    }
    // CheckCity sees to it that the tours of a vehicle follow on.
    const bool free = job.no_carrier && !tour.steps.empty();
    const VertexId from = tour.resumed ? robot.vertex.value()
                          : free       ? tour.steps[0].from
                                       : region.depot;
    const VertexId to = free   ? tour.steps.back().to
                        : open ? plan.regions[tour.collect_region].depot
                               : region.depot;
    RETURN_IF_ERROR(
        At(absl::StrCat("tour ", i + 1),
           CheckTour(job, tour, from, tour.resumed ? robot.trail : std::vector<Leg>(), to,
                     job.teams[team].range,
                     job.teams[team].payload - (tour.resumed ? robot.load : Demand()), needs)));
  }
  return absl::OkStatus();
}

bool CanDrive(const Job& job, VertexId from, VertexId to) {
  if (job.transport_travel == Travel::kStraight) return true;
  std::vector<Arc> arcs;
  for (EdgeId id = 0; id < job.network->edge_count(); ++id) {
    const Node source(job.network->edge(id).source);
    const Node target(job.network->edge(id).target);
    if (Allows(job.roles[id].transport, false)) arcs.push_back({source, target, {}});
    if (Allows(job.roles[id].transport, true)) arcs.push_back({target, source, {}});
  }
  return Reachable(Digraph(job.network->vertex_count(), arcs), {Node(from)})[to];
}

absl::Status CheckTeam(const Job& job, const Plan& plan, int team) {
  const TeamSpec& spec = job.teams[team];
  const Itinerary& itinerary = plan.teams[team];
  if (itinerary.day != spec.day) return Invalid("is on the wrong day");
  if (itinerary.day == 0 && spec.base != kNone && spec.base != itinerary.base)
    return Invalid("starts away from its base");
  if (itinerary.day > 0 && !job.no_carrier) {
    const Itinerary& before = plan.teams[team - plan.team_count()];
    VertexId night = before.base;
    for (const Drive& drive : before.drives)
      night = drive.steps.empty() ? night : drive.steps.back().to;
    if (itinerary.base != night) return Invalid("starts away from where it spent the night");
    if (before.start && before.start->cut_off && !itinerary.regions.empty())
      return Invalid("works, though it never got home");
  }
  if (itinerary.drives.size() != itinerary.regions.size() + 1) return Invalid("lacks a drive");
  VertexId at = itinerary.base;
  std::vector<Leg> trail = job.starts[team].trail;
  for (size_t i = 0; i < itinerary.regions.size(); ++i) {
    const Region& region = plan.regions[itinerary.regions[i]];
    RETURN_IF_ERROR(CheckWalk(job, itinerary.drives[i].steps, true, at, trail));
    if (plan.ItineraryOf(region) != team || at != region.depot) return Invalid("misses a depot");
  }
  RETURN_IF_ERROR(CheckWalk(job, itinerary.drives.back().steps, true, at, trail));
  const VertexId finish = spec.finish != kNone ? spec.finish.value() : itinerary.base;
  if (itinerary.start && itinerary.start->cut_off) {
    if (!job.transport_turns.forbids_any() && CanDrive(job, itinerary.base, finish)) {
      return Invalid("is said to be cut off, and is not");
    }
  } else if (spec.returns && at != finish && !job.no_carrier) {
    return Invalid("ends away from its finish");
  }
  return absl::OkStatus();
}

absl::Status CheckTeams(const Job& job, const Plan& plan) {
  std::vector<int> visits(plan.regions.size());
  for (int team = 0; team < std::ssize(plan.teams); ++team) {
    RETURN_IF_ERROR(At(absl::StrCat("team ", team + 1), CheckTeam(job, plan, team)));
    for (const int region : plan.teams[team].regions) ++visits[region];
  }
  if (std::ranges::count(visits, 1) != std::ssize(visits)) {
    return Invalid("a region is not visited exactly once");
  }
  if (plan.metrics.mission_time_s < plan.metrics.lower_bound_s * (1 - 1e-9)) {
    return Invalid("it takes ", plan.metrics.mission_time_s, " s, less than its lower bound of ",
                   plan.metrics.lower_bound_s, " s");
  }
  return absl::OkStatus();
}

absl::Status CheckPlan(const Job& job, const Plan& plan) {
  if (plan.stage == Stage::kComplete && plan.teams.size() != job.teams.size())
    return Invalid("has the wrong number of teams");
  std::vector<EdgeRole> needs = job.roles;
  const absl::flat_hash_set<VertexIndex> depots(job.depots.begin(), job.depots.end());
  for (size_t i = 0; i < plan.regions.size(); ++i) {
    const Region& region = plan.regions[i];
    const bool permitted =
        job.depot_rule == DepotRule::kAnywhere || depots.contains(VertexIndex(region.depot));
    RETURN_IF_ERROR(At(absl::StrCat("region ", i + 1),
                       permitted ? CheckRegion(job, plan, region, needs)
                                 : Invalid("its depot is not a permitted one")));
  }
  for (const SkippedEdge& skipped : plan.skipped) {
    if (needs[skipped.edge].Skip(skipped.kerb)) continue;
    return Invalid("edge \"", job.network->edge_name(skipped.edge), "\" is skipped without need");
  }
  for (EdgeId edge = 0; edge < std::ssize(needs); ++edge) {
    if (!needs[edge].required()) continue;
    return Invalid("edge \"", job.network->edge_name(edge), "\" is neither covered nor skipped");
  }
  if (plan.stage != Stage::kPartitioned &&
      plan.metrics.total_distance < plan.metrics.distance_lower_bound) {
    return Invalid("it is shorter than its lower bound");
  }
  if (plan.stage == Stage::kComplete) RETURN_IF_ERROR(CheckTeams(job, plan));
  RETURN_IF_ERROR(CheckFlights(job, plan));
  RETURN_IF_ERROR(CheckTimes(job, plan));
  return CheckCity(job, plan);
}

}  // namespace

absl::Status ValidateTour(const Job& job, const TeamSpec& spec, VertexId depot, const Tour& tour,
                          std::vector<EdgeRole>& needs) {
  return CheckTour(job, tour, depot, {}, depot, spec.range, job.payload, needs);
}

absl::Status ValidatePlan(const Job& job, const Plan& plan) {
  absl::Status status = CheckPlan(job, plan);
  if (status.ok()) return status;
  return absl::InternalError(absl::StrCat("the planner made an invalid plan: ", status.message()));
}

}  // namespace linecover
