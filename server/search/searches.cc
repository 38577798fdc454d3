#include "server/search/searches.h"

#include <algorithm>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/cord.h"
#include "core/base/status_macros.h"
#include "server/search/cache_memo.h"
#include "server/store/ids.h"

namespace linecover {
namespace {

// A search keeps its priority for this long, whatever starts beside it.
constexpr std::chrono::milliseconds kFirstMoments(100);
// A search has proved to be long when both its time and its CPU time are over this.
constexpr double kOverrunS = 4;
// What a process takes that holds nothing.
constexpr size_t kProcessBytes = 4 << 20;
constexpr int kFewestIdle = 8;
constexpr const char* kOverrunKey = "linecover/overrun";

absl::Status Overrun() {
  absl::Status status = absl::UnavailableError("the call is not as brief as it looked");
  status.SetPayload(kOverrunKey, {});
  return status;
}

}  // namespace

bool IsOverrun(const absl::Status& status) { return status.GetPayload(kOverrunKey).has_value(); }

absl::StatusOr<Planned> Searches::Run(const Planning& planning, const std::string& tenant,
                                      Lane lane, const Context& context) {
  const std::string network_key = tenant + "/" + planning.network.id;
  if (!in_processes_) {
    CacheMemo memo(cache_, network_key);
    Context remembering = context;
    remembering.memo = &memo;
    return RunPlanner(planning, remembering);
  }
  const int threads = context.concurrency();
  ASSIGN_OR_RETURN(const Taken taken, Take(network_key, std::max(kFewestIdle, 2 * threads)));
  std::atomic<int>& running = running_[static_cast<size_t>(lane)];
  ++running;
  const absl::Cleanup leave = [&] {
    --running;
    if (taken.process->crashed()) ++crashes_;
    GiveBack(taken.process, network_key);
  };
  const auto pace = [&, start = Clock::now(), counted_s = 0.0](double cpu_s) mutable {
    cpu_s_ += cpu_s - std::exchange(counted_s, cpu_s);
    return PaceOf(lane, threads, start, cpu_s);
  };
  return taken.process->Run(planning, context,
                            {taken.has_network, cache_.usage().budget_bytes / 2, pace});
}

SearchProcess::Pace Searches::PaceOf(Lane lane, int threads, Clock::time_point start,
                                     double cpu_s) const {
  const auto has_started = [&](Lane other) {
    return last_start_[static_cast<size_t>(other)].load() > start + kFirstMoments;
  };
  const int running = running_[static_cast<size_t>(lane)];
  const bool overrun = lane == Lane::kBrief && std::min(cpu_s, SecondsSince(start)) > kOverrunS &&
                       brief_lane_.queued() > 0;
  return {.share = (threads + running - 1) / running,
          .give_way = has_started(Lane::kBrief) || (lane == Lane::kJob && has_started(Lane::kLong)),
          .stop = overrun ? Overrun() : absl::OkStatus()};
}

// One that has the network. Failing that a new one or, if many are idle, the one that has been for
// longest.
absl::StatusOr<Searches::Taken> Searches::Take(const std::string& network_key, size_t most_idle) {
  while (true) {
    std::unique_lock lock(mutex_);
    std::erase_if(slots_, [](const Slot& slot) { return slot.process.expired(); });
    std::vector<Slot*> idle;
    for (Slot& slot : slots_) {
      if (slot.idle) idle.push_back(&slot);
    }
    const auto same = std::ranges::find(idle, network_key, &Slot::network_key);
    if (same == idle.end() && idle.size() < most_idle) break;
    Slot& slot = same != idle.end() ? **same : *idle.back();
    slot.idle = false;
    const std::string cache_key = slot.cache_key;
    const Taken taken = {slot.process.lock(), same != idle.end()};
    lock.unlock();
    if (taken.process != nullptr && taken.process->usable()) return taken;
    cache_.Erase(cache_key);
  }
  ASSIGN_OR_RETURN(const std::shared_ptr<SearchProcess> process, SearchProcess::Start());
  const std::lock_guard lock(mutex_);
  slots_.push_front({"process/" + RandomHex(), process});
  return Taken{process};
}

void Searches::GiveBack(const std::shared_ptr<SearchProcess>& process,
                        const std::string& network_key) {
  std::unique_lock lock(mutex_);
  const auto slot = std::ranges::find_if(slots_, [&](const Slot& each) {
    return !each.process.owner_before(process) && !process.owner_before(each.process);
  });
  slots_.splice(slots_.begin(), slots_, slot);
  lock.unlock();
  cache_.Erase(slot->cache_key);
  if (process->kept_bytes() == 0) return;
  cache_.PutSpare(slot->cache_key, {process, kProcessBytes + process->kept_bytes()});
  lock.lock();
  slot->network_key = network_key;
  slot->idle = true;
}

Searches::Usage Searches::usage() const {
  std::vector<std::shared_ptr<SearchProcess>> processes;
  std::unique_lock lock(mutex_);
  for (const Slot& slot : slots_) {
    if (auto process = slot.process.lock()) processes.push_back(std::move(process));
  }
  lock.unlock();
  Usage usage = {static_cast<int>(processes.size()), crashes_, 0, cpu_s_};
  for (const auto& process : processes) usage.resident_bytes += process->ResidentBytes();
  return usage;
}

}  // namespace linecover
