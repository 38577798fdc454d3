#pragma once

// What each RPC does, free of gRPC: one overload of Handle for each request. All are safe to call
// concurrently. planner_service.proto has their contracts.

#include <cstddef>
#include <string>
#include <vector>

#include "core/import/import.h"
#include "linecover/v1/planner_service.pb.h"
#include "server/handlers/call.h"

namespace linecover {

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
absl::StatusOr<v1::PatchGraphResponse> Handle(const v1::PatchGraphRequest&, const Call&);
absl::StatusOr<v1::GetGraphResponse> Handle(const v1::GetGraphRequest&, const Call&);
absl::StatusOr<v1::ListGraphsResponse> Handle(const v1::ListGraphsRequest&, const Call&);
absl::StatusOr<v1::DeleteGraphResponse> Handle(const v1::DeleteGraphRequest&, const Call&);

// Loads the map at `paths[0]`, whose sidecars are the others, and gives its graph `name`. The
// result lists no names, so that its cost does not grow with their number.
absl::StatusOr<v1::UploadGraphResponse> Preload(const std::string& name,
                                                const std::vector<std::string>& paths,
                                                const Store& store);

// planning_handlers.cc. StreamMission's gives its last message; progress goes to the context.
absl::StatusOr<v1::PartitionGraphResponse> Handle(const v1::PartitionGraphRequest&, const Call&);
absl::StatusOr<v1::PlanToursResponse> Handle(const v1::PlanToursRequest&, const Call&);
absl::StatusOr<v1::AssignTeamsResponse> Handle(const v1::AssignTeamsRequest&, const Call&);
absl::StatusOr<v1::PlanMissionResponse> Handle(const v1::PlanMissionRequest&, const Call&);
absl::StatusOr<v1::StreamMissionResponse> Handle(const v1::StreamMissionRequest&, const Call&);
absl::StatusOr<v1::ScoreRoutesResponse> Handle(const v1::ScoreRoutesRequest&, const Call&);
absl::StatusOr<v1::ReplanMissionResponse> Handle(const v1::ReplanMissionRequest&, const Call&);

// job_handlers.cc. WatchPlan's gives its last message; the others go to the call.
absl::StatusOr<v1::StartMissionResponse> Handle(const v1::StartMissionRequest&, const Call&);
absl::StatusOr<v1::StartReplanResponse> Handle(const v1::StartReplanRequest&, const Call&);
absl::StatusOr<v1::GetPlanStatusResponse> Handle(const v1::GetPlanStatusRequest&, const Call&);
absl::StatusOr<v1::WaitPlanResponse> Handle(const v1::WaitPlanRequest&, const Call&);
absl::StatusOr<v1::WatchPlanResponse> Handle(const v1::WatchPlanRequest&, const Call&);
absl::StatusOr<v1::CancelPlanResponse> Handle(const v1::CancelPlanRequest&, const Call&);

// catalog_handlers.cc
absl::StatusOr<v1::ListPlansResponse> Handle(const v1::ListPlansRequest&, const Call&);
absl::StatusOr<v1::ExtendPlanResponse> Handle(const v1::ExtendPlanRequest&, const Call&);

// stored_plan_handlers.cc
absl::StatusOr<v1::GetPlanResponse> Handle(const v1::GetPlanRequest&, const Call&);
absl::StatusOr<v1::DeletePlanResponse> Handle(const v1::DeletePlanRequest&, const Call&);
absl::StatusOr<v1::ListStepsResponse> Handle(const v1::ListStepsRequest&, const Call&);
absl::StatusOr<v1::ListCuesResponse> Handle(const v1::ListCuesRequest&, const Call&);
absl::StatusOr<v1::ListSkippedEdgesResponse> Handle(const v1::ListSkippedEdgesRequest&,
                                                    const Call&);

// export_handlers.cc. Each gives the whole file, so that a slow reader holds up no worker.
struct ExportedFile {
  std::string content;
  v1::AuditPlanResponse head;  // What the first chunk has beside its content.
};
absl::StatusOr<ExportedFile> Handle(const v1::ExportGraphRequest&, const Call&);
absl::StatusOr<ExportedFile> Handle(const v1::ExportPlanRequest&, const Call&);

// audit_handler.cc
absl::StatusOr<ExportedFile> Handle(const v1::AuditPlanRequest&, const Call&);

}  // namespace linecover
