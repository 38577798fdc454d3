#include "server/jobs/job_runner.h"

#include <algorithm>
#include <tuple>

namespace linecover {
namespace {

constexpr std::chrono::milliseconds kPollPeriod(250);
// A tenant that runs nothing waits for about so many leases. Then another's search makes way.
constexpr int kLeasesInASlice = 5;

}  // namespace

absl::Status JobRunner::Dispatch() {
  {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, kPollPeriod, [&] { return woken_; });
    woken_ = false;
  }
  ASSIGN_OR_RETURN(const std::vector<Catalog::Line> lines, Look());
  if (!lines.empty() && !HasRoom()) MakeRoomFor(lines[0]);
  for (size_t i = 0; i < lines.size() && HasRoom(); ++i) {
    ASSIGN_OR_RETURN(const bool taken, Take(lines[i].tenant));
    if (!taken) continue;
    Wake();  // Whose turn is next depends on this one.
    break;
  }
  return absl::OkStatus();
}

void JobRunner::Wake() {
  const std::lock_guard lock(mutex_);
  woken_ = true;
  changed_.notify_all();
}

// The lines in which a job waits, in the order of their turns.
absl::StatusOr<std::vector<Catalog::Line>> JobRunner::Look() {
  const int64_t now_us = NowUs();
  ASSIGN_OR_RETURN(std::vector<Catalog::Line> lines,
                   parts_.shared_store.Run(
                       "queue", [&](Archive& archive) { return archive.catalog().Lines(now_us); }));
  Usage usage;
  for (const Catalog::Line& line : lines) {
    usage.waiting += line.waiting;
    usage.leased += line.running;
    if (line.waiting > 0)
      usage.oldest_s =
          std::max(usage.oldest_s, static_cast<double>(now_us - line.oldest_us) / kUsPerS);
  }
  std::erase_if(lines, [](const Catalog::Line& line) { return line.waiting == 0; });
  std::ranges::sort(lines, {}, [](const Catalog::Line& line) {
    return std::tuple(line.running, line.last_start_us, line.oldest_us);
  });
  const std::lock_guard lock(mutex_);
  usage_ = usage;
  return lines;
}

// One job may always run, or a stream of calls would keep all jobs out.
bool JobRunner::HasRoom() const {
  const bool idle = parts_.admission.HasRoomForJob();
  const std::lock_guard lock(mutex_);
  return !draining_ && (idle || running_.empty());
}

absl::StatusOr<bool> JobRunner::Take(const std::string& tenant) {
  const Admission::Usage memory = parts_.admission.usage();
  const int64_t now_us = NowUs();
  // Jobs may run for hours, so all but the first leave some memory to calls.
  const size_t for_calls = Running().empty() ? 0 : memory.budget_bytes / 4;
  const Catalog::Claim claim = {tenant,
                                static_cast<int64_t>(memory.budget_bytes - for_calls) -
                                    static_cast<int64_t>(memory.reserved_bytes),
                                now_us + std::chrono::microseconds(parts_.leases.length()).count(),
                                RandomHex()};
  ASSIGN_OR_RETURN(const std::optional<PlanEntry> taken,
                   parts_.shared_store.Run("queue", [&](Archive& archive) {
                     return archive.catalog().Take(claim, now_us);
                   }));
  if (!taken) return false;

  auto ticket = std::make_shared<Admission::Ticket>(parts_.admission, tenant);
  const bool admitted =
      ticket->Enter({Lane::kJob, static_cast<size_t>(taken->memory_bytes())}).ok();
  const Store store(parts_.shared_store, tenant);
  bool own = false;
  ASSIGN_OR_RETURN(const PlanEntry signed_entry,
                   store.ChangeEntry(taken->status().id(), [&](PlanEntry& entry) {
                     // A retry of its start may have written it since, but no other has changed its
                     // lease.
                     own = IsInLine(entry) && entry.lease_end_us() == claim.lease_end_us;
                     if (!own) return Verdict::kLeave;
                     if (!admitted) {
                       entry.set_lease_end_us(0);
                       return Verdict::kWrite;
                     }
                     if (!entry.holder().empty()) entry.set_losses(entry.losses() + 1);
                     MarkStarted(entry);
                     parts_.leases.Sign(entry);
                     return Verdict::kWrite;
                   }));
  if (own && admitted) Start(store, signed_entry, std::move(ticket));
  return admitted;
}

void JobRunner::Start(const Store& store, const PlanEntry& entry,
                      std::shared_ptr<Admission::Ticket> ticket) {
  const auto attempt =
      std::make_shared<Attempt>(parts_.leases.Hold(store, entry), parts_.leases, parts_.searches);
  {
    const std::lock_guard lock(mutex_);
    running_.push_back(attempt);
    if (draining_) attempt->Yield();
  }
  const auto run = [this, attempt, ticket = std::move(ticket)] {
    Guarded([&] {
      MemoryMeter meter(parts_.admission.memory(), attempt->lease().entry().memory_bytes(),
                        &parts_.pool);
      observer_(attempt->lease(), attempt->Run(meter));
      return absl::OkStatus();
    }).IgnoreError();
    ticket->Leave();
    const std::lock_guard lock(mutex_);
    std::erase(running_, attempt);
    woken_ = true;
    changed_.notify_all();
  };
  parts_.pool.Submit(run, {}, store.tenant());
}

void JobRunner::MakeRoomFor(const Catalog::Line& line) {
  const std::chrono::microseconds slice = kLeasesInASlice * parts_.leases.length();
  if (line.running > 0 || NowUs() - line.oldest_us < slice.count()) return;
  for (const std::shared_ptr<Attempt>& attempt : Running()) {
    if (attempt->resumable() &&
        attempt->lease().elapsed_s() > std::chrono::duration<double>(slice).count())
      return attempt->Yield();
  }
}

absl::Status JobRunner::SaveAll() {
  absl::Status status;
  for (const std::shared_ptr<Attempt>& attempt : Running()) status.Update(attempt->Save());
  return status;
}

void JobRunner::Drain() {
  const std::lock_guard lock(mutex_);
  draining_ = true;
  for (const std::shared_ptr<Attempt>& attempt : running_) attempt->Yield();
}

void JobRunner::Await(Clock::time_point deadline) {
  std::unique_lock lock(mutex_);
  const auto idle = [&] { return running_.empty(); };
  if (changed_.wait_until(lock, deadline, idle)) return;
  for (const std::shared_ptr<Attempt>& attempt : running_) attempt->Abort();
  changed_.wait(lock, idle);
}

JobRunner::Usage JobRunner::usage() const {
  const std::lock_guard lock(mutex_);
  Usage usage = usage_;
  usage.running = static_cast<int>(running_.size());
  return usage;
}

std::vector<std::shared_ptr<Attempt>> JobRunner::Running() const {
  const std::lock_guard lock(mutex_);
  return running_;
}

}  // namespace linecover
