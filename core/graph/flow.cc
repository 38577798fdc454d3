#include "core/graph/flow.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/base/random.h"
#include "core/graph/node_queue.h"

namespace linecover {
namespace {

class FlowSolver {
 public:
  FlowSolver(std::vector<int64_t> supplies, const std::vector<FlowArc>& arcs)
      : excess_(std::move(supplies)),
        starts_(excess_.size() + 2),
        slacks_(2 * arcs.size()),
        labels_(excess_.size()) {
    for (const FlowArc& arc : arcs) {
      ++starts_[arc.tail + 2];
      ++starts_[arc.head + 2];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (const FlowArc& arc : arcs) {
      const int along = starts_[arc.tail + 1]++;
      const int against = starts_[arc.head + 1]++;
      // An arc that pays starts full, so that no cost is negative. A free one starts half full.
      const int64_t amount = arc.cost > 0 ? 0 : arc.capacity.value_or(0) / (arc.cost < 0 ? 1 : 2);
      slacks_[along] = {arc.head, against, arc.cost, arc.capacity.value_or(kInfinite) - amount};
      slacks_[against] = {arc.tail, along, -arc.cost, amount};
      excess_[arc.tail] -= amount;
      excess_[arc.head] += amount;
      againsts_.push_back(against);
    }
  }

  std::optional<Flow> Run(const Context& context) && {
    // In the map's own order, one side would use up what the other needs.
    std::vector<int> sources(excess_.size());
    std::iota(sources.begin(), sources.end(), 0);
    Random(sources.size()).Shuffle(sources);
    for (const int source : sources) {
      while (excess_[source] > 0) {
        const int sink = context.stopped() ? kNone : NearestSink(source);
        if (sink == kNone) return std::nullopt;
        Send(source, sink);
      }
    }
    Flow flow;
    for (const int against : againsts_) flow.amounts.push_back(slacks_[against].room);
    for (const Label& label : labels_) flow.potentials.push_back(label.potential);
    return flow;
  }

 private:
  // What more an arc can take, or what can be taken back from it.
  struct Slack {
    int head = 0;
    int twin = 0;
    int64_t cost = 0;
    int64_t room = 0;
  };
  struct Label {
    int64_t potential = 0;
    int64_t distance = kInfinite;
    int via = kNone;
  };

  // Moves the potentials so that the path to it is free, and no cost is negative.
  int NearestSink(int source) {
    for (const int node : seen_) labels_[node].distance = kInfinite;
    seen_ = settled_ = {source};
    queue_.Clear();
    labels_[source].distance = 0;
    size_t next = 0;
    for (; excess_[settled_[next]] >= 0; ++next) {
      Expand(settled_[next]);
      while (next + 1 == settled_.size()) {
        if (queue_.empty()) return kNone;
        const int64_t distance = queue_.least().count();
        const int node = queue_.Pop().value();
        if (distance == labels_[node].distance) settled_.push_back(node);
      }
    }
    const int64_t length = labels_[settled_[next]].distance;
    for (const int node : settled_) labels_[node].potential += labels_[node].distance - length;
    return settled_[next];
  }

  // Most arcs are free. Their heads are settled at once, breadth first.
  void Expand(int node) {
    const Label from = labels_[node];
    for (int i = starts_[node]; i < starts_[node + 1]; ++i) {
      const Slack& slack = slacks_[i];
      Label& to = labels_[slack.head];
      const int64_t distance = from.distance + slack.cost + from.potential - to.potential;
      if (slack.room == 0 || distance >= to.distance) continue;
      if (std::exchange(to.distance, distance) == kInfinite) seen_.push_back(slack.head);
      to.via = i;
      if (distance == from.distance) {
        settled_.push_back(slack.head);
      } else {
        queue_.Push(Node(slack.head), {Weight(distance), {}});
      }
    }
  }

  void Send(int source, int sink) {
    const auto into = [&](int node) -> Slack& { return slacks_[labels_[node].via]; };
    int64_t amount = std::min(excess_[source], -excess_[sink]);
    for (int node = sink; node != source; node = slacks_[into(node).twin].head)
      amount = std::min(amount, into(node).room);
    for (int node = sink; node != source; node = slacks_[into(node).twin].head) {
      into(node).room -= amount;
      slacks_[into(node).twin].room += amount;
    }
    excess_[source] -= amount;
    excess_[sink] += amount;
  }

  std::vector<int64_t> excess_;
  std::vector<int> starts_;  // Of each node's slacks.
  std::vector<Slack> slacks_;
  std::vector<int> againsts_;  // For each arc, the slack whose room is its flow.
  std::vector<Label> labels_;
  std::vector<int> seen_;
  std::vector<int> settled_;
  NodeQueue queue_;
};

}  // namespace

std::optional<Flow> MinimumCostFlow(std::vector<int64_t> supplies, const std::vector<FlowArc>& arcs,
                                    const Context& context) {
  return FlowSolver(std::move(supplies), arcs).Run(context);
}

}  // namespace linecover
