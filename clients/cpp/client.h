#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "linecover/v1/planner_service.pb.h"

namespace linecover {

// Blocking calls to a linecoverd, with no limit on the size of a reply. Safe to share between
// threads.
class Client {
 public:
  // `address` is HOST:PORT or unix:PATH. The first call connects.
  explicit Client(const std::string& address);
  ~Client();

  // Connects now, waiting up to `timeout_s`.
  absl::Status Connect(double timeout_s);

  // Sends the map, then its sidecars, in chunks.
  absl::StatusOr<v1::UploadGraphResponse> Upload(const std::vector<v1::File>& files,
                                                 const v1::ImportOptions& options);

  absl::StatusOr<v1::GetGraphResponse> Call(const v1::GetGraphRequest& request);
  absl::StatusOr<v1::ListGraphsResponse> Call(const v1::ListGraphsRequest& request);
  absl::StatusOr<v1::DeleteGraphResponse> Call(const v1::DeleteGraphRequest& request);
  absl::StatusOr<v1::PartitionGraphResponse> Call(const v1::PartitionGraphRequest& request);
  absl::StatusOr<v1::PlanToursResponse> Call(const v1::PlanToursRequest& request);
  absl::StatusOr<v1::AssignTeamsResponse> Call(const v1::AssignTeamsRequest& request);
  absl::StatusOr<v1::PlanMissionResponse> Call(const v1::PlanMissionRequest& request);
  absl::StatusOr<v1::ReplanMissionResponse> Call(const v1::ReplanMissionRequest& request);
  absl::StatusOr<v1::GetPlanResponse> Call(const v1::GetPlanRequest& request);
  absl::StatusOr<v1::DeletePlanResponse> Call(const v1::DeletePlanRequest& request);

  // The whole file.
  absl::StatusOr<std::string> Call(const v1::ExportGraphRequest& request);
  absl::StatusOr<std::string> Call(const v1::ExportPlanRequest& request);

 private:
  class Transport;
  std::unique_ptr<Transport> transport_;
};

}  // namespace linecover
