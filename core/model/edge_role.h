#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/graph/network.h"
#include "core/model/skip.h"

namespace linecover {

// Covering passes of one kind that an edge needs.
struct Duty {
  uint8_t passes = 0;
  Access way = Access::kClosed;  // kBoth if each may go either way.
  Kerb kerb = Kerb::kNone;
  uint16_t window = 0;  // A position in Windows::hours, where 0 is at any time.

  friend auto operator<=>(const Duty&, const Duty&) = default;
};

// What a request makes of one edge.
struct EdgeRole {
  std::array<Duty, 2> duties = {};
  Access robot = Access::kClosed;
  Access transport = Access::kClosed;

  bool required() const { return duties[0].passes + duties[1].passes > 0; }
  void Require(const Duty& first, const Duty& second = {});
  void Release() { duties = {}; }
  // The same role, seen from the edge's other end.
  EdgeRole Reversed() const;
  // Strikes off a pass, if it was needed, and returns its kerb. Without a `kerb`, any will do.
  std::optional<Kerb> Cover(bool backward, Kerb kerb = Kerb::kNone);
  // Strikes off all that a kerb needs. Returns whether that was anything.
  bool Skip(Kerb kerb);
  // How many entries ListSkipped would add: one for each kerb, or one for the whole.
  int side_count() const;
  void ListSkipped(EdgeId edge, SkipReason reason, std::vector<SkippedEdge>& skipped) const;

  friend bool operator==(const EdgeRole&, const EdgeRole&) = default;
};

}  // namespace linecover
