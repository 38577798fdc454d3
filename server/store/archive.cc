#include "server/store/archive.h"

#include "absl/strings/match.h"

namespace linecover {

absl::StatusOr<std::unique_ptr<Archive>> OpenArchive(const std::string& location) {
  if (location == ":memory:") return MakeMemoryArchive();
  if (location.starts_with("postgresql://") || location.starts_with("postgres://")) {
    return OpenPostgresArchive(location);
  }
  // A mistyped URL must not become a directory, least of all one that is named after a password.
  const std::string first_part = location.substr(0, location.find('/'));
  if (location.empty() || absl::StrContains(location, "://") ||
      first_part.find_first_of(":=") != std::string::npos) {
    return absl::InvalidArgumentError(
        "--store must be a directory, a URL that starts with postgresql://, or :memory:");
  }
  return OpenDirectoryArchive(location);
}

}  // namespace linecover
