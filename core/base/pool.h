#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace linecover {

// Lends objects that are costly to make to one job at a time, so that there are never more of them
// than jobs running at once. Thread-safe. It must outlive its leases.
template <typename T>
class Pool {
 public:
  using Lease = std::unique_ptr<T, std::function<void(T*)>>;

  explicit Pool(std::function<std::unique_ptr<T>()> make) : make_(std::move(make)) {}
  // A copy starts empty.
  Pool(const Pool& other) : make_(other.make_) {}
  Pool& operator=(const Pool&) = delete;

  Lease Borrow() const {
    std::unique_ptr<T> item;
    if (const std::lock_guard lock(mutex_); !idle_.empty()) {
      item = std::move(idle_.back());
      idle_.pop_back();
    }
    if (!item) item = make_();
    return Lease(item.release(), [this](T* returned) {
      const std::lock_guard lock(mutex_);
      idle_.emplace_back(returned);
    });
  }

 private:
  std::function<std::unique_ptr<T>()> make_;
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<T>> idle_;
};

}  // namespace linecover
