#pragma once

#include <numeric>
#include <utility>
#include <vector>

#include "core/base/context.h"
#include "core/base/random.h"
#include "core/refine/incumbent.h"

namespace linecover {

// Runs `job(worker, random, own best)`, which returns its moves, on each of `count` workers, and
// offers their results to `best` in order. Returns those, and the moves of all.
template <typename Job>
std::pair<std::vector<Incumbent>, int64_t> RunSideBySide(int count, uint64_t seed, Incumbent& best,
                                                         const Context& context, Job job) {
  std::vector<Incumbent> results(count, best.Fork());
  std::vector<int64_t> moves(count);
  context.ParallelFor(count, [&](int worker) {
    Random random(seed + worker);
    moves[worker] = job(worker, random, results[worker]);
  });
  for (const Incumbent& result : results) best.Offer(result);
  return {std::move(results), std::accumulate(moves.begin(), moves.end(), int64_t{0})};
}

}  // namespace linecover
