#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "linecover/v1/graph.pb.h"
#include "server/store/ids.h"
#include "server/store/shared_store.h"
#include "server/store/stored.h"

namespace linecover {

// A record as it was when it was looked for.
struct RecordRef {
  std::string id;
  Label label;          // For a plan's id, it may be that of a checkpoint.
  std::string version;  // Differs for any other record.
};

// One tenant's graphs and plans. Only the archive is asked whether one exists, so a deletion holds
// on every replica. It is a view, cheap to copy and safe to share between threads. What it hands
// out is immutable and stays valid after a deletion. An unknown id gets NOT_FOUND, and wherever a
// graph is asked for, one of its names will do.
class Store {
 public:
  explicit Store(SharedStore& shared_store, std::string tenant = "")
      : shared_(&shared_store), tenant_(std::move(tenant)) {}

  const std::string& tenant() const { return tenant_; }
  // When a plan that is stored now expires.
  int64_t NewExpiryS() const;
  // See SharedStore::Admit.
  absl::StatusOr<std::unique_lock<std::mutex>> Admit(const Amounts& more) const {
    return shared_->Admit(tenant_, more);
  }
  // A plan's size is not known before its search, so one is made for as long as a byte is left.
  absl::Status AdmitPlan() const { return Admit({1, 0, 0}).status(); }

  // store_entries.cc. An entry that has expired counts as none.

  // Given a blank entry, without a version, if there is none. It may be called again, if another
  // came first.
  using Editor = absl::FunctionRef<absl::StatusOr<Verdict>(PlanEntry&)>;

  absl::StatusOr<std::optional<PlanEntry>> FindEntry(const std::string& id) const;
  // As one step. Returns the entry as it is then, or as it was before it was erased.
  absl::StatusOr<PlanEntry> ChangeEntry(const std::string& id, Editor edit) const;
  // The tenant of `query` is this one.
  absl::StatusOr<std::vector<PlanEntry>> ListEntries(Catalog::Query query) const;
  // How many of its jobs are not done.
  absl::StatusOr<int> CountJobs() const;

  // store_graphs.cc

  // Storing a graph again mends any damage to its records. The result lacks its names.
  absl::StatusOr<v1::Graph> PutGraph(Network network, bool within_quota = true) const;
  absl::Status AddNames(v1::Graph& graph) const;
  absl::Status NameGraph(const std::string& name, const std::string& id) const;
  // The id that a name stands for. An id stands for itself, even if there is no such graph.
  absl::StatusOr<std::string> Resolve(const std::string& id_or_name) const;
  absl::StatusOr<StoredGraph> GetGraph(const std::string& id) const;
  // Also that of a deleted graph, while a job or a plan refers to it.
  absl::StatusOr<std::shared_ptr<const Network>> GetNetwork(const std::string& id) const;
  // These two do not read its edges.
  absl::StatusOr<v1::Graph> DescribeGraph(const std::string& id) const;
  absl::StatusOr<Extent> MeasureGraph(const std::string& id) const;
  // Up to `count` graphs whose ids come after `after`, in the order of their ids.
  absl::StatusOr<std::vector<v1::Graph>> ListGraphs(const std::string& after, int count) const;
  absl::Status DeleteGraph(const std::string& id) const;

  // store_plans.cc

  // Stores the record of `plan`, whose id, graph and origin are set. A record is never replaced, so
  // if its id has one, that is the result.
  absl::StatusOr<std::shared_ptr<const StoredPlan>> PutPlan(StoredPlan plan,
                                                            const Context& context = {}) const;
  // Its record or, while its job runs, its checkpoint. FAILED_PRECONDITION if a job has neither.
  absl::StatusOr<RecordRef> FindPlan(const std::string& id) const;
  absl::StatusOr<std::shared_ptr<const StoredPlan>> FetchPlan(const RecordRef& ref) const;
  absl::StatusOr<std::shared_ptr<const StoredPlan>> GetPlan(const std::string& id) const;
  bool IsCached(const RecordRef& ref) const { return shared_->cache().Counts(CacheKey(ref)); }
  // Its entry, which is made from its record if need be.
  absl::StatusOr<PlanEntry> DescribePlan(const std::string& id) const;
  // Never brings an expiry forward.
  absl::StatusOr<PlanEntry> ExtendPlan(const std::string& id, int64_t expire_s) const;
  // With its entry and its job.
  absl::Status DeletePlan(const std::string& id) const;
  // Makes a plan's entry agree with whether it has a record. Returns whether that took a change.
  absl::StatusOr<bool> Reconcile(const std::string& id) const;

  // A job's request. It keeps the network of `graph`, if that is not null.
  absl::Status PutJob(const std::string& job_id, const std::string& request,
                      const StoredGraph* graph) const;
  absl::StatusOr<std::string> GetJob(const std::string& job_id) const;
  absl::Status PutCheckpoint(const std::string& job_id, StoredPlan plan) const;
  // With its checkpoint. What is left after a failure expires.
  void DeleteJob(const std::string& job_id) const;

 private:
  using When = Archive::When;

  // store.cc

  // Stores a network too: the `sealed` one always, and `network` if the archive lacks it. Returns
  // nothing if `when` does not hold.
  absl::StatusOr<std::optional<RecordRef>> Write(const Label& label, const std::string& content,
                                                 When when, const Network* network = nullptr,
                                                 const std::string* sealed = nullptr) const;
  absl::StatusOr<Opened> Read(Kind kind, const std::string& id) const;
  absl::StatusOr<RecordRef> Peek(Kind kind, const std::string& id) const;
  absl::StatusOr<bool> Remove(Kind kind, const std::string& id,
                              const std::string* only = nullptr) const;
  std::string CacheKey(const std::string& id) const { return tenant_ + "/" + id; }
  std::string CacheKey(const RecordRef& ref) const { return CacheKey(ref.id) + ref.version; }

  absl::StatusOr<std::optional<PlanEntry>> ReadEntry(const std::string& id) const;
  absl::StatusOr<std::shared_ptr<const SharedStore::Names>> ListNames() const;
  absl::Status MarkNames() const;
  // Sets the plan's times, and has it share its network with the cache.
  Label Prepare(StoredPlan& stored) const;
  void Keep(const RecordRef& ref, const std::shared_ptr<const StoredPlan>& stored) const;
  absl::StatusOr<Cache::Item> LoadPlan(const RecordRef& ref) const;

  SharedStore* shared_;
  std::string tenant_;
};

absl::Status Missing(Kind kind, const std::string& id);
Extent ExtentOf(const Network& network);
absl::StatusOr<std::string> SealNetwork(const std::string& id, const Network& network);

// Why a sound record cannot be decoded.
inline constexpr const char* kNotUnderstood =
    "it passes its checksum, but holds values that are unknown here";

}  // namespace linecover
