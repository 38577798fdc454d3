#include "server/jobs/lease.h"

#include <algorithm>

#include "core/base/fault.h"
#include "server/convert/clean_text.h"
#include "server/convert/enums.h"
#include "server/convert/plan_conversion.h"

namespace linecover {
namespace {

using std::chrono::milliseconds;

// A caller is waiting to take over.
constexpr milliseconds kLongestCallLease(3000);
// An attempt that has lasted this long is not what kills its replicas.
constexpr double kHarmlessS = 300;
constexpr int kMostStoredFaults = 20;

int64_t UsFromNow(milliseconds time) { return NowUs() + std::chrono::microseconds(time).count(); }

void SetBest(const StoredPlan& plan, v1::PlanStatus& status) {
  status.set_has_plan(true);
  status.set_stage(EnumToProto(plan.plan.stage));
  *status.mutable_best() = FiguresOf(MetricsOf(plan.plan));
  status.mutable_best()->set_plan_id(plan.id);
}

void End(v1::PlanState state, int64_t expire_s, PlanEntry& entry) {
  v1::PlanStatus& status = *entry.mutable_status();
  status.set_state(state);
  status.set_done(true);
  *status.mutable_end_time() = TimestampOf(NowUs());
  status.mutable_expire_time()->set_seconds(expire_s);
  entry.clear_holder();
}

v1::JobError ErrorOf(const absl::Status& status) {
  v1::JobError error;
  error.set_code(static_cast<int>(status.code()));
  error.set_message(CleanText(std::string(status.message())));
  for (const Fault& fault : FaultsOf(status)) {
    if (error.faults_size() == kMostStoredFaults) break;
    v1::Fault& out = *error.add_faults();
    out.set_field(fault.field);
    out.set_description(CleanText(fault.description));
  }
  return error;
}

}  // namespace

void Describe(const std::string& graph_id, const Origin& origin, PlanEntry& entry) {
  v1::PlanStatus& status = *entry.mutable_status();
  status.set_graph_id(graph_id);
  status.set_parent_plan_id(origin.parent_id);
  status.mutable_labels()->insert(origin.labels.begin(), origin.labels.end());
  status.set_state(v1::PLAN_STATE_QUEUED);
  *status.mutable_create_time() = TimestampOf(NowUs());
  entry.set_request_digest(origin.request_digest);
}

void Conclude(const StoredPlan& plan, v1::PlanState state, PlanEntry& entry) {
  SetBest(plan, *entry.mutable_status());
  End(state, plan.expire_s, entry);
}

absl::Status Lease::Edit(absl::FunctionRef<Verdict(PlanEntry&)> edit) {
  bool held = false;
  ASSIGN_OR_RETURN(const PlanEntry now, store_.ChangeEntry(id(), [&](PlanEntry& entry) {
    held = entry.holder() == entry_.holder();
    return held ? edit(entry) : Verdict::kLeave;
  }));
  if (!held) lost_.request_stop();
  if (now.status().cancel_requested()) cancelled_.request_stop();
  return absl::OkStatus();
}

// A search is hot for most of its time, and what it has done since its best plan is lost with it.
// Half counts anyway, so that a job which is broken off again and again comes to an end.
double Lease::SpentS() const {
  return entry_.spent_s() + std::max<double>(saved_s_, elapsed_s() / 2);
}

absl::Status Lease::Renew() {
  return Edit([&](PlanEntry& entry) {
    entry.set_lease_end_us(UsFromNow(length_));
    entry.set_spent_s(SpentS());
    if (elapsed_s() > kHarmlessS) entry.set_losses(0);
    return Verdict::kWrite;
  });
}

absl::Status Lease::Save(StoredPlan plan, double found_s) {
  // So that it does not write over what a later attempt has saved.
  RETURN_IF_ERROR(Edit([](PlanEntry&) { return Verdict::kLeave; }));
  if (lost_.stop_requested()) return absl::OkStatus();
  v1::PlanStatus saved;
  SetBest(plan, saved);
  saved.mutable_best()->set_elapsed_s(found_s);
  RETURN_IF_ERROR(store_.PutCheckpoint(entry_.job_id(), std::move(plan)));
  saved_s_ = found_s;
  return Edit([&](PlanEntry& entry) {
    entry.mutable_status()->clear_best();
    entry.mutable_status()->MergeFrom(saved);
    entry.set_spent_s(SpentS());
    return Verdict::kWrite;
  });
}

absl::StatusOr<std::shared_ptr<const StoredPlan>> Lease::Finish(StoredPlan plan,
                                                                const Context& context) {
  ASSIGN_OR_RETURN(const auto stored, store_.PutPlan(std::move(plan), context));
  const bool cut_short =
      cancelled_.stop_requested() && stored->plan.stop_reason == StopReason::kInterrupted;
  PlanEntry now;
  // Whoever holds the lease, the plan is there now.
  RETURN_IF_ERROR(Persist(context, [&]() -> absl::Status {
    ASSIGN_OR_RETURN(now, store_.ChangeEntry(id(), [&](PlanEntry& entry) {
      if (!Exists(entry)) return Verdict::kLeave;
      if (!HasRecord(entry)) {
        const v1::PlanState state = entry.status().done() ? entry.status().state()
                                    : cut_short           ? v1::PLAN_STATE_CANCELLED
                                                          : v1::PLAN_STATE_SUCCEEDED;
        Conclude(*stored, state, entry);
        entry.set_request_digest(stored->origin.request_digest);
        entry.mutable_status()->mutable_best()->set_elapsed_s(elapsed_s());
      }
      return Verdict::kWrite;
    }));
    return absl::OkStatus();
  }));
  if (!entry_.job_id().empty()) store_.DeleteJob(entry_.job_id());
  if (Exists(now)) return stored;
  store_.DeletePlan(id()).IgnoreError();
  return absl::AbortedError("the plan was deleted while it was being made");
}

absl::Status Lease::Fail(const absl::Status& error) {
  RETURN_IF_ERROR(Edit([](PlanEntry&) { return Verdict::kLeave; }));
  if (lost_.stop_requested()) return absl::OkStatus();
  absl::StatusOr<std::shared_ptr<const StoredPlan>> best = store_.GetPlan(id());
  if (best.ok() && (*best)->provisional) best = store_.PutPlan(**best);
  if (absl::IsUnavailable(best.status())) return best.status();
  const v1::PlanState state =
      absl::IsCancelled(error) ? v1::PLAN_STATE_CANCELLED : v1::PLAN_STATE_FAILED;
  RETURN_IF_ERROR(Edit([&](PlanEntry& entry) {
    v1::PlanStatus& status = *entry.mutable_status();
    status.set_has_plan(best.ok());
    if (!best.ok()) status.clear_best();
    if (state == v1::PLAN_STATE_FAILED) *status.mutable_error() = ErrorOf(error);
    End(state, best.ok() ? (*best)->expire_s : store_.NewExpiryS(), entry);
    return Verdict::kWrite;
  }));
  if (!entry_.job_id().empty() && !lost_.stop_requested()) store_.DeleteJob(entry_.job_id());
  return absl::OkStatus();
}

absl::Status Lease::GiveBack(milliseconds delay) {
  return Edit([&](PlanEntry& entry) {
    if (entry.job_id().empty()) return Verdict::kErase;
    entry.clear_holder();
    entry.set_lease_end_us(delay > milliseconds(0) ? UsFromNow(delay) : 0);
    entry.set_spent_s(SpentS());
    entry.mutable_status()->set_state(v1::PLAN_STATE_QUEUED);
    return Verdict::kWrite;
  });
}

milliseconds Leases::LengthFor(const PlanEntry& entry) const {
  return entry.job_id().empty() ? std::min(length_, kLongestCallLease) : length_;
}

milliseconds Leases::renewal_period() const { return LengthFor({}) / 4; }

void Leases::Sign(PlanEntry& entry) const {
  entry.set_holder(RandomHex());
  entry.set_lease_end_us(UsFromNow(LengthFor(entry)));
}

std::shared_ptr<Lease> Leases::Hold(const Store& store, const PlanEntry& entry) {
  auto lease = std::make_shared<Lease>(store, entry, LengthFor(entry));
  const std::lock_guard lock(mutex_);
  held_.push_back(lease);
  return lease;
}

absl::Status Leases::RenewAll() {
  std::unique_lock lock(mutex_);
  std::erase_if(held_, [](const std::weak_ptr<Lease>& lease) { return lease.expired(); });
  const std::vector<std::weak_ptr<Lease>> held = held_;
  lock.unlock();
  absl::Status status;
  for (const std::weak_ptr<Lease>& each : held) {
    if (const std::shared_ptr<Lease> lease = each.lock()) status.Update(lease->Renew());
  }
  return status;
}

void MarkStarted(PlanEntry& entry) {
  v1::PlanStatus& status = *entry.mutable_status();
  status.set_state(v1::PLAN_STATE_RUNNING);
  status.set_attempt_count(status.attempt_count() + 1);
  *status.mutable_start_time() = TimestampOf(NowUs());
}

}  // namespace linecover
