#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/record.h"

namespace linecover {

// Where sealed records last. Each change is whole or absent, and durable once it returns. Threads
// and processes can share one. An outage is UNAVAILABLE, and a full disk RESOURCE_EXHAUSTED.
class Archive {
 public:
  struct Entry {
    std::string id;
    std::string record;
  };

  virtual ~Archive() = default;

  // Adds or replaces a record, and also the network that its label names, if `network` is not null.
  // Returns false, having stored nothing, if that network is neither given nor there.
  virtual absl::StatusOr<bool> Put(const Label& label, const std::string& record,
                                   const std::string* network) = 0;
  virtual absl::StatusOr<std::optional<std::string>> Get(Kind kind, const std::string& id) = 0;

  // The next three are not for networks.

  // The first kLabelBytes of a record.
  virtual absl::StatusOr<std::optional<std::string>> Peek(Kind kind, const std::string& id) = 0;
  // Up to `count` records whose ids come after `after`, in the order of their ids.
  virtual absl::StatusOr<std::vector<Entry>> List(Kind kind, const std::string& after,
                                                  int count) = 0;
  // False if there was no such record.
  virtual absl::StatusOr<bool> Delete(Kind kind, const std::string& id) = 0;

  // Removes the records that have expired by `now_s`, then the networks that nothing refers to.
  virtual absl::Status Sweep(int64_t now_s) = 0;
  // OK if the archive can be reached.
  virtual absl::Status Ping() = 0;
};

// `location` is a directory, a postgresql:// URL or ":memory:". No error repeats a password.
absl::StatusOr<std::unique_ptr<Archive>> OpenArchive(const std::string& location);

absl::StatusOr<std::unique_ptr<Archive>> OpenDirectoryArchive(const std::string& path);
absl::StatusOr<std::unique_ptr<Archive>> OpenPostgresArchive(const std::string& url);
// Lasts only as long as its process.
std::unique_ptr<Archive> MakeMemoryArchive();

}  // namespace linecover
