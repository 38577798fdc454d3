#pragma once

#include <cstddef>
#include <cstdint>
#include <future>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"

namespace linecover {

// Immutable values of any type, within one budget of bytes: those used longest ago go first. A
// value that has been dropped, or never fitted, is still found for as long as someone holds it, so
// there is never a second copy. Safe to share between threads.
class Cache {
 public:
  using Value = std::shared_ptr<const void>;
  struct Item {
    Value value;
    size_t bytes = 0;
  };
  struct Usage {
    size_t bytes = 0;
    size_t budget_bytes = 0;
    uint64_t evictions = 0;
  };

  explicit Cache(size_t budget_bytes) : budget_bytes_(budget_bytes) {}

  // The value of `key`, from `load` if need be. Those who ask while it loads share the one result,
  // and an error is not kept.
  absl::StatusOr<Value> Get(const std::string& key, absl::FunctionRef<absl::StatusOr<Item>()> load);
  // Null if there is none.
  Value Find(const std::string& key);
  // Returns the value that `key` now has: its old one, if it had one.
  Value Put(const std::string& key, const Item& item);
  // Keeps a value that can be worked out again, in room that no other needs. Such values go first,
  // and that counts as no eviction.
  void PutSpare(const std::string& key, const Item& item);
  // Forgets every value whose key starts so.
  void Erase(const std::string& prefix);
  // Drops the value of `key` as if for room.
  void Evict(const std::string& key);
  // Whether the value of `key` is within the budget.
  bool Counts(const std::string& key) const;

  Usage usage() const;

 private:
  struct Entry {
    std::string key;
    Item item;
    bool spare = false;
  };
  using Entries = std::list<Entry>;
  struct Dropped {
    std::weak_ptr<const void> value;
    size_t bytes = 0;
  };

  // These need the lock. What they evict goes to `spent`, to be freed once it is released.
  Value Use(const std::string& key, Entries& spent);
  void Admit(const std::string& key, const Item& item, Entries& spent);
  void Trim(Entries& spent);
  void Drop(Entries::iterator entry, Entries& spent);

  const size_t budget_bytes_;
  mutable std::mutex mutex_;
  Entries entries_;  // The most recently used is first.
  std::map<std::string, Entries::iterator> index_;
  std::map<std::string, Dropped> dropped_;
  std::map<std::string, std::shared_future<absl::StatusOr<Value>>> loading_;
  size_t bytes_ = 0;
  size_t spare_bytes_ = 0;  // Of those.
  uint64_t evictions_ = 0;
};

}  // namespace linecover
