#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/store/disk.h"

namespace linecover {

// A file of items that several processes append to, and each follows. For one thread at a time.
//
// Its first line is random, and tells it from the file that it replaced. Each further one is an
// item in base 64, a space and the start of its SHA-256. A line that fails that check is skipped.
class CatalogFile {
 public:
  // `folder` must exist.
  explicit CatalogFile(std::string folder) : folder_(std::move(folder)) {}

  // Shuts all others out for as long as the result lasts, and gives `apply` the items that are new.
  // If those are all that the file has, it calls `reset` first.
  absl::StatusOr<Descriptor> Follow(absl::FunctionRef<void()> reset,
                                    absl::FunctionRef<void(const std::string&)> apply);

  // One of these two may come after each Follow. Both are durable, and show in the next Follow.
  absl::Status Append(const std::string& item);
  absl::Status Rewrite(const std::vector<std::string>& items);

  // How many have been followed.
  size_t count() const { return count_; }

 private:
  std::string Path() const { return folder_ + "/journal"; }

  const std::string folder_;
  std::string first_line_;
  size_t offset_ = 0;
  size_t count_ = 0;
  bool torn_ = false;  // Whether the file ends within a line.
};

}  // namespace linecover
