#include "core/model/turn_memory.h"

namespace linecover {

TurnMemory::TurnMemory(const TurnRules& rules) : rules_(rules) {
  // One pass of every restriction at a time, so that shorter states come first.
  std::vector<std::pair<const TurnRestriction*, int>> open;
  for (const TurnRestriction* restriction : rules.restrictions())
    open.emplace_back(restriction, kBlank);
  for (size_t depth = 0; !open.empty(); ++depth) {
    for (auto& [restriction, state] : open) {
      const int symbol = NumberOf(restriction->passes[depth]);
      const auto [child, is_new] = children_.try_emplace({state, symbol}, states_.size());
      if (is_new) states_.push_back({state, symbol});
      state = child->second;
      if (depth + 1 == restriction->passes.size()) states_[state].forbidden = true;
    }
    std::erase_if(open, [&](const auto& each) { return depth + 1 == each.first->passes.size(); });
  }
  for (State& state : states_) {
    if (state.parent == kBlank) continue;
    state.fallback = Follow(states_[state.parent].fallback, state.symbol);
    state.forbidden = state.forbidden || states_[state.fallback].forbidden;
  }
}

int TurnMemory::Follow(int state, int symbol) const {
  for (;; state = states_[state].fallback) {
    if (const auto child = children_.find({state, symbol}); child != children_.end())
      return child->second;
    if (state == kBlank) return kBlank;
  }
}

std::optional<int> TurnMemory::Next(int state, Leg leg) const {
  if (children_.empty()) return kBlank;
  const int next = Follow(state, NumberOf(rules_.NameOf(leg)));
  if (states_[next].forbidden) return std::nullopt;
  return next;
}

}  // namespace linecover
