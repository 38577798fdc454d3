#pragma once

#include <cstddef>
#include <memory>
#include <string>

namespace linecover {

// Keeps the results of costly steps from one call to the next, and may forget any of them. A key
// names all that its result depends on, so a plan is the same with a memo as without. Its functions
// are called from many threads.
class Memo {
 public:
  virtual ~Memo() = default;

  // Null if there is none.
  virtual std::shared_ptr<const void> Find(const std::string& key) = 0;
  // `value` never changes, and holds about `bytes`.
  virtual void Keep(const std::string& key, std::shared_ptr<const void> value, size_t bytes) = 0;
};

}  // namespace linecover
