#include "server/rpc/handler_table.h"

#include <map>
#include <utility>

#include "server/load/estimate.h"

namespace linecover {
namespace {

using Message = Handler::Message;

std::string Serialised(std::string file) { return file; }
std::string Serialised(const Message& response) { return response.SerializeAsString(); }

template <typename Request>
std::pair<const google::protobuf::Descriptor*, Handler> Entry() {
  Handler method;
  method.prototype = &Request::default_instance();
  method.plan_id = [](const Message& request) -> std::string {
    if constexpr (requires(Request typed) { typed.plan_id(); } &&
                  !std::is_same_v<Request, v1::DeletePlanRequest>) {
      return static_cast<const Request&>(request).plan_id();
    }
    return "";
  };
  method.estimate = [](const Message& request, const Call& call) {
    return EstimateOf(static_cast<const Request&>(request), call);
  };
  method.handle = [](const Message& request, const Call& call) -> absl::StatusOr<std::string> {
    ASSIGN_OR_RETURN(auto result, Handle(static_cast<const Request&>(request), call));
    return Serialised(std::move(result));
  };
  return {Request::descriptor(), method};
}

}  // namespace

const Handler& HandlerFor(const google::protobuf::MethodDescriptor& rpc) {
  static const std::map methods = {
      Entry<v1::LoadGraphRequest>(),        Entry<v1::GetGraphRequest>(),
      Entry<v1::ListGraphsRequest>(),       Entry<v1::DeleteGraphRequest>(),
      Entry<v1::ExportGraphRequest>(),      Entry<v1::PartitionGraphRequest>(),
      Entry<v1::PlanToursRequest>(),        Entry<v1::AssignTeamsRequest>(),
      Entry<v1::PlanMissionRequest>(),      Entry<v1::StreamMissionRequest>(),
      Entry<v1::ReplanMissionRequest>(),    Entry<v1::GetPlanRequest>(),
      Entry<v1::DeletePlanRequest>(),       Entry<v1::ListStepsRequest>(),
      Entry<v1::ListSkippedEdgesRequest>(), Entry<v1::ExportPlanRequest>()};
  return methods.at(rpc.input_type());
}

}  // namespace linecover
