#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/graph/network.h"
#include "linecover/v1/planner_service.pb.h"
namespace linecover {

// The network of a request's vertices and edges, or INVALID_ARGUMENT with the first fault of each.
absl::StatusOr<Network> NetworkOf(const v1::LoadGraphRequest& request, const Context& context);

v1::Graph Describe(const std::string& id, const Network& network);

}  // namespace linecover
