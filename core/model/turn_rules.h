#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "core/graph/measures.h"
#include "core/model/ids.h"
#include "core/model/request.h"

namespace linecover {

struct TurnOptions {
  Robots kind = Robots::kCoverage;
  bool obeys_map = true;  // Its restrictions and barriers.
  UTurnRule u_turn_rule = UTurnRule::kAnywhere;
  Duration u_turn = {};
  Duration left = {};
  Duration right = {};
  TrafficSide side = TrafficSide::kRight;
};

// Which turns one kind of robot may make, and what they take. By default all are free.
class TurnRules {
 public:
  TurnRules() = default;
  // `network` must outlive it. `access` tells how the robot may use each edge.
  TurnRules(const Network& network, const TurnOptions& options,
            absl::FunctionRef<Access(EdgeId)> access);

  bool forbids_any() const { return !restrictions_.empty() || has_barriers_ || limits_u_turns(); }
  bool takes_time() const { return options_.u_turn > Duration() || weighs_sides(); }
  bool limits_u_turns() const { return options_.u_turn_rule != UTurnRule::kAnywhere; }
  // Whether nothing is forbidden, and only turning back takes time: at most u_turn().
  bool only_u_turns_matter() const { return !forbids_any() && !weighs_sides(); }
  Duration u_turn() const { return options_.u_turn; }
  // Whether a turn can be forbidden or take time where the map has no rule.
  bool apply_everywhere() const { return limits_u_turns() || takes_time(); }

  bool IsBarrier(VertexIndex vertex) const {
    return has_barriers_ && Includes(network_->barrier(vertex.value()), options_.kind);
  }
  // By the barriers and the rule for U-turns.
  bool Allows(Leg last, Leg next) const;
  // Nothing if either is no edge.
  Duration Penalty(Leg last, Leg next) const;

  // Those that this robot has to obey: all, and those that end with an edge.
  std::span<const TurnRestriction* const> restrictions() const { return restrictions_; }
  std::span<const TurnRestriction* const> EndingWith(EdgeIndex edge) const;
  // A leg as restrictions name it.
  Pass NameOf(Leg leg) const;
  // On how many of the legs that a robot has just made its next turn can depend.
  size_t memory() const { return memory_; }

 private:
  // Among the edges that are open to the robot. Each count stops at three.
  struct Meeting {
    uint8_t ends = 0;
    uint8_t exits = 0;
  };

  bool weighs_sides() const { return options_.left + options_.right > Duration(); }
  const Meeting& After(Leg leg) const { return meetings_[network_->head(leg.pass())]; }

  const Network* network_ = nullptr;
  TurnOptions options_;
  bool has_barriers_ = false;
  size_t memory_ = 1;
  std::vector<const TurnRestriction*> restrictions_;
  absl::flat_hash_map<EdgeIndex, std::vector<const TurnRestriction*>> by_last_edge_;
  std::vector<Meeting> meetings_;  // For each vertex, if any option needs them.
};

}  // namespace linecover
