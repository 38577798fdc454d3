#include "core/graph/ways.h"

#include <algorithm>
#include <utility>

namespace linecover {

Ways::Ways(Digraph graph, bool symmetric)
    : forward_(std::move(graph)),
      backward_(symmetric ? Digraph() : forward_.Reversed()),
      symmetric_(symmetric),
      level_(std::ranges::all_of(forward_.arcs(), [](const Arc& arc) {
        return arc.cost == Cost::Level(arc.cost.weight);
      })) {}

Ways::Ways(Frame frame, std::vector<Point> positions, Drift drift, bool weighs_air)
    : symmetric_(drift.calm()),
      level_(weighs_air || drift.calm()),
      frame_(frame),
      positions_(std::move(positions)),
      drift_(drift) {}

void Spread::Start(const Ways& ways, Node node, bool reversed) {
  ways_ = &ways;
  centre_ = node;
  reversed_ = reversed;
  if (!ways.straight()) search_.Start(ways.graph(reversed), node);
}

std::vector<int32_t> Spread::TagsTo(Node other) {
  std::vector<int32_t> tags;
  if (!search_.Reach(other).finite()) return tags;
  for (const Arc* arc = search_.last_arc(other); arc != nullptr;
       arc = search_.last_arc(arc->tail)) {
    if (arc->tag != kNone) tags.push_back(arc->tag);
  }
  std::reverse(tags.begin(), tags.end());
  return tags;
}

std::vector<int32_t> Spread::TagsFrom(Node other) {
  std::vector<int32_t> tags = TagsTo(other);
  std::ranges::reverse(tags);
  for (int32_t& tag : tags) tag ^= ways_->symmetric() ? 1 : 0;
  return tags;
}

}  // namespace linecover
