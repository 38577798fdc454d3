#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "core/graph/network.h"

namespace linecover {

// The passes that leave each vertex, whichever way traffic goes.
class PassesFrom {
 public:
  explicit PassesFrom(const Network& network)
      : firsts_(network.vertex_count() + 2), passes_(2 * network.edges().size()) {
    for (int number = 0; number < std::ssize(passes_); ++number)
      ++firsts_[network.tail(PassOf(number)) + 2];
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
    for (int number = 0; number < std::ssize(passes_); ++number)
      passes_[firsts_[network.tail(PassOf(number)) + 1]++] = PassOf(number);
  }

  std::span<const Pass> operator[](VertexId vertex) const {
    return {passes_.data() + firsts_[vertex], passes_.data() + firsts_[vertex + 1]};
  }

 private:
  std::vector<int> firsts_;
  std::vector<Pass> passes_;
};

}  // namespace linecover
