#include "server/store/storage.h"

#include <ctime>
#include <thread>
#include <utility>

#include "server/store/store.h"

namespace linecover {

Storage::Storage(std::unique_ptr<Archive> archive, const Options& options, Observer observer)
    : archive_(std::move(archive)),
      plan_lifetime_(options.plan_lifetime),
      observer_(std::move(observer)),
      cache_(options.cache_bytes) {}

absl::StatusOr<Cache::Value> Storage::Cached(
    Kind kind, const std::string& key, absl::FunctionRef<absl::StatusOr<Cache::Item>()> load) {
  bool hit = true;
  absl::StatusOr<Cache::Value> value = cache_.Get(key, [&] {
    hit = false;
    return load();
  });
  if (observer_.on_cache) observer_.on_cache(kind, hit);
  return value;
}

std::shared_ptr<const Storage::Names> Storage::NamesOf(const std::string& tenant) const {
  const std::lock_guard lock(mutex_);
  const auto found = names_.find(tenant);
  return found != names_.end() ? found->second : nullptr;
}

void Storage::KeepNames(const std::string& tenant, std::shared_ptr<const Names> names) {
  const std::lock_guard lock(mutex_);
  names_[tenant] = std::move(names);
}

absl::Status Storage::Sweep() {
  return Run("sweep", [](Archive& archive) {
    absl::Status status = archive.Sweep(std::time(nullptr));
    status.Update(archive.catalog().Sweep(NowUs()));
    return status;
  });
}

absl::StatusOr<bool> Storage::Reconcile(int count) {
  ASSIGN_OR_RETURN(const std::vector<PlanKey> keys,
                   Run("sweep", [&](Archive& archive) { return archive.Mismatches(count); }));
  int mended = 0;
  for (const auto& [tenant, id] : keys) {
    ASSIGN_OR_RETURN(const bool changed, Store(*this, tenant).Reconcile(id));
    mended += changed ? 1 : 0;
  }
  return mended > 0 && std::ssize(keys) == count;
}

absl::Status Storage::Ping() {
  const absl::Status status = archive_->Ping();
  const std::lock_guard lock(mutex_);
  return outage_ = status.ok() ? status : absl::UnavailableError(status.message());
}

absl::Status Storage::outage() const {
  const std::lock_guard lock(mutex_);
  return outage_;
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
