#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/export/cues/cues.h"
#include "core/export/legs.h"
#include "server/convert/orders_conversion.h"
#include "server/convert/plan_conversion.h"
#include "server/handlers/handlers.h"
#include "server/handlers/paging.h"

namespace linecover {
namespace {

constexpr int kUsualPageSize = 1000;

v1::Step ListedStep(const Network& network, const std::optional<Calendar>& calendar,
                    const PlanLeg& leg, const Step& step, double start_s, bool with_geometry) {
  v1::Step out = ToProto(network, step, start_s);
  if (calendar) out.set_start_time(calendar->Local(leg.day_index(), start_s));
  if (leg.team > 0) out.set_team(leg.team);
  if (leg.region > 0) out.set_region(leg.region);
  if (leg.robot > 0) out.set_robot(leg.robot);
  if (leg.tour > 0) out.set_tour(leg.tour);
  out.set_day(std::max(1, leg.day));
  if (with_geometry) {
    for (const Point point : LineOf(network, step)) *out.add_geometry() = ToProto(point);
    for (size_t i = 0; HasHeights(step) && i < step.path->size(); ++i)
      out.add_heights_m((*step.path)[i].height_m);
  }
  return out;
}

// Up to `size` steps, after the first `skip`. One step is sent even if it alone is over the budget.
void FillPage(const Plan& plan, const std::vector<PlanLeg>& legs, uint64_t skip, int size,
              bool with_geometry, Repeated<v1::Step>& page) {
  const std::optional<Calendar> calendar = Calendar::Of(plan);
  ReplyBudget budget;
  for (const PlanLeg& leg : legs) {
    if (skip >= leg.steps.size()) {
      skip -= leg.steps.size();
      continue;
    }
    double clock_s = leg.start_s;
    for (const Step& step : leg.steps) {
      const double start_s = std::exchange(clock_s, clock_s + step.duration_s);
      const auto listed = [&] {
        return ListedStep(*plan.network, calendar, leg, step, start_s, with_geometry);
      };
      if (skip > 0) {
        --skip;
      } else if (!budget.Add(listed(), page)) {
        if (page.empty()) page.Add(listed());
        return;
      }
      if (page.size() == size) return;
    }
  }
}

// A page token is of no use once a better plan has taken the id.
std::string NameOfVersion(const StoredPlan& stored) {
  if (!stored.provisional) return stored.id;
  const Metrics& metrics = stored.plan.metrics;
  return absl::StrCat(stored.id, "@", std::llround(1e6 * metrics.mission_time_s), ",",
                      metrics.total_distance);
}

std::string QueryOf(const char* list, const StoredPlan& stored, Part part) {
  return absl::StrCat(list, " ", NameOfVersion(stored), " ", part.team, " ", part.robot,
                      part.day != 0 ? absl::StrCat(" ", part.day) : "",
                      part.region != 0 ? absl::StrCat(" ", part.region, ".", part.tour) : "");
}

// `end` is the offset of the first item after this page.
template <typename Response>
void EndPage(const std::string& query, uint64_t end, uint64_t total, Response& response) {
  if (end < total) response.set_next_page_token(PageToken(query, absl::StrCat(end)));
  response.set_total_size(static_cast<int64_t>(total));
}

}  // namespace

absl::StatusOr<v1::GetPlanResponse> Handle(const v1::GetPlanRequest& request, const Call& call) {
  std::vector<Fault> faults;
  CheckView(request.view(), faults);
  RETURN_IF_ERROR(ToStatus(faults));
  ASSIGN_OR_RETURN(const auto stored, call.FindPlan(request.plan_id()));
  v1::GetPlanResponse response;
  *response.mutable_plan() = ToProto(*stored, request.view());
  return response;
}

absl::StatusOr<v1::DeletePlanResponse> Handle(const v1::DeletePlanRequest& request,
                                              const Call& call) {
  RETURN_IF_ERROR(RequireId("plan_id", request.plan_id()));
  RETURN_IF_ERROR(call.store.DeletePlan(request.plan_id()));
  return v1::DeletePlanResponse();
}

absl::StatusOr<v1::ListStepsResponse> Handle(const v1::ListStepsRequest& request,
                                             const Call& call) {
  ASSIGN_OR_RETURN(const auto stored, call.FindPlan(request.plan_id()));
  const Plan& plan = stored->plan;
  const Part part = PartOf(request);
  const std::string query = QueryOf("steps", *stored, part);
  std::vector<Fault> faults;
  const int size = PageSize(request.page_size(), kUsualPageSize, faults);
  const uint64_t offset = PageOffset(query, request.page_token(), faults);
  CheckPart(plan, part, faults);
  RETURN_IF_ERROR(ToStatus(faults));
  RETURN_IF_ERROR(RequireSteps(plan));
  if (request.include_geometry()) RETURN_IF_ERROR(RequireCoordinates(*plan.network));

  const std::vector<PlanLeg> legs = LegsOf(plan, part);
  v1::ListStepsResponse response;
  FillPage(plan, legs, offset, size, request.include_geometry(), *response.mutable_steps());
  uint64_t total = 0;
  for (const PlanLeg& leg : legs) total += leg.steps.size();
  EndPage(query, offset + response.steps_size(), total, response);
  return response;
}

absl::StatusOr<v1::ListCuesResponse> Handle(const v1::ListCuesRequest& request, const Call& call) {
  ASSIGN_OR_RETURN(const auto stored, call.FindPlan(request.plan_id()));
  const Plan& plan = stored->plan;
  const Part part = PartOf(request);
  const std::string query = QueryOf("cues", *stored, part);
  std::vector<Fault> faults;
  const int size = PageSize(request.page_size(), kUsualPageSize, faults);
  // A sheet and a line of it, so that no page has to work out the sheets before it.
  constexpr uint64_t kLines = uint64_t{1} << 32;
  const uint64_t offset = PageOffset(query, request.page_token(), faults);
  CheckPart(plan, part, faults);
  RETURN_IF_ERROR(ToStatus(faults));
  RETURN_IF_ERROR(RequireSteps(plan));

  const std::vector<CueSheet> sheets = SheetsOf(plan, part);
  const Junctions junctions(plan);
  const std::optional<Calendar> calendar = Calendar::Of(plan);
  v1::ListCuesResponse response;
  Repeated<v1::Cue>& page = *response.mutable_cues();
  ReplyBudget budget;
  for (uint64_t sheet = offset / kLines, line = offset % kLines; sheet < sheets.size();
       ++sheet, line = 0) {
    RETURN_IF_ERROR(call.context.Check());
    for (const std::vector<Cue> cues = CuesOf(plan, junctions, sheets[sheet]); line < cues.size();
         ++line) {
      const auto listed = [&] {
        return ToProto(*plan.network, calendar, sheets[sheet], cues[line]);
      };
      if (page.size() < size && budget.Add(listed(), page)) continue;
      if (page.empty()) {
        page.Add(listed());
        ++line;
      }
      response.set_next_page_token(PageToken(query, absl::StrCat(sheet * kLines + line)));
      return response;
    }
  }
  return response;
}

absl::StatusOr<v1::ListSkippedEdgesResponse> Handle(const v1::ListSkippedEdgesRequest& request,
                                                    const Call& call) {
  ASSIGN_OR_RETURN(const auto stored, call.FindPlan(request.plan_id()));
  const Plan& plan = stored->plan;
  const std::string query = "skipped " + NameOfVersion(*stored);
  std::vector<Fault> faults;
  const int size = PageSize(request.page_size(), kUsualPageSize, faults);
  uint64_t next = PageOffset(query, request.page_token(), faults);
  RETURN_IF_ERROR(ToStatus(faults));

  v1::ListSkippedEdgesResponse response;
  Repeated<v1::SkippedEdge>& page = *response.mutable_skipped_edges();
  ReplyBudget budget;
  while (next < plan.skipped.size() && page.size() < size &&
         budget.Add(ToProto(*plan.network, plan.skipped[next]), page)) {
    ++next;
  }
  EndPage(query, next, plan.skipped.size(), response);
  return response;
}

}  // namespace linecover
