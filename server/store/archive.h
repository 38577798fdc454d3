#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/catalog.h"
#include "server/store/clock.h"
#include "server/store/record.h"

namespace linecover {

// Where sealed records last. Each change is whole or absent, and durable once it returns. Threads
// and processes can share one. An outage is UNAVAILABLE, and a full disk RESOURCE_EXHAUSTED.
//
// Tenants share no record, not even a network. The default tenant's name is empty, and its records
// lie where a release that knows no tenants looks for them.
class Archive {
 public:
  struct Key {
    std::string tenant;
    Kind kind = Kind::kGraph;
    std::string id;
  };
  struct Record {
    std::string id;
    std::string bytes;
  };
  // What a tenant has that has not expired, with the networks that it refers to.
  struct Usage {
    int64_t bytes = 0;
    int64_t graphs = 0;
  };
  // Whether a record is to be put if there is one of its id, or if there is none.
  enum class When { kAlways, kAbsent, kPresent };
  enum class Outcome { kStored, kNotNow, kNoNetwork };

  virtual ~Archive() = default;

  // Puts a record, and also the network that its label names, if `network` is not null. It is not
  // stored if that network is neither given nor there.
  virtual absl::StatusOr<Outcome> Put(const std::string& tenant, const Label& label,
                                      const std::string& record, const std::string* network,
                                      When when) = 0;
  virtual absl::StatusOr<std::optional<std::string>> Get(const Key& key) = 0;

  // The next three are not for networks.

  // The first kHeadBytes of a record.
  virtual absl::StatusOr<std::optional<std::string>> Peek(const Key& key) = 0;
  // Up to `count` records of its tenant and kind that come after `after`, in the order of their
  // ids.
  virtual absl::StatusOr<std::vector<Record>> List(const Key& after, int count) = 0;
  // False if there was no such record, or if `only` is not null and the record is another.
  virtual absl::StatusOr<bool> Delete(const Key& key, const std::string* only) = 0;

  virtual Catalog& catalog() = 0;
  // Up to `count` plans that have a record but no entry, or whose entry lacks its record.
  virtual absl::StatusOr<std::vector<PlanKey>> Mismatches(int count) = 0;

  // All that have records, and perhaps more.
  virtual absl::StatusOr<std::vector<std::string>> Tenants() = 0;
  virtual absl::StatusOr<Usage> Measure(const std::string& tenant, int64_t now_s) = 0;

  // Removes the records that have expired by `now_s`, then the networks that nothing refers to.
  virtual absl::Status Sweep(int64_t now_s) = 0;
  // The time by its own clock, if the archive can be reached and written to.
  virtual absl::StatusOr<ClockReading> Ping() = 0;
};

// `location` is a directory, a postgresql:// URL or ":memory:". No error repeats a password.
absl::StatusOr<std::unique_ptr<Archive>> OpenArchive(const std::string& location);

absl::StatusOr<std::unique_ptr<Archive>> OpenDirectoryArchive(const std::string& path);
absl::StatusOr<std::unique_ptr<Archive>> OpenPostgresArchive(const std::string& url);
// Lasts only as long as its process.
std::unique_ptr<Archive> MakeMemoryArchive();

}  // namespace linecover
