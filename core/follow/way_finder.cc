#include "core/follow/way_finder.h"

#include <algorithm>
#include <queue>
#include <tuple>

#include "absl/container/flat_hash_map.h"

namespace linecover {
namespace {

bool MayFollow(const TurnRules& rules, Leg last, Leg next) {
  if (!rules.forbids_any() || last.edge == kNone || next.edge == kNone) return true;
  return rules.Allows(last, next) &&
         std::ranges::none_of(rules.EndingWith(next.edge), [&](const TurnRestriction* each) {
           return each->passes == std::vector{rules.NameOf(last), rules.NameOf(next)};
         });
}

}  // namespace

void WayFinder::Connect(VertexId from, VertexId to, Leg next, bool driving,
                        std::vector<Step>& steps) const {
  if (from == to) return;
  const Action action = driving ? Action::kDrive : Action::kTravel;
  if ((driving ? job_.transport_travel : job_.travel) == Travel::kStraight)
    return steps.push_back({kNone, from, to, false, action});

  const Network& network = *job_.network;
  const TurnRules& rules = driving ? job_.transport_turns : job_.turns;
  using Entry = std::tuple<int64_t, int, int>;  // A cost, a pass and the one before it.
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  absl::flat_hash_map<int, int> befores;
  const auto leave = [&](VertexId at, Leg last, int64_t cost, int before) {
    for (const Pass pass : exits_[at]) {
      const EdgeRole& role = job_.roles[pass.edge];
      if (!Allows(driving ? role.transport : role.robot, pass.backward) ||
          befores.contains(NumberOf(pass)) || !MayFollow(rules, last, Leg::Of(pass)))
        continue;
      queue.emplace(cost + (driving ? job_.costs.Drive(network, pass.edge, pass.backward).count()
                                    : job_.Weigh(pass.edge, pass.backward, false).weight.count()),
                    NumberOf(pass), before);
    }
  };
  leave(from, steps.empty() ? Leg() : Leg{EdgeIndex(steps.back().edge), steps.back().backward}, 0,
        kNone);
  while (!queue.empty()) {
    const auto [cost, number, before] = queue.top();
    queue.pop();
    if (!befores.try_emplace(number, before).second) continue;
    const Pass pass = PassOf(number);
    if (network.head(pass) != to || !MayFollow(rules, Leg::Of(pass), next)) {
      leave(network.head(pass), Leg::Of(pass), cost, number);
      continue;
    }
    const auto known = std::ssize(steps);
    for (int at = number; at != kNone; at = befores[at]) {
      const Pass own = PassOf(at);
      steps.push_back({own.edge, network.tail(own), network.head(own), own.backward, action});
    }
    return std::reverse(steps.begin() + known, steps.end());
  }
}

}  // namespace linecover
