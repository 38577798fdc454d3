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

// A part of the store that has gone is an outage, not an unknown id.
inline absl::Status AsOutage(const absl::Status& status) {
  return absl::IsNotFound(status) ? absl::UnavailableError(status.message()) : status;
}

template <typename T>
absl::StatusOr<T> AsOutage(absl::StatusOr<T> result) {
  if (!result.ok()) return AsOutage(result.status());
  return result;
}

// Waits for a lock on a file, which is made if need be. It holds until the result is closed.
absl::StatusOr<Descriptor> LockFile(const std::string& path, bool alone);

// Up to `max_bytes` of a file, from `offset` on.
absl::StatusOr<std::string> ReadFile(const std::string& path, size_t max_bytes = SIZE_MAX,
                                     size_t offset = 0);

// Durably. After a failure, a part of `bytes` may be there.
absl::Status AppendToFile(const std::string& path, std::string_view bytes);

// The names in a directory, in no order, but for those that start with a dot.
absl::StatusOr<std::vector<std::string>> ListDirectory(const std::string& path);

// Makes the entries of a directory last through a loss of power.
absl::Status SyncDirectory(const std::string& path);

// Gives `path` its new content whole or not at all, and durably. `draft` is a new path on the same
// file system, which is left behind only if the process dies.
absl::Status ReplaceFile(const std::string& path, const std::string& draft, std::string_view bytes);

}  // namespace linecover
