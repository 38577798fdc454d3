#pragma once

// Files on the server's own disk. A full disk is RESOURCE_EXHAUSTED, a missing file NOT_FOUND, and
// any other failure UNAVAILABLE; each names the path.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"

namespace linecover {

// An open file, closed on destruction.
class Descriptor {
 public:
  static absl::StatusOr<Descriptor> Open(const std::string& path, int flags);

  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  ~Descriptor();

  int number() const { return number_; }

 private:
  explicit Descriptor(int number) : number_(number) {}

  int number_;
};

// The status for `errno` after a failure to `verb` the file at `path`.
absl::Status FileError(const char* verb, const std::string& path);

// The first `max_bytes` of a file.
absl::StatusOr<std::string> ReadFile(const std::string& path, size_t max_bytes = SIZE_MAX);

// The names in a directory, in no order, but for those that start with a dot.
absl::StatusOr<std::vector<std::string>> ListDirectory(const std::string& path);

// Makes the entries of a directory last through a loss of power.
absl::Status SyncDirectory(const std::string& path);

// Gives `path` its new content whole or not at all, and durably. `draft` is a new path on the same
// file system, which is left behind only if the process dies.
absl::Status ReplaceFile(const std::string& path, const std::string& draft, std::string_view bytes);

}  // namespace linecover
