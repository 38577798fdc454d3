#include <stop_token>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "core/mission/planner.h"
#include "server/convert/plan_conversion.h"
#include "server/convert/request_conversion.h"
#include "server/convert/vector_files.h"
#include "server/handlers/handlers.h"

namespace linecover {
namespace {

using Planner = absl::FunctionRef<absl::StatusOr<Plan>(const Context&)>;

// Appends core's faults to those of conversion, except where both speak of one field.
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

template <typename Message>
absl::StatusOr<Request> ReadRequest(const Message& message, const StoredGraph& graph,
                                    const Call& call, std::vector<Fault>& faults) {
  Request request = RequestOf(message, faults);
  RETURN_IF_ERROR(
      AddVectorFiles(message.scope(), graph.network->frame(), call.context, request.scope, faults));
  return request;
}

// Runs `planner`, stores its plan and replies with it. If conversion found `faults`, the planner
// runs already cancelled, only to add those that core finds.
template <typename Response>
absl::StatusOr<Response> Run(const std::string& graph_id, v1::PlanView view,
                             std::vector<Fault> faults, const Call& call, Planner planner) {
  CheckView(view, faults);
  if (!faults.empty()) {
    std::stop_source cancel;
    cancel.request_stop();
    Context cancelled;
    cancelled.cancel = cancel.get_token();
    return ToStatus(Merge(std::move(faults), FaultsOf(planner(cancelled).status())));
  }
  GraphMemo memo = call.store.MemoOf(graph_id);
  Context context = call.context;
  context.memo = &memo;
  ASSIGN_OR_RETURN(Plan plan, planner(context));
  ASSIGN_OR_RETURN(const auto stored,
                   call.store.PutPlan(call.plan_id, graph_id, std::move(plan), call.context));
  if (call.on_plan) call.on_plan(*stored);
  Response response;
  *response.mutable_plan() = ToProto(*stored, view);
  return response;
}

template <typename Response, typename Message>
absl::StatusOr<Response> RunOnGraph(const Message& message, const Call& call,
                                    decltype(PlanMission)& planner) {
  ASSIGN_OR_RETURN(const StoredGraph graph, call.FindGraph(message.graph_id()));
  std::vector<Fault> faults;
  ASSIGN_OR_RETURN(const Request request, ReadRequest(message, graph, call, faults));
  return Run<Response>(
      graph.id, message.view(), std::move(faults), call,
      [&](const Context& context) { return planner(graph.network, request, context); });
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
    return Run<Response>(
        graph.id, message.view(), std::move(faults), call,
        [&](const Context& context) { return stage(graph.network, request, regions, context); });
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
  ASSIGN_OR_RETURN(const auto earlier, call.FindPlan(message.plan_id()));
  return Run<Response>(earlier->graph_id, message.view(), std::move(faults), call,
                       [&](const Context& context) { return stage(earlier->plan, context); });
}

absl::StatusOr<v1::PlanMissionResponse> Validate(const v1::PlanMissionRequest& message,
                                                 const Call& call) {
  ASSIGN_OR_RETURN(const StoredGraph graph, call.FindGraph(message.graph_id()));
  std::vector<Fault> faults;
  ASSIGN_OR_RETURN(const Request request, ReadRequest(message, graph, call, faults));
  CheckView(message.view(), faults);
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
  ASSIGN_OR_RETURN(const auto old, call.FindPlan(request.plan_id()));
  std::vector<Fault> faults;
  Situation situation = FromProto(request.situation(), faults);
  RETURN_IF_ERROR(AddVectorFiles(request.situation(), old->plan.network->frame(), call.context,
                                 situation, faults));
  const PlanOptions options = FromProto(request.options(), faults);
  return Run<v1::ReplanMissionResponse>(
      old->graph_id, request.view(), std::move(faults), call, [&](const Context& context) {
        return ReplanMission(old->plan, situation, options, context);
      });
}

}  // namespace linecover
