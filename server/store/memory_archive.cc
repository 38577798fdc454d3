#include <map>
#include <mutex>
#include <set>
#include <utility>

#include "server/store/archive.h"

namespace linecover {
namespace {

class MemoryArchive final : public Archive {
 public:
  absl::StatusOr<bool> Put(const Label& label, const std::string& record,
                           const std::string* network) override {
    const std::lock_guard lock(mutex_);
    const Key network_key = {Kind::kNetwork, label.network_id};
    if (network != nullptr) records_[network_key] = {{}, *network};
    if (!label.network_id.empty() && !records_.contains(network_key)) return false;
    records_[{label.kind, label.id}] = {label, record};
    return true;
  }

  absl::StatusOr<std::optional<std::string>> Get(Kind kind, const std::string& id) override {
    return Read(kind, id, std::string::npos);
  }

  absl::StatusOr<std::optional<std::string>> Peek(Kind kind, const std::string& id) override {
    return Read(kind, id, kLabelBytes);
  }

  absl::StatusOr<std::vector<Entry>> List(Kind kind, const std::string& after, int count) override {
    const std::lock_guard lock(mutex_);
    std::vector<Entry> page;
    for (auto it = records_.upper_bound({kind, after});
         it != records_.end() && it->first.first == kind && std::ssize(page) < count; ++it) {
      page.push_back({it->first.second, it->second.record});
    }
    return page;
  }

  absl::StatusOr<bool> Delete(Kind kind, const std::string& id) override {
    const std::lock_guard lock(mutex_);
    return records_.erase({kind, id}) > 0;
  }

  absl::Status Sweep(int64_t now_s) override {
    const std::lock_guard lock(mutex_);
    std::erase_if(records_, [&](const auto& entry) { return entry.second.label.Expired(now_s); });
    std::set<std::string> needed;
    for (const auto& [key, held] : records_) needed.insert(held.label.network_id);
    std::erase_if(records_, [&](const auto& entry) {
      return entry.first.first == Kind::kNetwork && !needed.contains(entry.first.second);
    });
    return absl::OkStatus();
  }

  absl::Status Ping() override { return absl::OkStatus(); }

 private:
  using Key = std::pair<Kind, std::string>;
  struct Held {
    Label label;
    std::string record;
  };

  std::optional<std::string> Read(Kind kind, const std::string& id, size_t max_bytes) {
    const std::lock_guard lock(mutex_);
    const auto found = records_.find({kind, id});
    if (found == records_.end()) return std::nullopt;
    return found->second.record.substr(0, max_bytes);
  }

  std::mutex mutex_;
  std::map<Key, Held> records_;
};

}  // namespace

std::unique_ptr<Archive> MakeMemoryArchive() { return std::make_unique<MemoryArchive>(); }

}  // namespace linecover
