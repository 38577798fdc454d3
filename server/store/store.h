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
#include "linecover/v1/graph.pb.h"
#include "server/store/archive.h"
#include "server/store/cache.h"
#include "server/store/graph_memo.h"
#include "server/store/ids.h"
#include "server/store/stored.h"

namespace linecover {

// Graphs and plans in an archive, with a cache in front. Only the archive is asked whether one
// exists, so a deletion holds on every replica. Safe to share between threads. What it hands out is
// immutable and stays valid after a deletion. An unknown id gets NOT_FOUND, and wherever a graph is
// asked for, one of its names will do.
class Store {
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

  Store(std::unique_ptr<Archive> archive, const Options& options, Observer observer = {});

  // Storing a graph again mends any damage to its records. The result lacks its names.
  absl::StatusOr<v1::Graph> PutGraph(Network network);
  // Reads every name in the store.
  absl::Status AddNames(v1::Graph& graph);
  absl::Status NameGraph(const std::string& name, const std::string& id);
  absl::StatusOr<StoredGraph> GetGraph(const std::string& id);
  // These two do not read its edges.
  absl::StatusOr<v1::Graph> DescribeGraph(const std::string& id);
  absl::StatusOr<Extent> MeasureGraph(const std::string& id);
  // Up to `count` graphs whose ids come after `after`, in the order of their ids.
  absl::StatusOr<std::vector<v1::Graph>> ListGraphs(const std::string& after, int count);
  absl::Status DeleteGraph(const std::string& id);

  // Waits out a short outage, for as long as `context` allows, since a plan took work to find.
  absl::StatusOr<std::shared_ptr<const StoredPlan>> PutPlan(const std::string& id,
                                                            const std::string& graph_id, Plan plan,
                                                            const Context& context = {});
  absl::StatusOr<std::shared_ptr<const StoredPlan>> GetPlan(const std::string& id);
  // As GetPlan, but a cached plan may have been deleted or have expired. Not for a reply.
  absl::StatusOr<std::shared_ptr<const StoredPlan>> FetchPlan(const std::string& id);
  // Without reading its steps.
  absl::StatusOr<Extent> MeasurePlan(const std::string& id);
  bool IsPlanCached(const std::string& id) const { return IsPlanId(id) && cache_.Counts(id); }
  absl::Status DeletePlan(const std::string& id);

  // Frees the space of expired plans, and of deleted graphs that no plan needs.
  absl::Status Sweep();
  // Asks the archive whether it is there. From a failure until the next success, every other call
  // fails at once in the same way, in place of waiting for a timeout of its own.
  absl::Status Ping();
  absl::Status outage() const;

  GraphMemo MemoOf(const std::string& graph_id) { return {cache_, graph_id}; }
  Cache::Usage cache_usage() const { return cache_.usage(); }

 private:
  using Names = std::multimap<std::string, std::string>;  // From ids.

  template <typename Operation>
  auto Run(const char* name, const Operation& operation) -> decltype(operation());
  // Stores `network` too: always if `with_network`, and otherwise if the archive lacks it.
  absl::Status Write(const Label& label, const std::string& content, const Network* network,
                     bool with_network);
  absl::StatusOr<Opened> Read(Kind kind, const std::string& id);
  absl::StatusOr<Extent> Measure(Kind kind, const std::string& id);
  absl::Status Remove(Kind kind, const std::string& id);
  absl::StatusOr<std::string> Resolve(const std::string& id_or_name);
  absl::StatusOr<Names> ListNames();
  template <typename T>
  absl::StatusOr<std::shared_ptr<const T>> Cached(
      Kind kind, const std::string& id, absl::FunctionRef<absl::StatusOr<Cache::Item>()> load);
  absl::StatusOr<std::shared_ptr<const Network>> GetNetwork(const std::string& id);
  absl::StatusOr<Cache::Item> LoadPlan(const std::string& id);
  void KeepNetworkOf(const StoredPlan& stored);

  const std::unique_ptr<Archive> archive_;
  const std::chrono::seconds plan_lifetime_;
  const Observer observer_;
  Cache cache_;
  mutable std::mutex outage_mutex_;
  absl::Status outage_;
};

}  // namespace linecover
