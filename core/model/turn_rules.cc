#include "core/model/turn_rules.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/graph/heading.h"

namespace linecover {
namespace {

// More is turning back, on whichever side the map draws the other carriageway.
constexpr double kMostTurnDegrees = 170;

}  // namespace

TurnRules::TurnRules(const Network& network, const TurnOptions& options,
                     absl::FunctionRef<Access(EdgeId)> access)
    : network_(&network), options_(options) {
  for (const TurnRestriction& restriction : network.restrictions()) {
    if (!options.obeys_map || !Includes(restriction.robots, options.kind)) continue;
    restrictions_.push_back(&restriction);
    by_last_edge_[EdgeIndex(restriction.passes.back().edge)].push_back(&restriction);
    memory_ = std::max(memory_, restriction.passes.size() - 1);
  }
  if (options.obeys_map && network.has_barriers()) {
    for (VertexId id = 0; id < network.vertex_count() && !has_barriers_; ++id) {
      has_barriers_ = Includes(network.barrier(id), options.kind);
    }
  }
  if (options.u_turn_rule == UTurnRule::kAnywhere && !weighs_sides()) return;
  meetings_.resize(network.vertex_count());
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    if (access(id) == Access::kClosed) continue;
    for (const bool backward : {false, true}) {
      Meeting& meeting = meetings_[network.tail({id, backward})];
      if (meeting.ends < 3) ++meeting.ends;
      if (meeting.exits < 3 && linecover::Allows(access(id), backward)) ++meeting.exits;
    }
  }
}

bool TurnRules::Allows(Leg last, Leg next) const {
  if (network_ == nullptr || last.edge == kNone || next.edge == kNone) return true;
  const bool turns_back = next == last.Reversed();
  if (IsBarrier(VertexIndex(network_->head(last.pass())))) return turns_back;
  if (!turns_back || options_.u_turn_rule == UTurnRule::kAnywhere) return true;
  return After(last).exits <= 1 ||
         (options_.u_turn_rule == UTurnRule::kJunctions && After(last).ends > 2);
}

Duration TurnRules::Penalty(Leg last, Leg next) const {
  if (last.edge == kNone || next.edge == kNone) return {};
  const Duration across = options_.side == TrafficSide::kRight ? options_.left : options_.right;
  if (next == last.Reversed()) return std::max(options_.u_turn, across);
  if (!weighs_sides() || After(last).ends <= 2) return {};
  const std::optional<double> behind = HeadingOf(*network_, last.Reversed().pass());
  const std::optional<double> ahead = HeadingOf(*network_, next.pass());
  if (!behind || !ahead) return {};
  const double turn = TurnAngle(*behind, *ahead);
  if (std::abs(turn) < kLeastTurnDegrees) return {};
  if (std::abs(turn) > kMostTurnDegrees) return across;
  return turn > 0 ? options_.right : options_.left;
}

std::span<const TurnRestriction* const> TurnRules::EndingWith(EdgeIndex edge) const {
  const auto found = by_last_edge_.find(edge);
  if (found == by_last_edge_.end()) return {};
  return found->second;
}

Pass TurnRules::NameOf(Leg leg) const {
  const Edge& edge = network_->edge(leg.edge.value());
  return {leg.edge.value(), leg.backward && edge.source != edge.target};
}

}  // namespace linecover
