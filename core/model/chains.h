#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/model/job.h"

namespace linecover {

// A run of edges that the planner treats as one. Forward is from `a` to `b`.
struct Link {
  Site a;
  Site b;
  EdgeRole role;
  Distance length;
  Demand demand;
  std::array<Cost, 2> travel;  // Forward, backward.
  std::array<Cost, 2> cover;
  std::array<Distance, 2> drive;  // Longer than it is, where a speed limit slows the drive.
  std::vector<Leg> legs;          // None for a drone's hop between two sites.
  // Its tasks are consecutive: one for each pass that it needs.
  TaskId first_task;
  int task_count = 0;

  Ids<TaskId> tasks() const { return {first_task, static_cast<size_t>(task_count)}; }
  Site tail(bool backward) const { return backward ? b : a; }
  Site head(bool backward) const { return backward ? a : b; }
};

struct Chains {
  IdVector<Site, VertexIndex> vertices;  // Sites with close numbers tend to lie close.
  IdVector<VertexIndex, Site> sites;     // None inside a link.
  IdVector<LinkId, Link> links;

  // At the border to a Plan.
  Site SiteAt(VertexId vertex) const { return sites[VertexIndex(vertex)]; }
  VertexId VertexAt(Site site) const { return vertices[site].value(); }
};

// Joins edges of the same role, priority and effort across vertices that have no other edge, into
// links short enough to share out evenly. Edges closed to every robot are left out. The vertices
// marked in `keep` become sites as well; they never move any other cut. O(edges).
Chains ContractChains(const Job& job, const std::vector<bool>& keep);

}  // namespace linecover
