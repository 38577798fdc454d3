#pragma once

// From a request that asks for a plan to the planner's call, for a handler and a job alike.

#include <functional>
#include <string>
#include <vector>

#include "core/mission/planner.h"
#include "linecover/v1/planner_service.pb.h"
#include "server/convert/request_conversion.h"
#include "server/convert/vector_files.h"
#include "server/handlers/call.h"

namespace linecover {

struct Planning {
  std::string graph_id;
  std::string parent_id;
  std::vector<Fault> faults;  // Those of the conversion.
  std::function<absl::StatusOr<Plan>(const Context&)> planner;

  // What is wrong with the request, as far as that shows without planning.
  absl::Status Check() const;
  // The plan, for the call's id and origin. It is not stored.
  absl::StatusOr<StoredPlan> Run(const Call& call, Context context) const;
  Origin OriginIn(const Call& call) const;
};

// Appends core's faults to those of conversion, except where both speak of one field.
std::vector<Fault> Merge(std::vector<Fault> faults, std::vector<Fault> from_core);

template <typename Message>
absl::StatusOr<Request> ReadRequest(const Message& message, const StoredGraph& graph,
                                    const Call& call, std::vector<Fault>& faults) {
  Request request = RequestOf(message, faults);
  RETURN_IF_ERROR(
      AddVectorFiles(message.scope(), graph.network->frame(), call.context, request.scope, faults));
  return request;
}

template <typename Message>
absl::StatusOr<Planning> PlanningOn(const StoredGraph& graph, const Message& message,
                                    const Call& call,
                                    decltype(PlanMission)* planner = PlanMission) {
  Planning planning = {graph.id, "", {}, {}};
  ASSIGN_OR_RETURN(Request request, ReadRequest(message, graph, call, planning.faults));
  planning.planner = [planner, network = graph.network, request = std::move(request)](
                         const Context& context) { return planner(network, request, context); };
  return planning;
}

// A plan to go on from. One that is provisional is refused, for its id may not mean what the caller
// saw.
absl::StatusOr<std::shared_ptr<const StoredPlan>> FindParent(const std::string& plan_id,
                                                             const Call& call);

absl::StatusOr<Planning> Replanning(const std::string& plan_id, const v1::Situation& news,
                                    const v1::PlanOptions& asked, const Call& call);

}  // namespace linecover
