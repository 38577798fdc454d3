#include "server/store/shared_store.h"

#include <algorithm>
#include <thread>
#include <utility>

#include "server/store/store.h"

namespace linecover {

SharedStore::SharedStore(std::unique_ptr<Archive> archive, Options options, Observer observer)
    : archive_(std::move(archive)),
      options_(std::move(options)),
      observer_(std::move(observer)),
      cache_(options_.cache_bytes) {
  Ping().IgnoreError();  // It sets the clock. A failure is then the outage.
}

absl::StatusOr<Cache::Value> SharedStore::Cached(
    Kind kind, const std::string& key, absl::FunctionRef<absl::StatusOr<Cache::Item>()> load) {
  bool hit = true;
  absl::StatusOr<Cache::Value> value = cache_.Get(key, [&] {
    hit = false;
    return load();
  });
  if (observer_.on_cache) observer_.on_cache(kind, hit);
  return value;
}

std::shared_ptr<const SharedStore::Names> SharedStore::NamesOf(const std::string& tenant) const {
  const std::lock_guard lock(mutex_);
  const auto found = names_.find(tenant);
  return found != names_.end() ? found->second : nullptr;
}

void SharedStore::KeepNames(const std::string& tenant, std::shared_ptr<const Names> names) {
  const std::lock_guard lock(mutex_);
  names_[tenant] = std::move(names);
}

absl::Status SharedStore::Sweep() {
  RETURN_IF_ERROR(outage());
  if (!sure_of_time_) {
    return absl::FailedPreconditionError(
        "by the clock, the store was last used over a day ago. In case the clock is wrong, nothing "
        "is removed for an hour");
  }
  return Run("sweep", [](Archive& archive) {
    absl::Status status = archive.Sweep(NowS());
    status.Update(archive.catalog().Sweep(NowUs()));
    return status;
  });
}

absl::StatusOr<bool> SharedStore::Reconcile(int count) {
  ASSIGN_OR_RETURN(const std::vector<PlanKey> keys,
                   Run("sweep", [&](Archive& archive) { return archive.Mismatches(count); }));
  int mended = 0;
  for (const auto& [tenant, id] : keys) {
    ASSIGN_OR_RETURN(const bool changed, Store(*this, tenant).Reconcile(id));
    mended += changed ? 1 : 0;
  }
  return mended > 0 && std::ssize(keys) == count;
}

absl::Status SharedStore::Ping() {
  const int64_t asked_us = UptimeUs();
  const absl::StatusOr<ClockReading> time = archive_->Ping();
  if (time.ok()) SetClock(time->us, std::chrono::microseconds(UptimeUs() - asked_us));
  sure_of_time_ = time.ok() && time->sure;
  const std::lock_guard lock(mutex_);
  return outage_ = time.ok() ? absl::OkStatus() : absl::UnavailableError(time.status().message());
}

absl::Status SharedStore::outage() const {
  const std::lock_guard lock(mutex_);
  return outage_;
}

absl::StatusOr<std::unique_lock<std::mutex>> SharedStore::Admit(const std::string& tenant,
                                                                const Amounts& more) {
  Amounts wanted = {};
  for (const Resource resource : kResources)
    wanted[resource] = quotas()[resource].For(tenant) ? more[resource] : 0;
  if (std::ranges::count(wanted, 0) == std::ssize(wanted)) return std::unique_lock<std::mutex>();
  std::unique_lock lock(mutex_);
  std::mutex& own = admitting_[tenant];
  lock.unlock();
  std::unique_lock turn(own);
  ASSIGN_OR_RETURN(const Amounts used, Measure(tenant, wanted));
  for (const Resource resource : kResources) {
    const int64_t limit = quotas()[resource].For(tenant).value_or(0);
    if (wanted[resource] == 0 || used[resource] + wanted[resource] <= limit) continue;
    if (observer_.on_refusal) observer_.on_refusal(resource);
    return OverQuota(tenant, resource, used[resource], limit);
  }
  return turn;
}

absl::StatusOr<std::map<std::string, Amounts>> SharedStore::MeasureTenants() {
  ASSIGN_OR_RETURN(const std::vector<std::string> names,
                   Run("usage", [](Archive& archive) { return archive.Tenants(); }));
  std::map<std::string, Amounts> tenants;
  for (const std::string& name : names) {
    ASSIGN_OR_RETURN(tenants[name], Measure(name, {1, 1, 1}));
  }
  for (const Quota& quota : quotas()) {
    for (const auto& [name, limit] : quota.by_tenant) tenants.try_emplace(name);
  }
  return tenants;
}

absl::StatusOr<Amounts> SharedStore::Measure(const std::string& tenant, const Amounts& wanted) {
  Amounts used = {};
  if (wanted[kStoredBytes] + wanted[kGraphs] > 0) {
    ASSIGN_OR_RETURN(const Archive::Usage usage, Run("usage", [&](Archive& archive) {
                       return archive.Measure(tenant, NowS());
                     }));
    used = {usage.bytes, usage.graphs, 0};
  }
  if (wanted[kJobs] > 0) {
    ASSIGN_OR_RETURN(used[kJobs], Store(*this, tenant).CountJobs());
  }
  return used;
}

absl::Status Persist(const Context& context, absl::FunctionRef<absl::Status()> write) {
  const Clock::time_point give_up = Clock::now() + std::chrono::seconds(10);
  while (true) {
    absl::Status status = write();
    if (!absl::IsUnavailable(status) || context.stopped() || Clock::now() > give_up) return status;
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
}

}  // namespace linecover
