#pragma once

#include <memory>

#include "core/graph/hub_labels.h"

namespace linecover {

// The exact cost between any two nodes of `Ways`, in a few nanoseconds for pairs that were asked
// for lately. Its memory is linear in the nodes. Thread-safe, and the answers never depend on what
// other threads do.
class Oracle {
 public:
  // How many different pairs it will be asked for, which sizes its cache.
  enum class Pairs { kFew, kMany };

  // `ways` must outlive it. It is of no use if `context` stops while it is being built.
  Oracle(const Ways& ways, const Context& context, Pairs pairs = Pairs::kMany);

  Cost operator()(Node from, Node to) const {
    return cache_.Get(from.value(), to.value(), [&] { return Find(from, to); });
  }
  // Says that it will soon be asked for that.
  void Prefetch(Node from, Node to) const { cache_.Prefetch(from.value(), to.value()); }

 private:
  Cost Find(Node from, Node to) const;

  const Ways& ways_;
  std::shared_ptr<const HubLabels> labels_;
  PairCache cache_;
};

}  // namespace linecover
