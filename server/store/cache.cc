#include "server/store/cache.h"

#include <iterator>
#include <utility>

#include "server/guarded.h"

namespace linecover {

absl::StatusOr<Cache::Value> Cache::Get(const std::string& key,
                                        absl::FunctionRef<absl::StatusOr<Item>()> load) {
  Entries spent;
  std::unique_lock lock(mutex_);
  if (Value value = Use(key, spent)) return value;
  if (const auto other = loading_.find(key); other != loading_.end()) {
    const std::shared_future<absl::StatusOr<Value>> result = other->second;
    lock.unlock();
    return result.get();
  }
  std::promise<absl::StatusOr<Value>> promise;
  loading_[key] = promise.get_future();
  lock.unlock();
  absl::StatusOr<Value> result = Guarded([&]() -> absl::StatusOr<Value> {
    const absl::StatusOr<Item> item = load();
    if (!item.ok()) return item.status();
    return Put(key, *item);
  });
  promise.set_value(result);
  lock.lock();
  loading_.erase(key);
  return result;
}

Cache::Value Cache::Find(const std::string& key) {
  Entries spent;
  const std::lock_guard lock(mutex_);
  return Use(key, spent);
}

Cache::Value Cache::Put(const std::string& key, const Item& item) {
  Entries spent;
  const std::lock_guard lock(mutex_);
  if (Value old = Use(key, spent)) return old;
  Admit(key, item, spent);
  return item.value;
}

void Cache::PutSpare(const std::string& key, const Item& item) {
  Entries spent;
  const std::lock_guard lock(mutex_);
  if (index_.contains(key) || bytes_ - spare_bytes_ + item.bytes > budget_bytes_) return;
  entries_.push_front({key, item, true});
  index_[key] = entries_.begin();
  bytes_ += item.bytes;
  spare_bytes_ += item.bytes;
  Trim(spent);
}

void Cache::Erase(const std::string& prefix) {
  Entries spent;
  const std::lock_guard lock(mutex_);
  for (auto next = dropped_.lower_bound(prefix);
       next != dropped_.end() && next->first.starts_with(prefix);)
    next = dropped_.erase(next);
  for (auto next = index_.lower_bound(prefix);
       next != index_.end() && next->first.starts_with(prefix); next = index_.erase(next)) {
    bytes_ -= next->second->item.bytes;
    if (next->second->spare) spare_bytes_ -= next->second->item.bytes;
    spent.splice(spent.end(), entries_, next->second);
  }
}

void Cache::Evict(const std::string& key) {
  Entries spent;
  const std::lock_guard lock(mutex_);
  if (const auto found = index_.find(key); found != index_.end()) Drop(found->second, spent);
}

bool Cache::Counts(const std::string& key) const {
  const std::lock_guard lock(mutex_);
  return index_.contains(key);
}

Cache::Usage Cache::usage() const {
  const std::lock_guard lock(mutex_);
  return {bytes_, budget_bytes_, evictions_};
}

Cache::Value Cache::Use(const std::string& key, Entries& spent) {
  if (const auto found = index_.find(key); found != index_.end()) {
    entries_.splice(entries_.begin(), entries_, found->second);
    return found->second->item.value;
  }
  const auto dropped = dropped_.extract(key);
  Value value = dropped ? dropped.mapped().value.lock() : nullptr;
  if (value != nullptr) Admit(key, {value, dropped.mapped().bytes}, spent);
  return value;
}

void Cache::Admit(const std::string& key, const Item& item, Entries& spent) {
  std::erase_if(dropped_, [](const auto& entry) { return entry.second.value.expired(); });
  if (item.bytes > budget_bytes_) {
    dropped_[key] = {item.value, item.bytes};
    return;
  }
  entries_.push_front({key, item});
  index_[key] = entries_.begin();
  bytes_ += item.bytes;
  Trim(spent);
}

void Cache::Trim(Entries& spent) {
  for (auto after = entries_.end(); bytes_ > budget_bytes_ && spare_bytes_ > 0;) {
    if (std::prev(after)->spare) {
      Drop(std::prev(after), spent);
    } else {
      --after;
    }
  }
  while (bytes_ > budget_bytes_) Drop(std::prev(entries_.end()), spent);
}

void Cache::Drop(Entries::iterator entry, Entries& spent) {
  if (entry->spare) {
    spare_bytes_ -= entry->item.bytes;
  } else {
    dropped_[entry->key] = {entry->item.value, entry->item.bytes};
    ++evictions_;
  }
  bytes_ -= entry->item.bytes;
  index_.erase(entry->key);
  spent.splice(spent.end(), entries_, entry);
}

}  // namespace linecover
