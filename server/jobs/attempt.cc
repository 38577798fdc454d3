#include "server/jobs/attempt.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"

namespace linecover {
namespace {

constexpr int kMostLosses = 5;
// The best plan is saved so often, and ever more rarely in a long search or if saving is slow.
constexpr double kSavePeriodS = 1;
constexpr double kSaveShareOfElapsed = 0.05;
constexpr double kPausesPerSave = 20;
constexpr std::chrono::seconds kDelayAfterOutage(5);

}  // namespace

Attempt::Attempt(std::shared_ptr<Lease> lease, Leases& leases, Searches& searches)
    : lease_(std::move(lease)), call_{lease_->store(), leases, &searches, Lane::kJob} {
  const PlanEntry& entry = lease_->entry();
  call_.plan_id = lease_->id();
  call_.origin = {{entry.status().labels().begin(), entry.status().labels().end()},
                  entry.status().parent_plan_id(),
                  entry.request_digest()};
}

Attempt::Result Attempt::Run(MemoryMeter& meter) {
  const PlanEntry& entry = lease_->entry();
  if (entry.status().cancel_requested()) return End(absl::CancelledError());
  if (entry.losses() >= kMostLosses) {
    return End(absl::AbortedError(absl::StrCat(
        entry.losses(),
        " replicas in a row stopped without warning while they ran this job, so it may be "
        "what kills them; see their logs, and whether they ran out of memory")));
  }
  if (yield_.stop_requested()) return GiveBack({});
  const EitherStop cancel(lease_->lost(), abort_.get_token());
  const EitherStop wrap_up(lease_->cancelled(), yield_.get_token());
  call_.context.cancel = cancel.token();
  call_.context.wrap_up = wrap_up.token();
  call_.context.on_progress = [this](const Progress&) { found_s_ = lease_->elapsed_s(); };
  return Conclude(meter.Run(call_.context, [&]() -> absl::StatusOr<StoredPlan> {
    ASSIGN_OR_RETURN(const Planning planning, Read());
    return Search(planning);
  }));
}

absl::StatusOr<Planning> Attempt::Read() {
  const PlanEntry& entry = lease_->entry();
  ASSIGN_OR_RETURN(const std::string bytes, call_.store.GetJob(entry.job_id()));
  const absl::Status unreadable = Damaged(Kind::kJob, entry.job_id(), "it holds no request");
  if (!call_.origin.parent_id.empty()) {
    if (!replan_.ParseFromString(bytes)) return unreadable;
    return PlanningOnPlan(replan_, replan_.plan_id(), call_);
  }
  if (!mission_.ParseFromString(bytes)) return unreadable;
  resumable_ = !mission_.options().has_work_budget();
  StoredGraph graph = {entry.status().graph_id(), {}};
  ASSIGN_OR_RETURN(graph.network, call_.store.GetNetwork(graph.id));
  return Planning{&mission_, std::move(graph)};
}

absl::StatusOr<StoredPlan> Attempt::Search(const Planning& planning) {
  const absl::StatusOr<std::shared_ptr<const StoredPlan>> earlier =
      call_.store.GetPlan(lease_->id());
  if (absl::IsUnavailable(earlier.status())) return earlier.status();
  // The last attempt was lost between storing the plan and saying so.
  if (earlier.ok() && !(*earlier)->provisional) return **earlier;
  if (!earlier.ok()) RETURN_IF_ERROR(call_.store.AdmitPlan());
  BestSoFar best(earlier.ok() ? &(*earlier)->plan : nullptr,
                 earlier.ok() ? lease_->entry().spent_s() : 0);
  const auto lend = [&](BestSoFar* lent) {
    const std::lock_guard lock(saving_);
    best_ = lent;
  };
  lend(&best);
  Context context = call_.context;
  context.best_so_far = &best;
  absl::StatusOr<StoredPlan> plan = Guarded([&] { return MakePlan(planning, call_, context); });
  lend(nullptr);
  return plan;
}

absl::Status Attempt::Save() {
  const std::lock_guard lock(saving_);
  const double start_s = lease_->elapsed_s();
  if (best_ == nullptr || start_s < next_save_s_) return absl::OkStatus();
  const double found_s = found_s_;
  if (std::optional<Plan> plan = best_->Take()) unsaved_ = std::move(plan);
  if (!unsaved_) return absl::OkStatus();
  absl::Status status = lease_->Save({.id = lease_->id(),
                                      .graph_id = lease_->entry().status().graph_id(),
                                      .plan = *unsaved_,
                                      .origin = call_.origin},
                                     found_s);
  if (status.ok()) unsaved_.reset();
  const double end_s = lease_->elapsed_s();
  next_save_s_ = end_s + std::max({kSavePeriodS, kSaveShareOfElapsed * end_s,
                                   kPausesPerSave * (end_s - start_s)});
  return status;
}

Attempt::Result Attempt::Conclude(absl::StatusOr<StoredPlan> plan) {
  if (lease_->lost().stop_requested()) return {"lost"};
  if (!plan.ok()) {
    const bool passing = absl::IsUnavailable(plan.status()) || abort_.stop_requested();
    return passing ? GiveBack(plan.status()) : End(plan.status());
  }
  const bool interrupted = plan->plan.stop_reason == StopReason::kInterrupted;
  const bool cancelled = interrupted && lease_->cancelled().stop_requested();
  if (interrupted && !cancelled && yield_.stop_requested())
    return GiveBack(lease_->Save(*std::move(plan), found_s_));
  const absl::StatusOr<std::shared_ptr<const StoredPlan>> stored =
      lease_->Finish(*std::move(plan), {});
  if (stored.ok()) return {cancelled ? "cancelled" : "succeeded", {}, *stored};
  if (absl::IsAborted(stored.status())) return {"lost"};
  return absl::IsUnavailable(stored.status()) ? GiveBack(stored.status()) : End(stored.status());
}

Attempt::Result Attempt::End(const absl::Status& error) {
  if (const absl::Status status = lease_->Fail(error); !status.ok()) return {"lost", status};
  return absl::IsCancelled(error) ? Result{"cancelled"} : Result{"failed", error};
}

Attempt::Result Attempt::GiveBack(const absl::Status& cause) {
  const absl::Status status =
      lease_->GiveBack(absl::IsUnavailable(cause) ? kDelayAfterOutage : std::chrono::seconds(0));
  return status.ok() ? Result{"returned", cause} : Result{"lost", status};
}

}  // namespace linecover
