#pragma once

// What handlers and jobs share on the way from a request to its plan.

#include <string>

#include "server/handlers/call.h"
#include "server/search/planning.h"

namespace linecover {

// Each result refers to `request`.
absl::StatusOr<Planning> PlanningOnGraph(const google::protobuf::Message& request,
                                         const std::string& graph_id, const Call& call);
// A plan that is provisional is refused, for its id may not mean what the caller saw.
absl::StatusOr<Planning> PlanningOnPlan(const google::protobuf::Message& request,
                                        const std::string& plan_id, const Call& call);

std::string GraphIdOf(const Planning& planning);
Origin OriginOf(const Planning& planning, const Call& call);

// Searches for the plan, with the call's id and origin. It is not stored.
absl::StatusOr<StoredPlan> MakePlan(const Planning& planning, const Call& call,
                                    const Context& context);

}  // namespace linecover
