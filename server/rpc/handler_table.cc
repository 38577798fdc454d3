#include "server/rpc/handler_table.h"

#include <map>
#include <utility>

#include "server/handlers/request_ids.h"
#include "server/load/estimate.h"

namespace linecover {
namespace {

using Message = Handler::Message;

std::string Serialised(ExportedFile file) {
  const std::string head = file.head.SerializeAsString();
  const size_t size = head.size();
  file.content.append(head).append(reinterpret_cast<const char*>(&size), sizeof size);
  return std::move(file.content);
}
std::string Serialised(const Message& response) { return response.SerializeAsString(); }

template <typename Request>
concept MakesPlan = requires(Request request) {
  request.request_id();
};
template <typename Request>
concept RepliesWithPlan = MakesPlan<Request> && requires(Request request) {
  request.view();
};
template <typename Request, typename... Others>
concept OneOf = (std::is_same_v<Request, Others> || ...);
template <typename Request>
concept ReadsPlan = requires(Request request) {
  request.plan_id();
}
&&!OneOf<Request, v1::DeletePlanRequest, v1::GetPlanStatusRequest, v1::WaitPlanRequest,
         v1::WatchPlanRequest, v1::CancelPlanRequest, v1::ExtendPlanRequest>;

template <typename Request>
absl::StatusOr<std::string> Prepare(const Request& request, Call& call) {
  if constexpr (std::is_same_v<Request, v1::PlanMissionRequest>) {
    if (request.validate_only()) return "";
  }
  if constexpr (MakesPlan<Request>) {
    RETURN_IF_ERROR(Identify(request, request.request_id(), request.labels(), call));
    if (call.made_before) return RepliesWithPlan<Request> ? call.plan_id : "";
  }
  if constexpr (ReadsPlan<Request>) return request.plan_id();
  return "";
}

// A call whose plan was made before only gets that plan.
v1::GetPlanRequest ForOwnPlan(v1::PlanView view, const Call& call) {
  v1::GetPlanRequest request;
  request.set_plan_id(call.plan_id);
  request.set_view(view);
  return request;
}

template <typename Request>
absl::StatusOr<Estimate> Size(const Request& request, const Call& call) {
  if constexpr (RepliesWithPlan<Request>) {
    if (call.made_before) return EstimateOf(ForOwnPlan(request.view(), call), call);
  }
  return EstimateOf(request, call);
}

template <typename Request>
auto Respond(const Request& request, const Call& call) -> decltype(Handle(request, call)) {
  if constexpr (RepliesWithPlan<Request>) {
    if (call.made_before) {
      RETURN_IF_ERROR(Recall(call).status());
      ASSIGN_OR_RETURN(v1::GetPlanResponse stored, Handle(ForOwnPlan(request.view(), call), call));
      typename decltype(Handle(request, call))::value_type response;
      response.mutable_plan()->Swap(stored.mutable_plan());
      return response;
    }
  }
  return Handle(request, call);
}

template <typename Request>
std::pair<const google::protobuf::Descriptor*, Handler> Entry() {
  Handler method;
  method.prototype = &Request::default_instance();
  method.prepare = [](const Message& request, Call& call) {
    return Prepare(static_cast<const Request&>(request), call);
  };
  method.estimate = [](const Message& request, const Call& call) {
    return Size(static_cast<const Request&>(request), call);
  };
  method.handle = [](const Message& request, const Call& call) -> absl::StatusOr<std::string> {
    ASSIGN_OR_RETURN(auto result, Respond(static_cast<const Request&>(request), call));
    return Serialised(std::move(result));
  };
  return {Request::descriptor(), method};
}

}  // namespace

std::string TakeHead(std::string& exported) {
  size_t size = 0;
  const size_t end = exported.size() - sizeof size;
  exported.copy(reinterpret_cast<char*>(&size), sizeof size, end);
  std::string head = exported.substr(end - size, size);
  exported.resize(end - size);
  return head;
}

const Handler& HandlerFor(const google::protobuf::MethodDescriptor& rpc) {
  static const std::map methods = {
      Entry<v1::LoadGraphRequest>(),     Entry<v1::GetGraphRequest>(),
      Entry<v1::ListGraphsRequest>(),    Entry<v1::DeleteGraphRequest>(),
      Entry<v1::ExportGraphRequest>(),   Entry<v1::PartitionGraphRequest>(),
      Entry<v1::PlanToursRequest>(),     Entry<v1::AssignTeamsRequest>(),
      Entry<v1::PlanMissionRequest>(),   Entry<v1::StreamMissionRequest>(),
      Entry<v1::ReplanMissionRequest>(), Entry<v1::GetPlanRequest>(),
      Entry<v1::DeletePlanRequest>(),    Entry<v1::ListStepsRequest>(),
      Entry<v1::ListCuesRequest>(),      Entry<v1::ListSkippedEdgesRequest>(),
      Entry<v1::ExportPlanRequest>(),    Entry<v1::PatchGraphRequest>(),
      Entry<v1::StartMissionRequest>(),  Entry<v1::StartReplanRequest>(),
      Entry<v1::GetPlanStatusRequest>(), Entry<v1::WaitPlanRequest>(),
      Entry<v1::WatchPlanRequest>(),     Entry<v1::CancelPlanRequest>(),
      Entry<v1::ListPlansRequest>(),     Entry<v1::ExtendPlanRequest>(),
      Entry<v1::ScoreRoutesRequest>(),   Entry<v1::AuditPlanRequest>()};
  return methods.at(rpc.input_type());
}

}  // namespace linecover
