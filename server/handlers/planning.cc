#include "server/handlers/planning.h"

#include <stop_token>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"

namespace linecover {

std::vector<Fault> Merge(std::vector<Fault> faults, std::vector<Fault> from_core) {
  absl::flat_hash_set<std::string> fields;
  for (const Fault& fault : faults) fields.insert(fault.field);
  for (Fault& fault : from_core) {
    const std::string parent = fault.field.substr(0, fault.field.rfind('.'));
    if (fields.contains(fault.field) || fields.contains(parent)) continue;
    faults.push_back(std::move(fault));
  }
  return faults;
}

// The planner runs already cancelled, so it only checks.
absl::Status Planning::Check() const {
  std::stop_source cancel;
  cancel.request_stop();
  Context cancelled;
  cancelled.cancel = cancel.get_token();
  absl::Status status = planner(cancelled).status();
  if (faults.empty() && absl::IsFailedPrecondition(status)) return status;
  return ToStatus(Merge(faults, FaultsOf(status)));
}

absl::StatusOr<StoredPlan> Planning::Run(const Call& call, Context context) const {
  if (!faults.empty()) return Check();
  GraphMemo memo = call.store.MemoOf(graph_id);
  context.memo = &memo;
  ASSIGN_OR_RETURN(Plan plan, planner(context));
  return StoredPlan{
      .id = call.plan_id, .graph_id = graph_id, .plan = std::move(plan), .origin = OriginIn(call)};
}

Origin Planning::OriginIn(const Call& call) const {
  Origin origin = call.origin;
  origin.parent_id = parent_id;
  return origin;
}

absl::StatusOr<std::shared_ptr<const StoredPlan>> FindParent(const std::string& plan_id,
                                                             const Call& call) {
  ASSIGN_OR_RETURN(const auto parent, call.FindPlan(plan_id));
  if (!parent->provisional) return parent;
  return absl::FailedPreconditionError(
      absl::StrCat("the plan \"", plan_id, "\" may still change; wait for it, or cancel it"));
}

absl::StatusOr<Planning> Replanning(const std::string& plan_id, const v1::Situation& news,
                                    const v1::PlanOptions& asked, const Call& call) {
  ASSIGN_OR_RETURN(const auto old, FindParent(plan_id, call));
  Planning planning = {old->graph_id, old->id, {}, {}};
  Situation situation = FromProto(news, planning.faults);
  RETURN_IF_ERROR(
      AddVectorFiles(news, old->plan.network->frame(), call.context, situation, planning.faults));
  planning.planner = [old, situation = std::move(situation),
                      options = FromProto(asked, planning.faults)](const Context& context) {
    return ReplanMission(old->plan, situation, options, context);
  };
  return planning;
}

}  // namespace linecover
