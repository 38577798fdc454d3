#pragma once

// How long each call will take and how much memory, judged before it starts. docs/operations.md
// compares the estimates with measurements. They may read the store, and fail as it does.

#include "absl/status/statusor.h"
#include "server/handlers/handlers.h"
#include "server/load/admission.h"

namespace linecover {

// Whatever has no overload below is a lookup.
template <typename Request>
absl::StatusOr<Estimate> EstimateOf(const Request& /*request*/, const Call& /*call*/) {
  return Estimate();
}

absl::StatusOr<Estimate> EstimateOf(const v1::LoadGraphRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const Upload&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const v1::PatchGraphRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const v1::ExportGraphRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const v1::PartitionGraphRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const v1::PlanToursRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const v1::AssignTeamsRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const v1::PlanMissionRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const v1::StreamMissionRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const v1::ScoreRoutesRequest& request, const Call& call);
absl::StatusOr<Estimate> EstimateOf(const v1::AuditPlanRequest& request, const Call& call);
absl::StatusOr<Estimate> EstimateOf(const v1::ReplanMissionRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const v1::StartMissionRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const v1::StartReplanRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const v1::ExtendPlanRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const v1::GetPlanRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const v1::ListCuesRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOf(const v1::ExportPlanRequest&, const Call&);

// Of the job that the call queues.
absl::StatusOr<Estimate> EstimateOfJob(const v1::StartMissionRequest&, const Call&);
absl::StatusOr<Estimate> EstimateOfJob(const v1::StartReplanRequest&, const Call&);

// What it takes to get a stored plan into memory, which comes before a call on it is sized.
absl::StatusOr<Estimate> EstimateToFetch(const std::string& plan_id, const Call& call);

}  // namespace linecover
