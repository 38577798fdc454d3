#pragma once

// What forbidden turns do to the question of which depot can cover a task. A tour's first step is
// free, so a depot at the very junction can serve a task that no walk leads round again.

#include <array>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/model/problem.h"

namespace linecover {

// Whether the turns let a robot cover a task again and again. Always true without any.
bool IsOnCircuit(const Problem& problem, TaskId task);

// For each task, whether such a circuit passes a depot. Always true without turns.
std::vector<bool> FindLegalTasks(const Problem& problem);

// Seeks the depots that a task can be reached from and left for. The problem must have turns.
class DepotFinder {
 public:
  // `problem` must outlive it.
  DepotFinder(const Problem& problem, Energy range) : problem_(problem), range_(range) {}

  // Offers them, the nearest first, until `accept` returns true. It searches from both ends at
  // once, so a task in a trap costs no more than that trap.
  void Offer(TaskId task, absl::FunctionRef<bool(Site)> accept);

 private:
  bool Offer(const Service& service, absl::FunctionRef<bool(Site)> accept);

  const Problem& problem_;
  const Energy range_;
  std::array<Dijkstra, 2> searches_;  // Onward from the task, and back from it.
};

}  // namespace linecover
