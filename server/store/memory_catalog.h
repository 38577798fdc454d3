#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "server/store/catalog.h"
#include "server/store/catalog_file.h"

namespace linecover {

// A catalog that is held and indexed in memory. With a file it lasts, and processes share it.
class MemoryCatalog final : public Catalog {
 public:
  explicit MemoryCatalog(std::unique_ptr<CatalogFile> file = nullptr) : file_(std::move(file)) {}

  absl::StatusOr<std::optional<PlanEntry>> Get(const std::string& tenant,
                                               const std::string& id) override;
  absl::StatusOr<bool> Swap(const PlanEntry& entry, const std::string& old_version) override;
  absl::StatusOr<bool> Erase(const PlanEntry& entry) override;
  absl::StatusOr<std::vector<PlanEntry>> List(const Query& query, int64_t now_us) override;
  absl::StatusOr<std::vector<Line>> Lines(int64_t now_us) override;
  absl::StatusOr<std::optional<PlanEntry>> Take(const Claim& claim, int64_t now_us) override;
  absl::Status Sweep(int64_t now_us) override;

  // As Archive::Mismatches, given the plans that have records.
  absl::StatusOr<std::vector<PlanKey>> Mismatches(std::set<PlanKey> records, int count);

 private:
  // A parsed entry would take five times the memory.
  struct Held {
    Position position;
    std::string bytes;
    int64_t expiry_us = 0;
    int64_t lease_end_us = 0;
    bool has_record = false;
  };
  struct Newer {
    using is_transparent = void;  // NOLINT(readability-identifier-naming)
    bool operator()(const Held* a, const Held* b) const { return a->position > b->position; }
    bool operator()(const Position& a, const Held* b) const { return a > b->position; }
    bool operator()(const Held* a, const Position& b) const { return a->position > b; }
  };
  using Index = std::set<const Held*, Newer>;
  struct Tenant {
    std::map<std::string, Held> plans;
    std::map<std::string, Index> by_term;  // The empty term has them all.
    Index line;
    int64_t last_start_us = 0;
  };
  struct Turn {
    std::unique_lock<std::mutex> lock;
    std::optional<Descriptor> file_lock = {};
  };

  // Catches up with other processes. All below need its result.
  absl::StatusOr<Turn> Begin();
  std::optional<PlanEntry> Find(const std::string& tenant, const std::string& id) const;
  // An entry without a version removes its plan.
  absl::Status Commit(const PlanEntry& entry);
  void Apply(const PlanEntry& entry);
  static void Remove(Tenant& tenant, const std::string& id);

  std::mutex mutex_;
  const std::unique_ptr<CatalogFile> file_;
  std::map<std::string, Tenant> tenants_;
};

}  // namespace linecover
