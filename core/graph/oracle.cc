#include "core/graph/oracle.h"

#include <functional>

#include "core/base/remember.h"

namespace linecover {
namespace {

std::shared_ptr<const HubLabels> LabelsOf(const Ways& ways, const Context& context) {
  const auto describe = [&](Digest& digest) {
    digest.Add(ways.node_count(), ways.symmetric());
    for (const Arc& arc : ways.graph().arcs())
      digest.Add(arc.tail.value(), arc.head.value(), arc.cost.weight.count(),
                 arc.cost.energy.count());
  };
  return Remember(
      context, "labels", describe, [&] { return HubLabels(ways, context); },
      std::mem_fn(&HubLabels::bytes));
}

}  // namespace

Oracle::Oracle(const Ways& ways, const Context& context, Pairs pairs) : ways_(ways) {
  const uint64_t slots_each = pairs == Pairs::kFew ? 4 : 64;
  context.ParallelFor(2, [&](int job) {
    if (job == 0 && !ways.straight()) labels_ = LabelsOf(ways, context);
    if (job == 1)
      cache_ = PairCache({ways.node_count(), slots_each, ways.symmetric(), ways.level()}, context);
  });
}

Cost Oracle::Find(Node from, Node to) const {
  return labels_ ? labels_->Between(from, to) : ways_.Straight(from, to);
}

}  // namespace linecover
