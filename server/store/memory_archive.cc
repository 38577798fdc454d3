#include <map>
#include <mutex>
#include <set>
#include <tuple>
#include <utility>

#include "server/store/archive.h"
#include "server/store/memory_catalog.h"

namespace linecover {
namespace {

class MemoryArchive final : public Archive {
 public:
  absl::StatusOr<Outcome> Put(const std::string& tenant, const Label& label,
                              const std::string& record, const std::string* network,
                              When when) override {
    const std::lock_guard lock(mutex_);
    const Key key = {tenant, label.kind, label.id};
    if (when != When::kAlways && records_.contains(key) != (when == When::kPresent))
      return Outcome::kNotNow;
    const Key network_key = {tenant, Kind::kNetwork, label.network_id};
    if (network != nullptr) records_.insert_or_assign(network_key, Held{{}, *network});
    if (!label.network_id.empty() && !records_.contains(network_key)) return Outcome::kNoNetwork;
    records_.insert_or_assign(key, Held{label, record});
    return Outcome::kStored;
  }

  absl::StatusOr<std::optional<std::string>> Get(const Key& key) override {
    return Read(key, std::string::npos);
  }

  absl::StatusOr<std::optional<std::string>> Peek(const Key& key) override {
    return Read(key, kHeadBytes);
  }

  absl::StatusOr<std::vector<Record>> List(const Key& after, int count) override {
    const std::lock_guard lock(mutex_);
    std::vector<Record> page;
    for (auto it = records_.upper_bound(after);
         it != records_.end() && it->first.tenant == after.tenant && it->first.kind == after.kind &&
         std::ssize(page) < count;
         ++it) {
      page.push_back({it->first.id, it->second.record});
    }
    return page;
  }

  absl::StatusOr<bool> Delete(const Key& key, const std::string* only) override {
    const std::lock_guard lock(mutex_);
    const auto found = records_.find(key);
    if (found == records_.end() || (only != nullptr && found->second.record != *only)) return false;
    records_.erase(found);
    return true;
  }

  Catalog& catalog() override { return catalog_; }

  absl::StatusOr<std::vector<PlanKey>> Mismatches(int count) override {
    std::set<PlanKey> plans;
    const std::lock_guard lock(mutex_);
    for (const auto& [key, held] : records_) {
      if (key.kind == Kind::kPlan) plans.emplace(key.tenant, key.id);
    }
    return catalog_.Mismatches(std::move(plans), count);
  }

  absl::Status Sweep(int64_t now_s) override {
    const std::lock_guard lock(mutex_);
    std::erase_if(records_, [&](const auto& entry) { return entry.second.label.Expired(now_s); });
    std::set<std::pair<std::string, std::string>> needed;
    for (const auto& [key, held] : records_) needed.emplace(key.tenant, held.label.network_id);
    std::erase_if(records_, [&](const auto& entry) {
      const Key& key = entry.first;
      return key.kind == Kind::kNetwork && !needed.contains({key.tenant, key.id});
    });
    return absl::OkStatus();
  }

  absl::StatusOr<std::vector<std::string>> Tenants() override {
    const std::lock_guard lock(mutex_);
    std::set<std::string> names;
    for (const auto& [key, held] : records_) names.insert(key.tenant);
    return std::vector(names.begin(), names.end());
  }

  absl::StatusOr<Usage> Measure(const std::string& tenant, int64_t now_s) override {
    const std::lock_guard lock(mutex_);
    Usage usage;
    std::set<std::string> networks;
    for (const auto& [key, held] : records_) {
      if (key.tenant != tenant || key.kind == Kind::kNetwork || key.kind == Kind::kName ||
          key.kind == Kind::kMark || held.label.Expired(now_s)) {
        continue;
      }
      usage.bytes += std::ssize(held.record);
      usage.graphs += key.kind == Kind::kGraph ? 1 : 0;
      if (!held.label.network_id.empty()) networks.insert(held.label.network_id);
    }
    for (const std::string& id : networks)
      usage.bytes += std::ssize(records_.at({tenant, Kind::kNetwork, id}).record);
    return usage;
  }

  absl::StatusOr<ClockReading> Ping() override { return ClockReading{NowUs()}; }

 private:
  struct Held {
    Label label;
    std::string record;
  };
  struct Before {
    bool operator()(const Key& a, const Key& b) const {
      return std::tie(a.tenant, a.kind, a.id) < std::tie(b.tenant, b.kind, b.id);
    }
  };

  std::optional<std::string> Read(const Key& key, size_t max_bytes) {
    const std::lock_guard lock(mutex_);
    const auto found = records_.find(key);
    if (found == records_.end()) return std::nullopt;
    return found->second.record.substr(0, max_bytes);
  }

  std::mutex mutex_;
  std::map<Key, Held, Before> records_;
  MemoryCatalog catalog_;
};

}  // namespace

std::unique_ptr<Archive> MakeMemoryArchive() { return std::make_unique<MemoryArchive>(); }

}  // namespace linecover
