#pragma once

#include <compare>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/plan_entry.h"

namespace linecover {

// An entry for each plan of every tenant, which makes it the index of plans and the queue of jobs.
// Unlike a record, an entry changes. It fails, lasts and can be shared as an Archive does.
class Catalog {
 public:
  // An entry's place in a list.
  struct Position {
    int64_t create_us = std::numeric_limits<int64_t>::max();
    std::string id = {};
    friend auto operator<=>(const Position&, const Position&) = default;
  };
  struct Query {
    std::string tenant = {};
    std::vector<std::string> terms = {};  // An entry must have them all: see TermsOf.
    int64_t from_us = 0;
    Position before = {};
    int count = 0;
  };
  // One tenant's jobs that are not done.
  struct Line {
    std::string tenant;
    int waiting = 0;
    int running = 0;
    int64_t oldest_us = 0;      // When the first that waits was made.
    int64_t last_start_us = 0;  // Of any of its jobs.
  };
  struct Claim {
    std::string tenant;
    int64_t most_bytes = 0;
    int64_t lease_end_us = 0;
    std::string version;
  };

  virtual ~Catalog() = default;

  // It may have expired.
  virtual absl::StatusOr<std::optional<PlanEntry>> Get(const std::string& tenant,
                                                       const std::string& id) = 0;
  // Stores `entry` if the present one has `old_version`, or if that is empty and there is none.
  virtual absl::StatusOr<bool> Swap(const PlanEntry& entry, const std::string& old_version) = 0;
  // Removes `entry` unless it has changed.
  virtual absl::StatusOr<bool> Erase(const PlanEntry& entry) = 0;
  // Those that have not expired, the newest first.
  virtual absl::StatusOr<std::vector<PlanEntry>> List(const Query& query, int64_t now_us) = 0;

  // Of each tenant that has such jobs. A job waits unless it has a lease.
  virtual absl::StatusOr<std::vector<Line>> Lines(int64_t now_us) = 0;
  // Gives the first waiting job that fits the claim its lease's end and its version. No two who
  // ask at once get the same.
  virtual absl::StatusOr<std::optional<PlanEntry>> Take(const Claim& claim, int64_t now_us) = 0;

  // Removes what has expired.
  virtual absl::Status Sweep(int64_t now_us) = 0;
};

}  // namespace linecover
