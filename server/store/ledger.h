#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "server/store/storage.h"

namespace linecover {

// One tenant's part of the catalog. An entry that has expired counts as none.
class Ledger {
 public:
  enum class Verdict { kLeave, kWrite, kErase };
  // Given a blank entry, without a version, if there is none. It may be called again, if another
  // came first.
  using Editor = absl::FunctionRef<absl::StatusOr<Verdict>(PlanEntry&)>;

  Ledger(Storage& storage, std::string tenant) : storage_(storage), tenant_(std::move(tenant)) {}

  absl::StatusOr<std::optional<PlanEntry>> Find(const std::string& id) const;
  // As one step. Returns the entry as it is then, or as it was before it was erased.
  absl::StatusOr<PlanEntry> Change(const std::string& id, Editor edit) const;
  // The tenant of `query` is this one.
  absl::StatusOr<std::vector<PlanEntry>> List(Catalog::Query query) const;
  // How many of its jobs are not done.
  absl::StatusOr<int> CountJobs() const;

 private:
  absl::StatusOr<std::optional<PlanEntry>> Read(const std::string& id) const;

  Storage& storage_;
  std::string tenant_;
};

inline bool Exists(const PlanEntry& entry) { return !entry.version().empty(); }

}  // namespace linecover
