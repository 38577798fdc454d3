#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/model/turn_rules.h"

namespace linecover {

// How far a robot has gone into any turn restriction, however many edges they have: the automaton
// of Aho and Corasick. A state is the longest end of its walk with which a restriction begins.
class TurnMemory {
 public:
  static constexpr int kBlank = 0;

  // `rules` must outlive it.
  explicit TurnMemory(const TurnRules& rules);

  // Nothing if the leg would complete a restriction.
  std::optional<int> Next(int state, Leg leg) const;

 private:
  struct State {
    int parent = kBlank;
    int symbol = 0;
    int fallback = kBlank;  // The next shorter end.
    bool forbidden = false;
  };

  int Follow(int state, int symbol) const;

  const TurnRules& rules_;
  std::vector<State> states_ = {State()};
  absl::flat_hash_map<std::pair<int, int>, int> children_;
};

}  // namespace linecover
