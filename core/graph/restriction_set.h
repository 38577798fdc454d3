#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/graph/network.h"

namespace linecover {

inline constexpr size_t kMaxRestrictionEdges = 256;
// In all restrictions together, once each "only" has become the ways on that it rules out.
inline constexpr size_t kMaxRestrictedPasses = 10'000'000;

// A turn restriction as its reader found it.
struct RestrictionInput {
  std::vector<EdgeId> path;  // One edge after another, up to the turn.
  // Where the first edge is left. May be kNone if the edges lead on from only one of its ends.
  VertexId via = kNone;
  std::vector<EdgeId> next;  // None of these may follow the path,
  bool only = false;         // or else: from its first edge, the path and one of these must.
  Robots robots = Robots::kAll;
};

// Collects a network's restrictions, in one form whatever form they were given in.
class RestrictionSet {
 public:
  // Errors are INVALID_ARGUMENT.
  absl::Status Add(const Network& network, const RestrictionInput& input);
  // Applies no limits. False if it is no walk in the network.
  bool Restore(const Network& network, TurnRestriction restriction);

  absl::StatusOr<std::vector<TurnRestriction>> Finish(const Network& network) &&;

 private:
  // After these passes, nothing but the `allowed` edges.
  struct Mandate {
    TurnRestriction before;
    std::vector<EdgeId> allowed;
  };

  absl::Status Count(size_t passes);
  absl::Status Forbid(const Network& network, TurnRestriction before, EdgeId next);

  std::vector<TurnRestriction> restrictions_;
  std::vector<Mandate> mandates_;
  size_t pass_count_ = 0;
};

}  // namespace linecover
