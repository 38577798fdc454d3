#pragma once

// From a request that asks for a plan to the planner's call, for a handler and a job alike.

#include <memory>
#include <variant>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "linecover/v1/planner_service.pb.h"
#include "server/store/stored.h"

namespace linecover {

// All that a search needs, so that it can run in another process.
struct Planning {
  // Of one of the RPCs that make or queue a plan. It must outlive this.
  const google::protobuf::Message* request = nullptr;
  // What is planned on. A parent's lines may have been cut, so its id need not be a graph's.
  StoredGraph network = {};
  std::shared_ptr<const StoredPlan> parent = {};  // The plan to go on from, if any.
};

// A review, if the request is `validate_only`.
using Planned = std::variant<Plan, v1::Review>;

// In this process. INVALID_ARGUMENT has the faults of the message and the planner's together.
absl::StatusOr<Planned> RunPlanner(const Planning& planning, const Context& context);
// What is wrong with the request, as far as that shows without planning.
absl::Status CheckPlanning(const Planning& planning, const Context& context);

}  // namespace linecover
