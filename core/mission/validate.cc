#include "core/mission/validate.h"

#include <algorithm>
#include <span>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/invalid.h"
#include "core/graph/digraph.h"
#include "core/mission/validate_city.h"
#include "core/mission/validate_flights.h"
#include "core/mission/validate_times.h"

namespace linecover {
namespace {

void CheckStep(const Job& job, const Step& step, size_t index, bool driving, Findings& found) {
  const auto add = [&](const char* name, const auto&... parts) {
    found.AddOn(step.edge, name, "steps[", index, "]: ", parts...);
  };
  if ((step.action == Action::kDrive) != driving)
    return add(rule::kWalk, "is another robot's action");
  if (IsPause(step.action)) return add(rule::kRefill, "only a vehicle with no carrier pauses so");
  if (step.edge == kNone) {
    const Travel travel = driving ? job.transport_travel : job.travel;
    if (travel != Travel::kStraight || step.action == Action::kCover)
      add(rule::kWalk, "leaves the network");
    return;
  }
  const Network& network = *job.network;
  const EdgeRole& role = job.roles[step.edge];
  const Pass pass = {step.edge, step.backward};
  const bool ends_match = step.from == network.tail(pass) && step.to == network.head(pass);
  const Access access = driving ? role.transport : role.robot;
  if (ends_match && Allows(access, step.backward)) return;
  const auto barred = job.barred.find(step.edge);
  add(ends_match ? rule::kAccess : rule::kWalk, "edge \"", network.edge_name(step.edge),
      ends_match && access == Access::kClosed ? "\" is closed to it" : "\" does not lead that way",
      barred != job.barred.end() ? absl::StrCat(": ", Describe(barred->second)) : "");
}

// Whether a robot may have made the last of its legs after the others.
void CheckTurn(const Network& network, const TurnRules& rules, const std::vector<Leg>& trail,
               size_t index, Findings& found) {
  if (trail.size() < 2 || trail.back().edge == kNone) return;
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
  if (fault == nullptr) return;
  found.AddOn(trail.back().edge.value(), rule::kTurn, "steps[", index, "]: ", fault,
              " at vertex \"", network.vertex_name(at), "\"");
}

// Follows `steps`, moving `at` along and adding to `trail`.
void CheckWalk(const Job& job, std::span<const Step> steps, bool driving, VertexId& at,
               std::vector<Leg>& trail, Findings& found) {
  const TurnRules& rules = driving ? job.transport_turns : job.turns;
  for (size_t i = 0; i < steps.size(); ++i) {
    const Step& step = steps[i];
    if (const VertexId from = std::exchange(at, step.to); step.from != from) {
      found.AddOn(step.edge, rule::kWalk, "steps[", i, "]: does not start at vertex \"",
                  job.network->vertex_name(from), "\"");
      trail.clear();
    }
    if (IsPause(step.action) && job.routed && step.from == step.to) continue;
    CheckStep(job, step, i, driving, found);
    trail.push_back({EdgeIndex(step.edge), step.backward});
    if (rules.forbids_any()) CheckTurn(*job.network, rules, trail, i, found);
  }
}

// A walk from `at`, after `trail`, to `depot`, with these to spare.
void CheckTour(const Job& job, const Tour& tour, VertexId at, std::vector<Leg> trail,
               VertexId depot, Energy range, Demand payload, std::vector<EdgeRole>& needs,
               Findings& found) {
  CheckWalk(job, tour.steps, false, at, trail, found);
  if (at != depot) found.Add(rule::kReturn, "ends away from its depot");
  if (found.enough()) return;
  Energy energy;
  Demand load;
  for (const Step& step : tour.steps) {
    energy += TrueExpense(job, step).energy;
    if (step.action == Action::kCover) load += job.DemandOf(step.edge);
  }
  if (energy > range) {
    found.Add(rule::kRange, absl::StrFormat("needs %.3f m of range, and has %.3f",
                                            ToMetres(energy.count()), ToMetres(range.count())));
  }
  if (load > payload) found.Add(rule::kPayload, "exceeds the payload");
  for (const Step& step : tour.steps) {
    if (step.action != Action::kCover || needs[step.edge].Cover(step.backward, step.kerb)) continue;
    found.AddOn(step.edge, rule::kCover, "covers edge \"", job.network->edge_name(step.edge),
                "\" twice or without need");
  }
}

void CheckRegion(const Job& job, const Plan& plan, const Region& region,
                 std::vector<EdgeRole>& needs, Findings& found) {
  if (plan.stage == Stage::kPartitioned) {
    for (const EdgeId edge : region.edges) {
      if (std::exchange(needs[edge], {}).required()) continue;
      return found.Add(rule::kCover, "holds edge \"", job.network->edge_name(edge),
                       "\" without need");
    }
    return;
  }
  const int team = plan.ItineraryOf(region);
  for (int i = 0; i < std::ssize(region.tours); ++i) {
    const Tour& tour = region.tours[i];
    const int index = job.starts[team].Find(tour.robot);
    if (index == kNone) return found.Add(rule::kFleet, "uses a robot that it lacks");
    const RobotAtStart& robot = job.starts[team].robots[index];
    if (tour.resumed && !robot.out())
      return found.Add(rule::kFigures, "resumes the tour of a robot that is on board");
    const bool open = tour.collect_region != kNone;
    if (open && (!job.drop_and_collect || tour.resumed || tour.collect_region < 0 ||
                 tour.collect_region >= std::ssize(plan.regions))) {
      return found.Add(rule::kReturn, "tour ", i + 1, " may not be collected elsewhere");
    }
    // CheckCity sees to it that the tours of a vehicle follow on.
    const bool free = job.no_carrier && !tour.steps.empty();
    const VertexId from = tour.resumed ? robot.vertex.value()
                          : free       ? tour.steps[0].from
                                       : region.depot;
    const VertexId to = free   ? tour.steps.back().to
                        : open ? plan.regions[tour.collect_region].depot
                               : region.depot;
    const Findings::Place place = found.InTour(i, tour);
    CheckTour(job, tour, from, tour.resumed ? robot.trail : std::vector<Leg>(), to,
              job.teams[team].range,
              job.teams[team].payload - (tour.resumed ? robot.load : Demand()), needs, found);
  }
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

void CheckTeam(const Job& job, const Plan& plan, int team, Findings& found) {
  const TeamSpec& spec = job.teams[team];
  const Itinerary& itinerary = plan.teams[team];
  if (itinerary.day != spec.day) return found.Add(rule::kFigures, "is on the wrong day");
  if (itinerary.day == 0 && spec.base != kNone && spec.base != itinerary.base)
    found.Add(rule::kWalk, "starts away from its base");
  if (itinerary.day > 0 && !job.no_carrier) {
    const Itinerary& before = plan.teams[team - plan.team_count()];
    VertexId night = before.base;
    for (const Drive& drive : before.drives)
      night = drive.steps.empty() ? night : drive.steps.back().to;
    if (itinerary.base != night)
      found.Add(rule::kWalk, "starts away from where it spent the night");
    if (before.start && before.start->cut_off && !itinerary.regions.empty())
      found.Add(rule::kReturn, "works, though it never got home");
  }
  if (itinerary.drives.size() != itinerary.regions.size() + 1)
    return found.Add(rule::kFigures, "lacks a drive");
  VertexId at = itinerary.base;
  std::vector<Leg> trail = job.starts[team].trail;
  for (size_t i = 0; i < itinerary.regions.size(); ++i) {
    const Region& region = plan.regions[itinerary.regions[i]];
    CheckWalk(job, itinerary.drives[i].steps, true, at, trail, found);
    if (plan.ItineraryOf(region) != team || at != region.depot)
      found.Add(rule::kWalk, "misses a depot");
  }
  CheckWalk(job, itinerary.drives.back().steps, true, at, trail, found);
  const VertexId finish = spec.finish != kNone ? spec.finish.value() : itinerary.base;
  if (itinerary.start && itinerary.start->cut_off) {
    if (!job.transport_turns.forbids_any() && CanDrive(job, itinerary.base, finish))
      found.Add(rule::kReturn, "is said to be cut off, and is not");
  } else if (spec.returns && at != finish && !job.no_carrier) {
    found.Add(rule::kReturn, "ends away from its finish");
  }
}

void CheckTeams(const Job& job, const Plan& plan, Findings& found) {
  std::vector<int> visits(plan.regions.size());
  for (int team = 0; team < std::ssize(plan.teams) && !found.enough(); ++team) {
    const Findings::Place place = found.InTeam(plan, team);
    CheckTeam(job, plan, team, found);
    for (const int region : plan.teams[team].regions) ++visits[region];
  }
  if (std::ranges::count(visits, 1) != std::ssize(visits))
    found.Add(rule::kFigures, "a region is not visited exactly once");
  if (plan.metrics.mission_time_s < plan.metrics.lower_bound_s * (1 - 1e-9)) {
    found.Add(rule::kFigures, "it takes ", plan.metrics.mission_time_s,
              " s, less than its lower bound of ", plan.metrics.lower_bound_s, " s");
  }
}

void CheckWork(const Job& job, const Plan& plan, Findings& found) {
  std::vector<EdgeRole> needs = job.roles;
  const absl::flat_hash_set<VertexIndex> depots(job.depots.begin(), job.depots.end());
  for (int i = 0; i < std::ssize(plan.regions); ++i) {
    const Region& region = plan.regions[i];
    const Findings::Place place = found.InRegion(plan, i);
    if (job.depot_rule != DepotRule::kAnywhere && !depots.contains(VertexIndex(region.depot)))
      found.Add(rule::kStop, "its depot is not a permitted one");
    CheckRegion(job, plan, region, needs, found);
  }
  for (const SkippedEdge& skipped : plan.skipped) {
    if (needs[skipped.edge].Skip(skipped.kerb)) continue;
    found.Add(rule::kFigures, "edge \"", job.network->edge_name(skipped.edge),
              "\" is skipped without need");
  }
  for (EdgeId edge = 0; edge < std::ssize(needs); ++edge) {
    if (!needs[edge].required()) continue;
    found.AddOn(edge, rule::kUncovered, "edge \"", job.network->edge_name(edge),
                "\" is neither covered nor skipped");
  }
  if (plan.stage != Stage::kPartitioned &&
      plan.metrics.total_distance < plan.metrics.distance_lower_bound)
    found.Add(rule::kFigures, "it is shorter than its lower bound");
}

}  // namespace

void FindViolations(const Job& job, const Plan& plan, Findings& found) {
  if (plan.stage == Stage::kComplete && plan.teams.size() != job.teams.size())
    return found.Add(rule::kFleet, "has the wrong number of teams");
  for (const auto check : {CheckWork, CheckTeams, CheckFlights, CheckTimes, CheckCity}) {
    if (!found.enough() && (check != CheckTeams || plan.stage == Stage::kComplete))
      check(job, plan, found);
  }
}

absl::Status ValidateTour(const Job& job, const TeamSpec& spec, VertexId depot, const Tour& tour,
                          std::vector<EdgeRole>& needs) {
  Findings found;
  CheckTour(job, tour, depot, {}, depot, spec.range, job.payload, needs, found);
  return found.enough() ? Invalid(found.all()[0].description) : absl::OkStatus();
}

absl::Status ValidatePlan(const Job& job, const Plan& plan) {
  Findings found;
  FindViolations(job, plan, found);
  if (!found.enough()) return absl::OkStatus();
  return absl::InternalError("the planner made an invalid plan: " + found.all()[0].description);
}

}  // namespace linecover
