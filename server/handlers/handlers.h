#pragma once

// What each RPC does, free of gRPC: one overload of Handle for each request. All are safe to call
// concurrently. planner_service.proto has their contracts.

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/fault.h"
#include "core/base/status_macros.h"
#include "core/import/import.h"
#include "linecover/v1/planner_service.pb.h"
#include "server/store/ids.h"
#include "server/store/store.h"

namespace linecover {

// OK, or a fault at `field` if `id` is empty.
inline absl::Status RequireId(const char* field, const std::string& id) {
  return id.empty() ? ToStatus({{field, "is required"}}) : absl::OkStatus();
}

// What a handler may use.
struct Call {
  Store& store;
  Context context;
  // Told of each plan that is made, if set.
  std::function<void(const StoredPlan&)> on_plan = nullptr;
  std::string plan_id = NewPlanId();  // For the plan that the call may make.
  // Of the stored plan that the request names, once sizing has read its label.
  mutable std::optional<Extent> plan_extent = std::nullopt;

  absl::StatusOr<StoredGraph> FindGraph(const std::string& graph_id) const {
    RETURN_IF_ERROR(RequireId("graph_id", graph_id));
    return store.GetGraph(graph_id);
  }
  absl::StatusOr<std::shared_ptr<const StoredPlan>> FindPlan(const std::string& plan_id) const {
    RETURN_IF_ERROR(RequireId("plan_id", plan_id));
    return store.GetPlan(plan_id);
  }
};

// The chunks of an UploadGraph call, put together.
struct Upload {
  // RESOURCE_EXHAUSTED once the chunks pass `max_bytes` in all.
  absl::Status Add(const v1::UploadGraphRequest& chunk, size_t max_bytes);

  std::vector<InputFile> files;
  v1::ImportOptions options;
  size_t bytes = 0;
  size_t chunk_count = 0;
};

// graph_handlers.cc
absl::StatusOr<v1::LoadGraphResponse> Handle(const v1::LoadGraphRequest&, const Call&);
absl::StatusOr<v1::UploadGraphResponse> Handle(const Upload&, const Call&);
absl::StatusOr<v1::GetGraphResponse> Handle(const v1::GetGraphRequest&, const Call&);
absl::StatusOr<v1::ListGraphsResponse> Handle(const v1::ListGraphsRequest&, const Call&);
absl::StatusOr<v1::DeleteGraphResponse> Handle(const v1::DeleteGraphRequest&, const Call&);

// Loads the map at `paths[0]`, whose sidecars are the others, and gives its graph `name`. The
// result lists no names, so that its cost does not grow with their number.
absl::StatusOr<v1::UploadGraphResponse> Preload(const std::string& name,
                                                const std::vector<std::string>& paths,
                                                Store& store);

// planning_handlers.cc. StreamMission's gives its last message; progress goes to the context.
absl::StatusOr<v1::PartitionGraphResponse> Handle(const v1::PartitionGraphRequest&, const Call&);
absl::StatusOr<v1::PlanToursResponse> Handle(const v1::PlanToursRequest&, const Call&);
absl::StatusOr<v1::AssignTeamsResponse> Handle(const v1::AssignTeamsRequest&, const Call&);
absl::StatusOr<v1::PlanMissionResponse> Handle(const v1::PlanMissionRequest&, const Call&);
absl::StatusOr<v1::StreamMissionResponse> Handle(const v1::StreamMissionRequest&, const Call&);
absl::StatusOr<v1::ReplanMissionResponse> Handle(const v1::ReplanMissionRequest&, const Call&);

// stored_plan_handlers.cc
absl::StatusOr<v1::GetPlanResponse> Handle(const v1::GetPlanRequest&, const Call&);
absl::StatusOr<v1::DeletePlanResponse> Handle(const v1::DeletePlanRequest&, const Call&);
absl::StatusOr<v1::ListStepsResponse> Handle(const v1::ListStepsRequest&, const Call&);
absl::StatusOr<v1::ListSkippedEdgesResponse> Handle(const v1::ListSkippedEdgesRequest&,
                                                    const Call&);

// export_handlers.cc. Each gives the whole file, so that a slow reader holds up no worker.
absl::StatusOr<std::string> Handle(const v1::ExportGraphRequest&, const Call&);
absl::StatusOr<std::string> Handle(const v1::ExportPlanRequest&, const Call&);

}  // namespace linecover
