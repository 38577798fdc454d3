#pragma once

// What a network's edge list and its GeoJSON write alike.

#include <functional>
#include <string>
#include <vector>

#include "core/graph/network.h"

namespace linecover {

struct TextColumn {
  const char* name;
  std::function<std::string(EdgeId)> cell;  // Empty where there is nothing to say.
};

// Street names, rules, barriers, turn restrictions and the credit. `network` must outlive them.
std::vector<TextColumn> TextColumnsOf(const Network& network);

// Whether transport robots may use an edge otherwise than coverage robots.
inline bool HasOwnTransport(const Edge& edge) {
  return edge.transport != (edge.oneway ? Access::kForward : Access::kBoth);
}
const char* AccessText(Access access);

}  // namespace linecover
