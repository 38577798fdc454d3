#include "server/handlers/making.h"

#include <utility>

#include "absl/strings/str_cat.h"

namespace linecover {

absl::StatusOr<Planning> PlanningOnGraph(const google::protobuf::Message& request,
                                         const std::string& graph_id, const Call& call) {
  ASSIGN_OR_RETURN(StoredGraph graph, call.FindGraph(graph_id));
  return Planning{&request, std::move(graph)};
}

absl::StatusOr<Planning> PlanningOnPlan(const google::protobuf::Message& request,
                                        const std::string& plan_id, const Call& call) {
  ASSIGN_OR_RETURN(const auto parent, call.FindPlan(plan_id));
  if (!parent->provisional)
    return Planning{&request, {parent->network_id, parent->plan.network}, parent};
  return absl::FailedPreconditionError(
      absl::StrCat("the plan \"", plan_id, "\" may still change; wait for it, or cancel it"));
}

std::string GraphIdOf(const Planning& planning) {
  return planning.parent != nullptr ? planning.parent->graph_id : planning.network.id;
}

Origin OriginOf(const Planning& planning, const Call& call) {
  Origin origin = call.origin;
  origin.parent_id = planning.parent != nullptr ? planning.parent->id : "";
  return origin;
}

absl::StatusOr<StoredPlan> MakePlan(const Planning& planning, const Call& call,
                                    const Context& context) {
  ASSIGN_OR_RETURN(Planned planned,
                   call.searches->Run(planning, call.store.tenant(), call.lane, context));
  return StoredPlan{.id = call.plan_id,
                    .graph_id = GraphIdOf(planning),
                    .plan = std::get<Plan>(std::move(planned)),
                    .origin = OriginOf(planning, call)};
}

}  // namespace linecover
