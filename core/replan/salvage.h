#pragma once

// From the rest of an old plan, as RestOf gives it, to a mission on a new problem.

#include <utility>
#include <vector>

#include "core/model/plan.h"
#include "core/refine/search_space.h"

namespace linecover {

// The vertices that must be sites for the tours of `rest` to carry over.
std::vector<VertexId> SalvageVertices(const Plan& rest);

// Finds a problem's visits in the tours of a plan.
class VisitFinder {
 public:
  explicit VisitFinder(const Problem& problem);

  // Those of an old tour whose tasks are not `taken`.
  std::vector<Visit> VisitsOf(const Tour& tour, const std::vector<bool>& taken) const;

 private:
  const Problem& problem_;
  std::vector<Visit> visits_;  // For the first edge of each link, in each direction.
};

// The robots that are out and cannot get back to their transport robots, by team and number.
std::vector<std::pair<int, int>> FindStranded(const Problem& problem, const Plan& rest);

// The same teams make the same stops on the same days, with as much of the same tours as is needed
// and within range. Regions that nothing has touched are frozen. It may lack tasks, and be late. No
// robot may be stranded, and the problem must have the plan's days. Where routes are kept, closed
// tours stay whole, and may be over their limits.
Mission Salvage(const SearchSpace& space, const Plan& rest, const Context& context);

}  // namespace linecover
