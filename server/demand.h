#pragma once

// How long each call will take and how much memory, judged before it starts. docs/operations.md
// compares the estimates with measurements. They may read the store, and fail as it does.

#include "absl/status/statusor.h"
#include "server/admission.h"
#include "server/handlers.h"

namespace linecover {

// Whatever has no overload below is a lookup.
template <typename Request>
absl::StatusOr<Demand> DemandOf(const Request& /*request*/, const Call& /*call*/) {
  return Demand();
}

absl::StatusOr<Demand> DemandOf(const v1::LoadGraphRequest&, const Call&);
absl::StatusOr<Demand> DemandOf(const Upload&, const Call&);
absl::StatusOr<Demand> DemandOf(const v1::ExportGraphRequest&, const Call&);
absl::StatusOr<Demand> DemandOf(const v1::PartitionGraphRequest&, const Call&);
absl::StatusOr<Demand> DemandOf(const v1::PlanToursRequest&, const Call&);
absl::StatusOr<Demand> DemandOf(const v1::AssignTeamsRequest&, const Call&);
absl::StatusOr<Demand> DemandOf(const v1::PlanMissionRequest&, const Call&);
absl::StatusOr<Demand> DemandOf(const v1::StreamMissionRequest&, const Call&);
absl::StatusOr<Demand> DemandOf(const v1::ReplanMissionRequest&, const Call&);
absl::StatusOr<Demand> DemandOf(const v1::GetPlanRequest&, const Call&);
absl::StatusOr<Demand> DemandOf(const v1::ExportPlanRequest&, const Call&);

// What it takes to get a stored plan into memory, which comes before a call on it is sized.
absl::StatusOr<Demand> DemandToFetch(const std::string& plan_id, const Call& call);

}  // namespace linecover
