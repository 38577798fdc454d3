#pragma once

// From the rest of an old plan, as RestOf gives it, to a mission on a new problem.

#include <utility>
#include <vector>

#include "core/model/plan.h"
#include "core/timeline/mission.h"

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
  std::vector<Visit> visits_;  // For the first edge of each link, in each direction.
};

struct Salvaged {
  // The same teams make the same stops, with as much of the same tours as is needed and within
  // range. Regions that nothing has touched are frozen. It may lack tasks, and has no drives yet.
  Mission mission;
  // The robots that cannot get back to their transport robots, by team and number. With any, the
  // mission is of no use.
  std::vector<std::pair<int, int>> stranded;
};

// The problem may have no days: each team's are run one after another.
Salvaged Salvage(const Problem& problem, const Plan& rest, const Context& context);

}  // namespace linecover
