#include "core/mission/planner.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/follow/given_plan.h"
#include "core/mission/best_so_far.h"
#include "core/mission/call.h"
#include "core/mission/given_regions.h"
#include "core/mission/paper_method.h"
#include "core/mission/solve.h"
#include "core/mission/trace.h"
#include "core/model/city_rules.h"
#include "core/replan/salvage.h"
#include "core/timeline/schedule.h"

namespace linecover {
namespace {

// `needs` says what this call is not. A graph's own priorities are no reason to refuse it.
void RefusePriorities(PlannerCall& call, const char* needs) {
  const Scope& scope = call.plan.request.scope;
  if (!scope.priorities.empty()) call.faults.push_back({"scope.priorities", needs});
  if (!scope.due.empty()) call.faults.push_back({"scope.due", needs});
  if (!call.job.priorities.empty())
    call.plan.warnings.push_back(
        absl::StrCat("the graph's priorities were not planned for: that ", needs));
}

// Zones alone are only a matter of what ways cost, which every method and stage asks.
void RefuseFlightRules(PlannerCall& call, const char* needs) {
  if (call.job.max_radius_m) call.faults.push_back({"fleet.max_radius_m", needs});
  if (call.job.plans_heights())
    call.faults.push_back({"fleet.clearance", absl::StrCat("planning heights ", needs)});
  if (call.job.network->has_roads())
    call.faults.push_back({"graph_id", absl::StrCat("a graph with roads ", needs)});
}

void RefusePulls(PlannerCall& call, const char* needs) {
  if (call.has_routes) call.faults.push_back({"scope.keep", needs});
  if (call.job.options.territory > 0) call.faults.push_back({"options.territory", needs});
}

// The request's routes to keep, as far as they fit its map.
Plan KeptRoutes(const Request& request, PlannerCall& call) {
  Plan kept;
  if (request.options.keep_price && !request.scope.keep)
    call.faults.push_back({"options.keep_price", "needs routes to keep (--keep)"});
  if (request.scope.keep && request.options.region_count)
    call.faults.push_back({"options.region_count", "kept routes have their own regions"});
  if (!request.scope.keep || !call.faults.empty()) return kept;
  GivenPlan given = PlanOfRoutes(
      *request.scope.keep, {},
      {call.job, request, "scope.keep", true, call.context, call.faults, call.plan.warnings});
  if (call.faults.empty() && given.regions.empty() && !call.context.stopped())
    call.faults.push_back({"scope.keep", "has nothing that lies on this map"});
  kept.regions = std::move(given.regions);
  kept.teams = std::move(given.teams);
  return kept;
}

void CheckMethod(PlannerCall& call) {
  if (call.job.options.method == Method::kRefined) return;
  RefusePulls(call, "needs the refined method");
  RefusePriorities(call, "needs the refined method");
  RefuseFlightRules(call, "needs the refined method");
}

// Tours are planned before they have a team, so the stages need teams that work alike, and know
// nothing of times.
void RequirePlainJob(PlannerCall& call) {
  constexpr char kNeeds[] = "needs a whole mission to be planned at once, not in stages";
  if (call.job.drop_and_collect) call.faults.push_back({"fleet.drop_and_collect", kNeeds});
  if (call.job.has_shift()) call.faults.push_back({"fleet.shift_s", kNeeds});
  if (call.job.no_carrier) call.faults.push_back({"fleet.no_carrier", kNeeds});
  if (call.job.daily_break) call.faults.push_back({"fleet.daily_break", kNeeds});
  if (!call.job.windows.empty())
    call.plan.warnings.push_back(
        DropWindows(call.job, "need a whole mission to be planned at once"));
  RefusePulls(call, kNeeds);
  RefusePriorities(call, kNeeds);
  RefuseFlightRules(call, kNeeds);
  if (call.job.options.method != Method::kRefined || call.job.HasUniformTeams()) return;
  call.faults.push_back({"fleet.teams",
                         "teams of different sizes, ranges, speeds or charge times need a whole "
                         "mission to be planned at once, not in stages"});
}

absl::StatusOr<std::vector<RegionOutline>> RunPartition(PlannerCall& call) {
  return call.Timed(
      "partition", [&] { return Partition(*call.problem, call.job.options.method, call.context); });
}

absl::Status RunTours(PlannerCall& call, const std::vector<RegionOutline>& regions) {
  const Method method = call.job.options.method;
  return call.Timed("tours", [&]() -> absl::Status {
    ASSIGN_OR_RETURN(std::vector<DraftRegion> drafts,
                     PlanRegions(*call.problem, method, regions, call.context));
    if (method == Method::kRefined) RefineRegions(call, drafts);
    call.plan.regions = TraceRegions(*call.problem, drafts, call.context);
    return absl::OkStatus();
  });
}

std::vector<Workload> WorkloadsOf(const TeamSpec& team, const Region& region) {
  std::vector<Workload> workloads(team.robot_count);
  for (const Tour& tour : region.tours) {
    const Weight weight(FromMetres(tour.duration_s * team.travel_speed_mps));
    workloads[tour.robot] = workloads[tour.robot] + Workload{weight, Energy(tour.energy), 1};
  }
  return workloads;
}

absl::Status RunTransport(PlannerCall& call) {
  return call.Timed("transport", [&]() -> absl::Status {
    Schedule(call.job, call.plan);
    std::vector<Site> depots;
    std::vector<std::vector<Workload>> workloads;
    for (const Region& region : call.plan.regions) {
      depots.push_back(call.problem->SiteAt(region.depot));
      workloads.push_back(WorkloadsOf(call.job.teams[0], region));
    }
    ASSIGN_OR_RETURN(const Assignment assignment,
                     RouteBetween(*call.problem, depots, workloads, call.context));
    TraceItineraries(*call.problem, assignment, call.context, call.plan);
    Schedule(call.job, call.plan);
    ReassignRobots(call.job, call.plan);
    return absl::OkStatus();
  });
}

// Prepares a call that starts from `regions`, and bounds the work that they hold.
absl::StatusOr<std::vector<RegionOutline>> Adopt(PlannerCall& call,
                                                 const std::vector<Region>& regions,
                                                 bool check_range) {
  call.has_given_regions = true;
  RequirePlainJob(call);
  RETURN_IF_ERROR(call.Prepare(BorderVertices(*call.job.network, regions)));
  ASSIGN_OR_RETURN(std::vector<RegionOutline> outlines,
                   OutlinesOf(*call.problem, regions, check_range, call.context));
  LinkIds links;
  for (const RegionOutline& region : outlines)
    links.insert(links.end(), region.links.begin(), region.links.end());
  RETURN_IF_ERROR(call.Bound(TasksOf(*call.problem, links)));
  return outlines;
}

absl::StatusOr<Plan> PlanToursOf(PlannerCall& call, const std::vector<Region>& regions) {
  ASSIGN_OR_RETURN(const std::vector<RegionOutline> outlines, Adopt(call, regions, true));
  RETURN_IF_ERROR(RunTours(call, outlines));
  return call.Finish(Stage::kToured);
}

absl::StatusOr<Plan> AssignTeamsTo(PlannerCall& call, std::vector<Region> regions) {
  RETURN_IF_ERROR(Adopt(call, regions, false).status());
  call.plan.regions = std::move(regions);
  RETURN_IF_ERROR(RunTransport(call));
  return call.Finish(Stage::kComplete);
}

}  // namespace

absl::StatusOr<Plan> PlanMission(const SharedNetwork& network, const Request& request,
                                 const Context& context) {
  PlannerCall call(network, request, {}, context);
  const bool refined = request.options.method == Method::kRefined;
  CheckMethod(call);
  const Plan kept = KeptRoutes(request, call);
  if (request.scope.keep) call.kept = &kept;
  RETURN_IF_ERROR(call.Prepare(SalvageVertices(kept)));
  if (refined) {
    ASSIGN_OR_RETURN(Plan plan, Solve(call));
    return OrEarlier(call.job, context.best_so_far, std::move(plan));
  }

  absl::StatusOr<std::vector<RegionOutline>> regions;
  RETURN_IF_ERROR(call.BoundBeside([&] { regions = RunPartition(call); }));
  RETURN_IF_ERROR(regions.status());
  RETURN_IF_ERROR(RunTours(call, *regions));
  RETURN_IF_ERROR(RunTransport(call));
  ASSIGN_OR_RETURN(Plan plan, call.Finish(Stage::kComplete));
  if (context.on_progress) {
    context.on_progress({plan.first_plan_s, plan.metrics.mission_time_s,
                         ToMetres(plan.metrics.total_distance), plan.metrics.lower_bound_s,
                         static_cast<int>(plan.regions.size())});
  }
  return plan;
}

absl::StatusOr<Plan> PartitionGraph(const SharedNetwork& network, const Request& request,
                                    const Context& context) {
  PlannerCall call(network, request, {}, context);
  RequirePlainJob(call);
  RETURN_IF_ERROR(call.Prepare());
  ASSIGN_OR_RETURN(const std::vector<RegionOutline> regions, RunPartition(call));
  call.plan.regions = TraceOutlines(*call.problem, regions);
  return call.Finish(Stage::kPartitioned);
}

absl::StatusOr<Plan> PlanTours(const Plan& partitioned, const Context& context) {
  RETURN_IF_ERROR(RequireSound(partitioned));
  PlannerCall call(partitioned.network, partitioned.request, partitioned.done, context,
                   NetworkOrigin::kPlan);
  // In a re-plan, a region may only be where robots come back.
  std::vector<Region> regions = partitioned.regions;
  std::erase_if(regions, [](const Region& region) { return region.edges.empty(); });
  return PlanToursOf(call, regions);
}

absl::StatusOr<Plan> PlanTours(const SharedNetwork& network, const Request& request,
                               const std::vector<RegionInput>& regions, const Context& context) {
  PlannerCall call(network, request, {}, context);
  return PlanToursOf(call, ReadRegions(call.job, regions, false, call.faults));
}

absl::StatusOr<Plan> AssignTeams(const Plan& toured, const Context& context) {
  if (toured.stage == Stage::kPartitioned) {
    return absl::FailedPreconditionError("the plan has no tours yet; plan its tours first");
  }
  RETURN_IF_ERROR(RequireSound(toured));
  // The tours of a re-plan belong to the teams and the robots that they start from.
  if (!toured.teams.empty() && toured.teams[0].start) return toured;
  PlannerCall call(toured.network, toured.request, toured.done, context, NetworkOrigin::kPlan);
  return AssignTeamsTo(call, toured.regions);
}

absl::StatusOr<Plan> AssignTeams(const SharedNetwork& network, const Request& request,
                                 const std::vector<RegionInput>& regions, const Context& context) {
  PlannerCall call(network, request, {}, context);
  return AssignTeamsTo(call, ReadRegions(call.job, regions, true, call.faults));
}

absl::StatusOr<Review> ReviewRequest(const SharedNetwork& network, const Request& request,
                                     const Context& context) {
  PlannerCall call(network, request, {}, context);
  CheckMethod(call);
  KeptRoutes(request, call);
  const absl::Status status = call.Prepare();
  Review review = {.faults = FaultsOf(status), .plan = std::move(call.plan)};
  review.plan.stage = Stage::kPartitioned;
  if (absl::IsFailedPrecondition(status)) {
    review.faults = {{"options.max_skipped_fraction", std::string(status.message())}};
  }
  if (!review.faults.empty()) return review;
  RETURN_IF_ERROR(status);
  review.plan.skipped = call.problem->skipped;
  Schedule(call.job, review.plan);
  return review;
}

}  // namespace linecover
