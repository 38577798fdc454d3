#include <utility>

#include "server/convert/plan_conversion.h"
#include "server/either_stop.h"
#include "server/guarded.h"
#include "server/handlers/handlers.h"
#include "server/handlers/planning.h"
#include "server/handlers/request_ids.h"

namespace linecover {
namespace {

using Made = absl::StatusOr<std::shared_ptr<const StoredPlan>>;

Made Make(const Planning& planning, const Call& call) {
  ASSIGN_OR_RETURN(StoredPlan plan, planning.Run(call, call.context));
  ASSIGN_OR_RETURN(const auto stored, call.store.PutPlan(std::move(plan), call.context));
  // The plan is there without its entry, which a sweep then adds.
  call.store.ledger()
      .Change(stored->id,
              [&](PlanEntry& entry) {
                if (Exists(entry)) return Ledger::Verdict::kLeave;
                Describe(stored->graph_id, stored->origin, entry);
                Conclude(*stored, v1::PLAN_STATE_SUCCEEDED, entry);
                return Ledger::Verdict::kWrite;
              })
      .IgnoreError();
  return stored;
}

// Under a lease, so that other calls with its request id wait for it.
Made MakeOnce(const Planning& planning, const Call& call) {
  ASSIGN_OR_RETURN(const PlanEntry signed_entry,
                   call.store.ledger().Change(
                       call.plan_id, [&](PlanEntry& entry) -> absl::StatusOr<Ledger::Verdict> {
                         if (!Exists(entry))
                           Describe(planning.graph_id, planning.OriginIn(call), entry);
                         RETURN_IF_ERROR(CheckSameRequest(entry.request_digest(), call));
                         if (entry.status().done() || IsLeased(entry)) return NotYet();
                         MarkStarted(entry);
                         call.leases.Sign(entry);
                         return Ledger::Verdict::kWrite;
                       }));
  const std::shared_ptr<Lease> lease = call.leases.Hold(call.store, signed_entry);
  Made made = Guarded([&]() -> Made {
    const EitherStop cancel(call.context.cancel, lease->lost());
    const EitherStop wrap_up(call.context.wrap_up, lease->cancelled());
    Context context = call.context;
    context.cancel = cancel.token();
    context.wrap_up = wrap_up.token();
    ASSIGN_OR_RETURN(StoredPlan plan, planning.Run(call, context));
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
  ASSIGN_OR_RETURN(const std::optional<PlanEntry> entry, call.store.ledger().Find(call.plan_id));
  return entry ? NotYet() : absl::AbortedError("the plan was deleted while it was being made");
}

// Runs the planner, stores its plan and replies with it.
template <typename Response>
absl::StatusOr<Response> Run(absl::StatusOr<Planning> planning, v1::PlanView view,
                             const Call& call) {
  RETURN_IF_ERROR(planning.status());
  CheckView(view, planning->faults);
  if (!planning->faults.empty()) return planning->Check();
  ASSIGN_OR_RETURN(const auto stored, call.origin.request_digest.empty()
                                          ? Make(*planning, call)
                                          : MakeOnce(*planning, call));
  if (call.on_plan) call.on_plan(*stored);
  Response response;
  *response.mutable_plan() = ToProto(*stored, view);
  return response;
}

template <typename Response, typename Message>
absl::StatusOr<Response> RunOnGraph(const Message& message, const Call& call,
                                    decltype(PlanMission)& planner) {
  ASSIGN_OR_RETURN(const StoredGraph graph, call.FindGraph(message.graph_id()));
  return Run<Response>(PlanningOn(graph, message, call, planner), message.view(), call);
}

// `stage` takes an earlier plan, or a network with a request and regions.
template <typename Response, typename Message, typename StageFunction>
absl::StatusOr<Response> RunLaterStage(const Message& message, const Call& call,
                                       StageFunction stage) {
  std::vector<Fault> faults;
  if (message.plan_id().empty()) {
    if (message.graph_id().empty()) {
      return ToStatus({{"plan_id", "either plan_id or graph_id is required"}});
    }
    ASSIGN_OR_RETURN(const StoredGraph graph, call.FindGraph(message.graph_id()));
    ASSIGN_OR_RETURN(const Request request, ReadRequest(message, graph, call, faults));
    const std::vector<RegionInput> regions = FromProto(message.regions(), faults);
    const auto planner = [&](const Context& context) {
      return stage(graph.network, request, regions, context);
    };
    return Run<Response>(Planning{graph.id, "", std::move(faults), planner}, message.view(), call);
  }
  const auto refuse_if = [&](bool given, const char* field) {
    if (given) faults.push_back({field, "cannot be given with plan_id, whose plan has its own"});
  };
  refuse_if(!message.graph_id().empty(), "graph_id");
  refuse_if(message.fleet().ByteSizeLong() > 0, "fleet");
  refuse_if(message.scope().ByteSizeLong() > 0, "scope");
  refuse_if(message.depots().ByteSizeLong() > 0, "depots");
  refuse_if(message.options().ByteSizeLong() > 0, "options");
  refuse_if(!message.regions().empty(), "regions");
  ASSIGN_OR_RETURN(const auto earlier, FindParent(message.plan_id(), call));
  const auto planner = [&](const Context& context) { return stage(earlier->plan, context); };
  return Run<Response>(Planning{earlier->graph_id, earlier->id, std::move(faults), planner},
                       message.view(), call);
}

absl::StatusOr<v1::PlanMissionResponse> Validate(const v1::PlanMissionRequest& message,
                                                 const Call& call) {
  ASSIGN_OR_RETURN(const StoredGraph graph, call.FindGraph(message.graph_id()));
  std::vector<Fault> faults;
  ASSIGN_OR_RETURN(const Request request, ReadRequest(message, graph, call, faults));
  CheckView(message.view(), faults);
  CheckLabels(message.labels(), faults);
  ASSIGN_OR_RETURN(Review review, ReviewRequest(graph.network, request, call.context));
  if (!faults.empty()) review = {Merge(std::move(faults), std::move(review.faults)), Plan()};
  v1::PlanMissionResponse response;
  *response.mutable_review() = ToProto(review, message.view());
  return response;
}

}  // namespace

absl::StatusOr<v1::PartitionGraphResponse> Handle(const v1::PartitionGraphRequest& request,
                                                  const Call& call) {
  return RunOnGraph<v1::PartitionGraphResponse>(request, call, PartitionGraph);
}

absl::StatusOr<v1::PlanToursResponse> Handle(const v1::PlanToursRequest& request,
                                             const Call& call) {
  return RunLaterStage<v1::PlanToursResponse>(
      request, call, [](const auto&... arguments) { return PlanTours(arguments...); });
}

absl::StatusOr<v1::AssignTeamsResponse> Handle(const v1::AssignTeamsRequest& request,
                                               const Call& call) {
  return RunLaterStage<v1::AssignTeamsResponse>(
      request, call, [](const auto&... arguments) { return AssignTeams(arguments...); });
}

absl::StatusOr<v1::PlanMissionResponse> Handle(const v1::PlanMissionRequest& request,
                                               const Call& call) {
  if (request.validate_only()) return Validate(request, call);
  return RunOnGraph<v1::PlanMissionResponse>(request, call, PlanMission);
}

absl::StatusOr<v1::StreamMissionResponse> Handle(const v1::StreamMissionRequest& request,
                                                 const Call& call) {
  return RunOnGraph<v1::StreamMissionResponse>(request, call, PlanMission);
}

absl::StatusOr<v1::ReplanMissionResponse> Handle(const v1::ReplanMissionRequest& request,
                                                 const Call& call) {
  return Run<v1::ReplanMissionResponse>(
      Replanning(request.plan_id(), request.situation(), request.options(), call), request.view(),
      call);
}

}  // namespace linecover
