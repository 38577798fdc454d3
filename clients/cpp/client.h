#pragma once

#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "clients/cpp/errors.h"
#include "clients/cpp/files.h"
#include "clients/cpp/options.h"
#include "linecover/v1/planner_service.pb.h"

namespace linecover {

namespace client_internal {
class Transport;
}

// How to follow a search, and how to end it early without losing its plan.
struct SearchOptions {
  // Called on the calling thread with the first plan's figures, and with better ones.
  std::function<void(const v1::Progress&)> on_progress = {};
  // Ends the search, whose best plan is then returned. If there is none yet, the first is awaited.
  std::stop_token finish = {};
  // How long to wait for that plan to be stored. After it, the replica is taken to be lost, and a
  // plan is made without a search.
  absl::Duration finish_timeout = absl::Seconds(30);
};

// Blocking calls to linecoverd, a method for each RPC. A call whose replica is lost, draining or
// busy starts over, on another if there is one; when it gives up, it returns its last error.
// A request for a plan gets a `request_id` if it has none, so its retries give one plan.
// Threads may share a client, and copies share its connections.
class Client {
 public:
  // Checks the options and reads the TLS files. The first call connects.
  static absl::StatusOr<Client> Create(ClientOptions options);

  // Graphs.

  absl::StatusOr<v1::LoadGraphResponse> LoadGraph(const v1::LoadGraphRequest& request,
                                                  const CallOptions& call = {}) const;
  // Sends the map, then its sidecars, in chunks.
  absl::StatusOr<v1::UploadGraphResponse> UploadGraph(const std::vector<v1::File>& files,
                                                      const v1::ImportOptions& options = {},
                                                      const CallOptions& call = {}) const;
  absl::StatusOr<v1::PatchGraphResponse> PatchGraph(const v1::PatchGraphRequest& request,
                                                    const CallOptions& call = {}) const;
  absl::StatusOr<v1::Graph> GetGraph(const v1::GetGraphRequest& request,
                                     const CallOptions& call = {}) const;

  // Planning.

  absl::StatusOr<v1::Plan> PartitionGraph(const v1::PartitionGraphRequest& request,
                                          const CallOptions& call = {}) const;
  absl::StatusOr<v1::Plan> PlanTours(const v1::PlanToursRequest& request,
                                     const CallOptions& call = {}) const;
  absl::StatusOr<v1::Plan> AssignTeams(const v1::AssignTeamsRequest& request,
                                       const CallOptions& call = {}) const;
  // Refuses `validate_only`, which gives no plan: ReviewMission does that.
  absl::StatusOr<v1::Plan> PlanMission(const v1::PlanMissionRequest& request,
                                       const CallOptions& call = {}) const;
  // The request's faults, or else the edges that no plan can cover. Plans nothing.
  absl::StatusOr<v1::Review> ReviewMission(v1::PlanMissionRequest request,
                                           const CallOptions& call = {}) const;
  // If the search starts over, so does its progress.
  absl::StatusOr<v1::Plan> StreamMission(v1::StreamMissionRequest request,
                                         const SearchOptions& search,
                                         const CallOptions& call = {}) const;
  // The caller's own routes as a stored plan, with `violations`.
  absl::StatusOr<v1::Plan> ScoreRoutes(const v1::ScoreRoutesRequest& request,
                                       const CallOptions& call = {}) const;
  // Each itinerary's `start` tells the state that the re-plan found, and whose orders changed.
  absl::StatusOr<v1::Plan> ReplanMission(const v1::ReplanMissionRequest& request,
                                         const CallOptions& call = {}) const;
  absl::StatusOr<v1::Plan> GetPlan(const v1::GetPlanRequest& request,
                                   const CallOptions& call = {}) const;

  // Jobs, which outlive the client and any replica.

  absl::StatusOr<v1::PlanStatus> StartMission(const v1::StartMissionRequest& request,
                                              const CallOptions& call = {}) const;
  absl::StatusOr<v1::PlanStatus> StartReplan(const v1::StartReplanRequest& request,
                                             const CallOptions& call = {}) const;
  absl::StatusOr<v1::PlanStatus> GetPlanStatus(const v1::GetPlanStatusRequest& request,
                                               const CallOptions& call = {}) const;
  absl::StatusOr<v1::PlanStatus> WaitPlan(const v1::WaitPlanRequest& request,
                                          const CallOptions& call = {}) const;
  // Gives `on_status` each change, on the calling thread, and returns the last once it is done. It
  // goes on through any number of lost replicas.
  absl::StatusOr<v1::PlanStatus> WatchPlan(
      const v1::WatchPlanRequest& request,
      const std::function<void(const v1::PlanStatus&)>& on_status,
      const CallOptions& call = {}) const;
  absl::StatusOr<v1::PlanStatus> CancelPlan(const v1::CancelPlanRequest& request,
                                            const CallOptions& call = {}) const;
  absl::StatusOr<v1::PlanStatus> ExtendPlan(const v1::ExtendPlanRequest& request,
                                            const CallOptions& call = {}) const;

  // Lists. Each fetches page after page, and gives every item to `visit` once, whatever is tried
  // again. An error from `visit` ends the list, and is returned.

  template <typename Item>
  using Visitor = std::function<absl::Status(const Item&)>;
  absl::Status ListGraphs(v1::ListGraphsRequest request, const Visitor<v1::Graph>& visit,
                          const CallOptions& call = {}) const;
  absl::Status ListPlans(v1::ListPlansRequest request, const Visitor<v1::PlanStatus>& visit,
                         const CallOptions& call = {}) const;
  absl::Status ListSteps(v1::ListStepsRequest request, const Visitor<v1::Step>& visit,
                         const CallOptions& call = {}) const;
  absl::Status ListCues(v1::ListCuesRequest request, const Visitor<v1::Cue>& visit,
                        const CallOptions& call = {}) const;
  absl::Status ListSkippedEdges(v1::ListSkippedEdgesRequest request,
                                const Visitor<v1::SkippedEdge>& visit,
                                const CallOptions& call = {}) const;

  // Exports. Each gives the whole file, from one replica.

  absl::StatusOr<std::string> ExportGraph(const v1::ExportGraphRequest& request,
                                          const CallOptions& call = {}) const;
  absl::StatusOr<std::string> ExportPlan(const v1::ExportPlanRequest& request,
                                         const CallOptions& call = {}) const;
  // With the totals, the warnings and the whole file.
  absl::StatusOr<v1::AuditPlanResponse> AuditPlan(const v1::AuditPlanRequest& request,
                                                  const CallOptions& call = {}) const;

  // Deletions. NOT_FOUND is no error after a try that may have done the deleting.

  absl::Status DeleteGraph(const v1::DeleteGraphRequest& request,
                           const CallOptions& call = {}) const;
  absl::Status DeletePlan(const v1::DeletePlanRequest& request, const CallOptions& call = {}) const;

 private:
  explicit Client(std::shared_ptr<client_internal::Transport> transport);

  std::shared_ptr<client_internal::Transport> transport_;
};

}  // namespace linecover
