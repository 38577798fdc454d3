#pragma once

// The bytes of one stored record, which are the same in every archive. In format version 1:
//
//   the label:    "LCVR" | version, 4 bytes | expiry, 8 | network id, 34 | edges, points and
//                 steps, 8 each | the first 16 bytes of the SHA-256 of all that
//   the content:  the SHA-256 of the rest | a Zstandard frame
//
// Numbers are little-endian. Both checks also cover the record's kind and id, so a record that
// lies under the wrong name is found out.

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace linecover {

enum class Kind {
  kNetwork,  // Vertices and edges. It lasts as long as a graph or a plan refers to it.
  kGraph,    // The description of a network that callers can plan on.
  kName,     // The id of a graph.
  kPlan,
  kJob,         // The request of a plan that is not done.
  kCheckpoint,  // The best plan of a job so far.
  kMark,        // Random bytes that change when something else has.
};

inline constexpr std::array kKinds = {Kind::kNetwork, Kind::kGraph,      Kind::kName, Kind::kPlan,
                                      Kind::kJob,     Kind::kCheckpoint, Kind::kMark};

// Such as "graph". Archives store these words.
const char* NameOf(Kind kind);

// How large a graph or a plan is.
struct Extent {
  int64_t edges = 0;   // Of its network.
  int64_t points = 0;  // Between the ends of those.
  int64_t steps = 0;   // A re-plan's robots count as some more.
};

// What can be known of a record without opening it.
struct Label {
  Kind kind = Kind::kGraph;
  std::string id;          // Letters, digits, '.', '_' and '-', and never a leading '.'.
  std::string network_id;  // The network that it keeps alive, if any.
  int64_t expire_s = 0;    // Since 1970; zero for never.
  Extent extent = {};

  bool Expired(int64_t now_s) const { return expire_s != 0 && expire_s <= now_s; }
};

inline constexpr size_t kLabelBytes = 90;
// With the content's check, so that two records with one head are the same.
inline constexpr size_t kHeadBytes = kLabelBytes + 32;

struct Opened {
  Label label;
  std::string content;
};

absl::StatusOr<std::string> Seal(const Label& label, std::string_view content);

// DATA_LOSS if `record` is damaged, and FAILED_PRECONDITION if a later release wrote it.
absl::StatusOr<Opened> Unseal(Kind kind, const std::string& id, std::string_view record);
// The same, from the first kLabelBytes alone.
absl::StatusOr<Label> ReadLabel(Kind kind, const std::string& id, std::string_view record);

// What stands where a label has its network's id, even if the label is damaged.
std::string NetworkNamedIn(std::string_view record);

// The FAILED_PRECONDITION of a record that is sound, but that this release cannot read.
absl::Status TooNew(Kind kind, const std::string& id, const std::string& why);
// The DATA_LOSS of a record, with the way to mend it.
absl::Status Damaged(Kind kind, const std::string& id, const std::string& how);

}  // namespace linecover
