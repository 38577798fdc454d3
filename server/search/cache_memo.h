#pragma once

#include <memory>
#include <string>
#include <utility>

#include "core/base/memo.h"
#include "server/store/cache.h"

namespace linecover {

// What the planner works out on one network, in a cache's spare room.
class CacheMemo final : public Memo {
 public:
  CacheMemo(Cache& cache, const std::string& network_key)
      : cache_(cache), prefix_("memo/" + network_key + "/") {}

  std::shared_ptr<const void> Find(const std::string& key) override {
    return cache_.Find(prefix_ + key);
  }
  void Keep(const std::string& key, std::shared_ptr<const void> value, size_t bytes) override {
    cache_.PutSpare(prefix_ + key, {std::move(value), bytes});
  }

 private:
  Cache& cache_;
  const std::string prefix_;
};

}  // namespace linecover
