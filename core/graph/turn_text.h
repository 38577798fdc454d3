#pragma once

// Barriers and turn restrictions as the cells of an edge list. docs/formats.md has the format.

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/graph/network.h"

namespace linecover {

inline constexpr std::array<const char*, 2> kBarrierColumns = {"source_barrier", "target_barrier"};

struct TurnColumn {
  const char* name;
  Robots robots;
};
inline constexpr std::array<TurnColumn, 3> kTurnColumns = {
    {{"no_turns", Robots::kAll},
     {"no_turns_coverage", Robots::kCoverage},
     {"no_turns_transport", Robots::kTransport}}};

// "all", "coverage", "transport" or "".
const char* BarrierText(Robots robots);

// The restrictions for exactly these robots that start with an edge.
std::string TurnsText(const Network& network, EdgeId edge, Robots robots);

// For each restriction in such a text, the ids of its vertex and its further edges. Nothing if an
// escape is broken.
std::optional<std::vector<std::vector<std::string>>> SplitTurnsText(std::string_view text);

}  // namespace linecover
