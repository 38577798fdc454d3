#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/status_macros.h"
#include "server/store/archive.h"
#include "server/store/cache.h"
#include "server/store/quotas.h"

namespace linecover {

// What the stores of all tenants share: an archive, whether it is there, and the cache in front of
// it. Safe to share between threads.
class SharedStore {
 public:
  struct Options {
    size_t cache_bytes = size_t{256} << 20;
    std::chrono::seconds plan_lifetime = std::chrono::days(7);
    Quotas quotas = {};
  };
  // Told what happens, from any thread.
  struct Observer {
    std::function<void(const char* operation, double seconds, bool ok)> on_operation;
    std::function<void(Kind kind, bool hit)> on_cache;  // For kGraph and kPlan.
    std::function<void(Resource resource)> on_refusal;
  };
  // One tenant's names, as they were when its mark was `mark`.
  struct Names {
    std::string mark;
    Clock::time_point read_at;
    std::multimap<std::string, Archive::Record> by_graph;
  };

  SharedStore(std::unique_ptr<Archive> archive, Options options, Observer observer = {});

  // The result of `operation(archive)`, which is timed under `name`.
  template <typename Operation>
  auto Run(const char* name, const Operation& operation)
      -> decltype(operation(std::declval<Archive&>())) {
    RETURN_IF_ERROR(outage());
    const Clock::time_point start = Clock::now();
    auto result = operation(*archive_);
    if (observer_.on_operation) observer_.on_operation(name, SecondsSince(start), result.ok());
    return result;
  }

  // As Cache::Get, and counted for `kind`.
  absl::StatusOr<Cache::Value> Cached(Kind kind, const std::string& key,
                                      absl::FunctionRef<absl::StatusOr<Cache::Item>()> load);
  Cache& cache() { return cache_; }

  // Null if none are kept.
  std::shared_ptr<const Names> NamesOf(const std::string& tenant) const;
  void KeepNames(const std::string& tenant, std::shared_ptr<const Names> names);

  // Frees the space of expired plans, and of deleted graphs that no plan needs.
  absl::Status Sweep();
  // Gives entries to up to `count` plans that lack them, as those of a release without a catalog
  // do, and takes them from plans that are gone. Returns whether there may be more.
  absl::StatusOr<bool> Reconcile(int count);

  // Asks the archive for the time. From a failure until the next success, every operation fails at
  // once in the same way, in place of waiting for a timeout of its own.
  absl::Status Ping();
  absl::Status outage() const;

  // OK if a tenant's quotas leave room for `more`. Until the result is gone, no other call of that
  // tenant on this server gets one, so that two do not count on the same room.
  absl::StatusOr<std::unique_lock<std::mutex>> Admit(const std::string& tenant,
                                                     const Amounts& more);
  // What each tenant has, of those that have anything or a quota of their own.
  absl::StatusOr<std::map<std::string, Amounts>> MeasureTenants();

  std::chrono::seconds plan_lifetime() const { return options_.plan_lifetime; }
  const Quotas& quotas() const { return options_.quotas; }

 private:
  // Leaves out what is not `wanted`.
  absl::StatusOr<Amounts> Measure(const std::string& tenant, const Amounts& wanted);

  const std::unique_ptr<Archive> archive_;
  const Options options_;
  const Observer observer_;
  Cache cache_;
  mutable std::mutex mutex_;
  absl::Status outage_;
  std::atomic<bool> sure_of_time_ = false;
  std::map<std::string, std::mutex> admitting_;  // For each tenant.
  std::map<std::string, std::shared_ptr<const Names>> names_;
};

// Tries `write` again through a short outage, for as long as `context` allows: a plan took work.
absl::Status Persist(const Context& context, absl::FunctionRef<absl::Status()> write);

}  // namespace linecover
