#include <utility>

#include "server/convert/plan_conversion.h"
#include "server/either_stop.h"
#include "server/guarded.h"
#include "server/handlers/handlers.h"
#include "server/handlers/making.h"
#include "server/handlers/request_ids.h"

namespace linecover {
namespace {

using Made = absl::StatusOr<std::shared_ptr<const StoredPlan>>;

Made Make(const Planning& planning, const Call& call) {
  ASSIGN_OR_RETURN(StoredPlan plan, MakePlan(planning, call, call.context));
  ASSIGN_OR_RETURN(const auto stored, call.store.PutPlan(std::move(plan), call.context));
  // The plan is there without its entry, which a sweep then adds.
  call.store
      .ChangeEntry(stored->id,
                   [&](PlanEntry& entry) {
                     if (Exists(entry)) return Verdict::kLeave;
                     Describe(stored->graph_id, stored->origin, entry);
                     Conclude(*stored, v1::PLAN_STATE_SUCCEEDED, entry);
                     return Verdict::kWrite;
                   })
      .IgnoreError();
  return stored;
}

// Under a lease, so that other calls with its request id wait for it.
Made MakeOnce(const Planning& planning, const Call& call) {
  ASSIGN_OR_RETURN(
      const PlanEntry signed_entry,
      call.store.ChangeEntry(call.plan_id, [&](PlanEntry& entry) -> absl::StatusOr<Verdict> {
        if (!Exists(entry)) Describe(GraphIdOf(planning), OriginOf(planning, call), entry);
        RETURN_IF_ERROR(CheckSameRequest(entry.request_digest(), call));
        if (entry.status().done() || IsLeased(entry)) return NotYet();
        MarkStarted(entry);
        call.leases.Sign(entry);
        return Verdict::kWrite;
      }));
  const std::shared_ptr<Lease> lease = call.leases.Hold(call.store, signed_entry);
  Made made = Guarded([&]() -> Made {
    const EitherStop cancel(call.context.cancel, lease->lost());
    const EitherStop wrap_up(call.context.wrap_up, lease->cancelled());
    Context context = call.context;
    context.cancel = cancel.token();
    context.wrap_up = wrap_up.token();
    ASSIGN_OR_RETURN(StoredPlan plan, MakePlan(planning, call, context));
    return lease->Finish(std::move(plan), call.context);
  });
  if (made.ok()) {
    RETURN_IF_ERROR(CheckSameRequest((*made)->origin.request_digest, call));
    return made;
  }
  if (!lease->lost().stop_requested()) {
    lease->GiveBack().IgnoreError();
    return made;
  }
  ASSIGN_OR_RETURN(const std::optional<PlanEntry> entry, call.store.FindEntry(call.plan_id));
  return entry ? NotYet() : absl::AbortedError("the plan was deleted while it was being made");
}

// Runs the planner, stores its plan and replies with it.
template <typename Response>
absl::StatusOr<Response> Run(const absl::StatusOr<Planning>& planning, v1::PlanView view,
                             const Call& call) {
  RETURN_IF_ERROR(planning.status());
  RETURN_IF_ERROR(call.store.AdmitPlan());
  ASSIGN_OR_RETURN(const auto stored, call.origin.request_digest.empty()
                                          ? Make(*planning, call)
                                          : MakeOnce(*planning, call));
  if (call.on_plan) call.on_plan(*stored);
  Response response;
  *response.mutable_plan() = ToProto(*stored, view);
  return response;
}

template <typename Response, typename Message>
absl::StatusOr<Response> RunOnGraph(const Message& message, const Call& call) {
  return Run<Response>(PlanningOnGraph(message, message.graph_id(), call), message.view(), call);
}

template <typename Response, typename Message>
absl::StatusOr<Response> RunOnPlan(const Message& message, const Call& call) {
  return Run<Response>(PlanningOnPlan(message, message.plan_id(), call), message.view(), call);
}

template <typename Response, typename Message>
absl::StatusOr<Response> RunLaterStage(const Message& message, const Call& call) {
  if (!message.plan_id().empty()) return RunOnPlan<Response>(message, call);
  if (!message.graph_id().empty()) return RunOnGraph<Response>(message, call);
  return ToStatus({{"plan_id", "either plan_id or graph_id is required"}});
}

}  // namespace

absl::StatusOr<v1::PartitionGraphResponse> Handle(const v1::PartitionGraphRequest& request,
                                                  const Call& call) {
  return RunOnGraph<v1::PartitionGraphResponse>(request, call);
}

absl::StatusOr<v1::PlanToursResponse> Handle(const v1::PlanToursRequest& request,
                                             const Call& call) {
  return RunLaterStage<v1::PlanToursResponse>(request, call);
}

absl::StatusOr<v1::AssignTeamsResponse> Handle(const v1::AssignTeamsRequest& request,
                                               const Call& call) {
  return RunLaterStage<v1::AssignTeamsResponse>(request, call);
}

absl::StatusOr<v1::PlanMissionResponse> Handle(const v1::PlanMissionRequest& request,
                                               const Call& call) {
  if (!request.validate_only()) return RunOnGraph<v1::PlanMissionResponse>(request, call);
  ASSIGN_OR_RETURN(const Planning planning, PlanningOnGraph(request, request.graph_id(), call));
  ASSIGN_OR_RETURN(Planned planned,
                   call.searches->Run(planning, call.store.tenant(), call.lane, call.context));
  v1::PlanMissionResponse response;
  *response.mutable_review() = std::get<v1::Review>(std::move(planned));
  return response;
}

absl::StatusOr<v1::StreamMissionResponse> Handle(const v1::StreamMissionRequest& request,
                                                 const Call& call) {
  return RunOnGraph<v1::StreamMissionResponse>(request, call);
}

absl::StatusOr<v1::ScoreRoutesResponse> Handle(const v1::ScoreRoutesRequest& request,
                                               const Call& call) {
  return RunOnGraph<v1::ScoreRoutesResponse>(request, call);
}

absl::StatusOr<v1::ReplanMissionResponse> Handle(const v1::ReplanMissionRequest& request,
                                                 const Call& call) {
  return RunOnPlan<v1::ReplanMissionResponse>(request, call);
}

}  // namespace linecover
