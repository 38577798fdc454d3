#include <utility>

#include "absl/strings/str_cat.h"
#include "server/handlers/handlers.h"
#include "server/handlers/making.h"
#include "server/handlers/request_ids.h"
#include "server/load/estimate.h"
#include "server/rpc/wire_status.h"

namespace linecover {
namespace {

constexpr int kMostJobs = 10'000;
// A wait ends this long before its deadline, which is more than it sleeps.
constexpr auto kWaitMargin = std::chrono::milliseconds(300);

template <typename Response>
absl::StatusOr<Response> WithStatus(const absl::StatusOr<PlanEntry>& entry) {
  RETURN_IF_ERROR(entry.status());
  Response response;
  *response.mutable_status() = entry->status();
  return response;
}

absl::StatusOr<PlanEntry> FindEntry(const std::string& plan_id, const Call& call) {
  RETURN_IF_ERROR(RequireId("plan_id", plan_id));
  return call.store.DescribePlan(plan_id);
}

absl::Status CheckRoom(size_t bytes, const Call& call) {
  if (bytes > call.most_job_bytes) {
    return absl::ResourceExhaustedError(
        absl::StrCat("this job needs about ", (bytes >> 20) + 1, " MiB, and the server has only ",
                     call.most_job_bytes >> 20, " MiB for calls; see its --memory-mib"));
  }
  ASSIGN_OR_RETURN(const int jobs, call.store.CountJobs());
  if (jobs < kMostJobs) return absl::OkStatus();
  return BusyError(absl::StrCat("you have ", jobs, " jobs that are not done, which is the most"),
                   std::chrono::seconds(20));
}

// The job's record has an id of its own, so that of two calls with one request id neither writes
// over the other's.
template <typename Message>
absl::StatusOr<PlanEntry> Enqueue(const Message& request, const absl::StatusOr<Planning>& planning,
                                  const Call& call) {
  RETURN_IF_ERROR(planning.status());
  RETURN_IF_ERROR(CheckPlanning(*planning, call.context));
  ASSIGN_OR_RETURN(const Estimate estimate, EstimateOfJob(request, call));
  RETURN_IF_ERROR(CheckRoom(estimate.bytes, call));
  const std::string job_id = NewPlanId();
  const std::string bytes = request.SerializeAsString();
  ASSIGN_OR_RETURN(const auto turn, call.store.Admit({std::ssize(bytes), 0, 1}));
  RETURN_IF_ERROR(
      call.store.PutJob(job_id, bytes, planning->parent == nullptr ? &planning->network : nullptr));
  absl::StatusOr<PlanEntry> queued =
      call.store.ChangeEntry(call.plan_id, [&](PlanEntry& entry) -> absl::StatusOr<Verdict> {
        if (Exists(entry)) {
          RETURN_IF_ERROR(CheckSameRequest(entry.request_digest(), call));
          return Verdict::kWrite;  // As in Recall.
        }
        Describe(GraphIdOf(*planning), OriginOf(*planning, call), entry);
        entry.set_job_id(job_id);
        entry.set_memory_bytes(static_cast<int64_t>(estimate.bytes));
        entry.set_traceparent(call.traceparent);
        return Verdict::kWrite;
      });
  // After an outage, the entry may have been written all the same.
  if (queued.ok() ? queued->job_id() != job_id : !absl::IsUnavailable(queued.status()))
    call.store.DeleteJob(job_id);
  if (queued.ok() && call.on_job) call.on_job(queued->status());
  return queued;
}

}  // namespace

absl::StatusOr<v1::StartMissionResponse> Handle(const v1::StartMissionRequest& request,
                                                const Call& call) {
  if (call.made_before) return WithStatus<v1::StartMissionResponse>(Recall(call));
  return WithStatus<v1::StartMissionResponse>(
      Enqueue(request, PlanningOnGraph(request, request.graph_id(), call), call));
}

absl::StatusOr<v1::StartReplanResponse> Handle(const v1::StartReplanRequest& request,
                                               const Call& call) {
  if (call.made_before) return WithStatus<v1::StartReplanResponse>(Recall(call));
  return WithStatus<v1::StartReplanResponse>(
      Enqueue(request, PlanningOnPlan(request, request.plan_id(), call), call));
}

absl::StatusOr<v1::GetPlanStatusResponse> Handle(const v1::GetPlanStatusRequest& request,
                                                 const Call& call) {
  return WithStatus<v1::GetPlanStatusResponse>(FindEntry(request.plan_id(), call));
}

absl::StatusOr<v1::WaitPlanResponse> Handle(const v1::WaitPlanRequest& request, const Call& call) {
  if (!(request.timeout_s() >= 0)) return ToStatus({{"timeout_s", "must be 0 or more"}});
  ASSIGN_OR_RETURN(const PlanEntry entry, FindEntry(request.plan_id(), call));
  const bool over = (request.has_timeout_s() && SecondsSince(call.start) >= request.timeout_s()) ||
                    (call.context.deadline && Clock::now() + kWaitMargin > *call.context.deadline);
  if (!entry.status().done() && !over) return NotYet();
  return WithStatus<v1::WaitPlanResponse>(entry);
}

absl::StatusOr<v1::WatchPlanResponse> Handle(const v1::WatchPlanRequest& request,
                                             const Call& call) {
  ASSIGN_OR_RETURN(const PlanEntry entry, FindEntry(request.plan_id(), call));
  if (entry.status().done()) return WithStatus<v1::WatchPlanResponse>(entry);
  if (call.on_status) call.on_status(entry.status());
  return NotYet();
}

absl::StatusOr<v1::CancelPlanResponse> Handle(const v1::CancelPlanRequest& request,
                                              const Call& call) {
  const std::string& id = request.plan_id();
  RETURN_IF_ERROR(FindEntry(id, call).status());
  bool idle = false;
  ASSIGN_OR_RETURN(const PlanEntry asked, call.store.ChangeEntry(id, [&](PlanEntry& entry) {
    const bool open = Exists(entry) && !entry.status().done();
    idle = open && !IsLeased(entry);
    if (!open) return Verdict::kLeave;
    entry.mutable_status()->set_cancel_requested(true);
    if (idle) call.leases.Sign(entry);
    return Verdict::kWrite;
  }));
  // Otherwise its holder sees the request when it renews its lease.
  if (idle) RETURN_IF_ERROR(call.leases.Hold(call.store, asked)->Fail(absl::CancelledError()));
  return WithStatus<v1::CancelPlanResponse>(FindEntry(id, call));
}

}  // namespace linecover
