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

Ways::Ways(Frame frame, std::vector<Point> positions, std::shared_ptr<const Airspace> airspace,
           FlightPace pace, bool weighs_air, Energy range)
    : Ways(frame, positions, pace.drift, weighs_air) {
  airspace_ = std::move(airspace);
  climb_factor_ = pace.climb_factor;
  range_ = range;
  if (!airspace_->band()) return;
  level_ = weighs_air;
  ground_nodes_ = static_cast<int>(positions.size());
  positions_.insert(positions_.end(), positions.begin(), positions.end());
}

Cost Ways::Flight(Node from, Node to) const {
  const Cost least = Beeline(from, to);
  if (from == to || least.energy > range_) return least;
  const FlightPath path = airspace_->Between(
      positions_[from], positions_[to], {from.value() < ground_nodes_, to.value() < ground_nodes_});
  if (path.empty()) return Cost::Infinite();
  const Length air = FlightPace{drift_, climb_factor_}.Of(frame_, path);
  return {Weight(level_ ? air : LengthOfPath(frame_, path)), Energy(air)};
}

void Spread::Start(const Ways& ways, Node node, bool reversed) {
  ways_ = &ways;
  centre_ = node;
  reversed_ = reversed;
  lead_ = 0;
  if (!ways.straight()) search_.Start(ways.graph(reversed), node);
}

Cost Spread::Meet(Node other, Weight weight_limit) {
  // Most nodes that are asked for lie within so many.
  constexpr int kHeadStart = 48;
  if (ways_->straight()) return (*this)(other);
  for (int i = 0; i < kHeadStart && !search_.settled(other); ++i) search_.Next();
  if (search_.settled(other)) return search_.cost(other);
  opposite_.Start(ways_->graph(!reversed_), other);
  Cost best = Cost::Infinite();
  do {
    const bool own = lead_ < 0;
    const Node node = own ? search_.Next() : opposite_.Next();
    if (node == kNone) break;
    lead_ += own ? 1 : -1;
    if (search_.cost(node).finite() && opposite_.cost(node).finite())
      best = std::min(best, search_.cost(node) + opposite_.cost(node));
  } while (search_.frontier().finite() &&
           search_.frontier() + opposite_.frontier() <= std::min(best.weight, weight_limit));
  return best.weight <= weight_limit ? best : Cost::Infinite();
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
