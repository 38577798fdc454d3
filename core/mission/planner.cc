#include "core/mission/planner.h"

#include <utility>

#include "core/base/status_macros.h"
#include "core/mission/call.h"
#include "core/mission/given_regions.h"
#include "core/mission/refined.h"
#include "core/mission/schedule.h"
#include "core/mission/stages.h"
#include "core/mission/trace.h"

namespace linecover {
namespace {

// Tours are planned before they have a team, so the stages need teams that work alike.
void RequireUniformTeams(PlannerCall& call) {
  if (call.job.options.method != Method::kRefined || call.job.HasUniformTeams()) return;
  call.faults.push_back({"fleet.teams",
                         "teams of different sizes, ranges or speeds need a whole mission to be "
                         "planned at once, not in stages"});
}

absl::StatusOr<std::vector<District>> RunPartition(PlannerCall& call) {
  return call.Timed(
      "partition", [&] { return Partition(*call.problem, call.job.options.method, call.context); });
}

absl::Status RunTours(PlannerCall& call, const std::vector<District>& districts) {
  const Method method = call.job.options.method;
  return call.Timed("tours", [&]() -> absl::Status {
    ASSIGN_OR_RETURN(std::vector<Stop> stops,
                     PlanStops(*call.problem, method, districts, call.context));
    if (method == Method::kRefined) RefineStops(call, stops);
    call.plan.regions = TraceStops(*call.problem, stops, call.context);
    return absl::OkStatus();
  });
}

absl::Status RunTransport(PlannerCall& call) {
  return call.Timed("transport", [&]() -> absl::Status {
    Schedule(call.job, call.plan);
    std::vector<Site> depots;
    std::vector<double> stays_s;
    for (const Region& region : call.plan.regions) {
      depots.push_back(call.problem->sites[region.depot]);
      stays_s.push_back(region.duration_s);
    }
    ASSIGN_OR_RETURN(const Orders orders,
                     RouteBetween(*call.problem, depots, stays_s, call.context));
    TraceOrders(*call.problem, orders, call.context, call.plan);
    return absl::OkStatus();
  });
}

// Prepares a call that starts from `regions`, and bounds the work that they hold.
absl::StatusOr<std::vector<District>> Adopt(PlannerCall& call, const std::vector<Region>& regions,
                                            bool check_range) {
  call.has_given_regions = true;
  RequireUniformTeams(call);
  RETURN_IF_ERROR(call.Prepare(BorderVertices(*call.job.network, regions)));
  ASSIGN_OR_RETURN(std::vector<District> districts,
                   DistrictsOf(*call.problem, regions, check_range, call.context));
  LinkIds links;
  for (const District& district : districts)
    links.insert(links.end(), district.links.begin(), district.links.end());
  RETURN_IF_ERROR(call.Bound(TasksOf(*call.problem, links)));
  return districts;
}

absl::StatusOr<Plan> PlanToursOf(PlannerCall& call, const std::vector<Region>& regions) {
  ASSIGN_OR_RETURN(const std::vector<District> districts, Adopt(call, regions, true));
  RETURN_IF_ERROR(RunTours(call, districts));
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
  RETURN_IF_ERROR(call.Prepare());
  if (request.options.method == Method::kRefined) return PlanRefined(call);

  absl::StatusOr<std::vector<District>> districts;
  RETURN_IF_ERROR(call.BoundBeside([&] { districts = RunPartition(call); }));
  RETURN_IF_ERROR(districts.status());
  RETURN_IF_ERROR(RunTours(call, *districts));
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
  RequireUniformTeams(call);
  RETURN_IF_ERROR(call.Prepare());
  ASSIGN_OR_RETURN(const std::vector<District> districts, RunPartition(call));
  call.plan.regions = TraceDistricts(*call.problem, districts);
  return call.Finish(Stage::kPartitioned);
}

absl::StatusOr<Plan> PlanTours(const Plan& partitioned, const Context& context) {
  PlannerCall call(partitioned.network, partitioned.request, partitioned.done, context);
  return PlanToursOf(call, partitioned.regions);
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
  PlannerCall call(toured.network, toured.request, toured.done, context);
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
  const absl::Status status = call.Prepare();
  Review review = {.faults = FaultsOf(status), .plan = std::move(call.plan)};
  review.plan.stage = Stage::kPartitioned;
  if (!review.faults.empty()) return review;
  RETURN_IF_ERROR(status);
  review.plan.skipped = call.problem->skipped;
  Schedule(call.job, review.plan);
  return review;
}

}  // namespace linecover
