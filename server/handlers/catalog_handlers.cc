#include <google/protobuf/util/time_util.h>

#include <cmath>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "server/convert/plan_conversion.h"
#include "server/handlers/handlers.h"
#include "server/handlers/paging.h"
#include "server/handlers/request_ids.h"
#include "server/store/sha256.h"

namespace linecover {
namespace {

constexpr double kLongestTtlS = 36'500.0 * 24 * 3600;

int64_t CheckedUs(const google::protobuf::Timestamp& time, const char* field,
                  std::vector<Fault>& faults) {
  using google::protobuf::util::TimeUtil;
  if (time.seconds() >= TimeUtil::kTimestampMinSeconds &&
      time.seconds() <= TimeUtil::kTimestampMaxSeconds && time.nanos() >= 0 &&
      time.nanos() < 1'000'000'000)
    return UsOf(time);
  faults.push_back({field, "is not a time of the years 1 to 9999"});
  return 0;
}

absl::StatusOr<Catalog::Query> QueryOf(const v1::ListPlansRequest& request, const Call& call,
                                       std::vector<Fault>& faults) {
  v1::PlanStatus wanted;
  CheckLabels(request.labels(), faults);
  *wanted.mutable_labels() = request.labels();
  if (!v1::PlanState_IsValid(request.state())) faults.push_back({"state", "is not a known value"});
  wanted.set_state(request.state());
  if (!request.parent_plan_id().empty() && !IsPlanId(request.parent_plan_id()))
    faults.push_back({"parent_plan_id", "is not a plan's id"});
  wanted.set_parent_plan_id(request.parent_plan_id());
  if (!request.graph_id().empty()) {
    ASSIGN_OR_RETURN(*wanted.mutable_graph_id(), call.store.Resolve(request.graph_id()));
  }
  Catalog::Query query = {.terms = TermsOf(wanted),
                          .from_us = CheckedUs(request.created_from(), "created_from", faults)};
  if (request.has_created_before())
    query.before.create_us = CheckedUs(request.created_before(), "created_before", faults);
  return query;
}

}  // namespace

absl::StatusOr<v1::ListPlansResponse> Handle(const v1::ListPlansRequest& request,
                                             const Call& call) {
  std::vector<Fault> faults;
  const int size = PageSize(request.page_size(), 100, faults);
  ASSIGN_OR_RETURN(Catalog::Query query, QueryOf(request, call, faults));
  const std::string filter = absl::StrCat(absl::StrJoin(query.terms, "\n"), " ", query.from_us, " ",
                                          query.before.create_us);
  const std::string name =
      "plans " + absl::BytesToHexString(Sha256().Add(filter).Finish().substr(0, 8));
  if (const std::string position = PagePosition(name, request.page_token(), faults);
      !position.empty()) {
    const size_t space = position.find(' ');
    query.before.id = position.substr(0, space);
    if (!IsPlanId(query.before.id) ||
        !absl::SimpleAtoi(position.substr(space + 1), &query.before.create_us))
      faults.push_back(BadPageToken());
  }
  RETURN_IF_ERROR(ToStatus(faults));

  query.count = size + 1;
  ASSIGN_OR_RETURN(std::vector<PlanEntry> entries, call.store.ListEntries(query));
  v1::ListPlansResponse response;
  Repeated<v1::PlanStatus>& page = *response.mutable_plans();
  ReplyBudget budget;
  for (PlanEntry& entry : entries) {
    if (page.size() < size && budget.Add(std::move(*entry.mutable_status()), page)) continue;
    const v1::PlanStatus& last = *page.rbegin();
    response.set_next_page_token(
        PageToken(name, absl::StrCat(last.id(), " ", UsOf(last.create_time()))));
    break;
  }
  return response;
}

absl::StatusOr<v1::ExtendPlanResponse> Handle(const v1::ExtendPlanRequest& request,
                                              const Call& call) {
  RETURN_IF_ERROR(RequireId("plan_id", request.plan_id()));
  if (request.has_ttl_s() && !(request.ttl_s() >= 1 && request.ttl_s() <= kLongestTtlS))
    return ToStatus({{"ttl_s", "must be from 1 s to 100 years"}});
  const int64_t expire_s = request.has_ttl_s() ? NowS() + std::llround(std::ceil(request.ttl_s()))
                                               : call.store.NewExpiryS();
  ASSIGN_OR_RETURN(const PlanEntry entry, call.store.ExtendPlan(request.plan_id(), expire_s));
  v1::ExtendPlanResponse response;
  *response.mutable_status() = entry.status();
  return response;
}

}  // namespace linecover
