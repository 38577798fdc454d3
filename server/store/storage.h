#pragma once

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

namespace linecover {

// What the stores of all tenants share: an archive, whether it is there, and the cache in front of
// it. Safe to share between threads.
class Storage {
 public:
  struct Options {
    size_t cache_bytes = size_t{256} << 20;
    std::chrono::seconds plan_lifetime = std::chrono::days(7);
  };
  // Told what happens, from any thread.
  struct Observer {
    std::function<void(const char* operation, double seconds, bool ok)> on_operation;
    std::function<void(Kind kind, bool hit)> on_cache;  // For kGraph and kPlan.
  };
  // One tenant's names, as they were when its mark was `mark`.
  struct Names {
    std::string mark;
    Clock::time_point read_at;
    std::multimap<std::string, Archive::Entry> by_graph;
  };

  Storage(std::unique_ptr<Archive> archive, const Options& options, Observer observer = {});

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

  // Asks the archive whether it is there. From a failure until the next success, every operation
  // fails at once in the same way, in place of waiting for a timeout of its own.
  absl::Status Ping();
  absl::Status outage() const;

  std::chrono::seconds plan_lifetime() const { return plan_lifetime_; }

 private:
  const std::unique_ptr<Archive> archive_;
  const std::chrono::seconds plan_lifetime_;
  const Observer observer_;
  Cache cache_;
  mutable std::mutex mutex_;
  absl::Status outage_;
  std::map<std::string, std::shared_ptr<const Names>> names_;
};

// Tries `write` again through a short outage, for as long as `context` allows: a plan took work.
absl::Status Persist(const Context& context, absl::FunctionRef<absl::Status()> write);

}  // namespace linecover
