#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/fault.h"
#include "core/base/status_macros.h"
#include "server/jobs/lease.h"
#include "server/search/searches.h"
#include "server/store/ids.h"
#include "server/store/store.h"

namespace linecover {

// OK, or a fault at `field` if `id` is empty.
inline absl::Status RequireId(const char* field, const std::string& id) {
  return id.empty() ? ToStatus({{field, "is required"}}) : absl::OkStatus();
}

// What a handler may use.
struct Call {
  Store store;
  Leases& leases;
  Searches* searches = nullptr;  // Only a call that makes a plan needs it.
  Lane lane = Lane::kLookup;
  Context context = {};
  Clock::time_point start = Clock::now();
  std::string traceparent = {};
  size_t most_job_bytes = SIZE_MAX;  // What this server could give to a job.

  // Each of these is told if it is set: of a plan that is made, of a job that is queued, and of how
  // a plan that is watched stands.
  std::function<void(const StoredPlan&)> on_plan = nullptr;
  std::function<void(const v1::PlanStatus&)> on_job = nullptr;
  std::function<void(const v1::PlanStatus&)> on_status = nullptr;

  // For the plan that the call may make: see Identify.
  std::string plan_id = NewPlanId();
  Origin origin = {};
  bool made_before = false;

  // Of the stored plan that the call reads, once sizing has looked for it.
  mutable std::optional<RecordRef> plan_ref = std::nullopt;

  absl::StatusOr<StoredGraph> FindGraph(const std::string& graph_id) const {
    RETURN_IF_ERROR(RequireId("graph_id", graph_id));
    return store.GetGraph(graph_id);
  }
  absl::StatusOr<std::shared_ptr<const StoredPlan>> FindPlan(const std::string& plan_id) const {
    RETURN_IF_ERROR(RequireId("plan_id", plan_id));
    return store.GetPlan(plan_id);
  }
};

// What a handler gives if it waits for another. The call then starts over a moment later, and holds
// no worker until then.
inline absl::Status NotYet() {
  absl::Status status = absl::UnavailableError("the plan is not done");
  status.SetPayload("linecover/not-yet", {});
  return status;
}
inline bool IsNotYet(const absl::Status& status) {
  return status.GetPayload("linecover/not-yet").has_value();
}

}  // namespace linecover
