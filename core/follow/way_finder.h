#pragma once

#include <vector>

#include "core/follow/passes_from.h"
#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// Fills the gaps in a caller's routes with quickest legal ways. Each takes a search as far as it
// goes. Of forbidden turns it knows those of two edges.
class WayFinder {
 public:
  // `job` must outlive it.
  explicit WayFinder(const Job& job) : job_(job), exits_(*job.network) {}

  // Adds to `steps` a way from `from` to `to`, after which a robot may take `next`. Adds nothing if
  // there is none.
  void Connect(VertexId from, VertexId to, Leg next, bool driving, std::vector<Step>& steps) const;

 private:
  const Job& job_;
  const PassesFrom exits_;
};

}  // namespace linecover
