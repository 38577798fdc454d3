#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/model/job.h"

namespace linecover {

// A vertex that contraction keeps. Only sites can be bases and depots.
using Site = int32_t;
using LinkId = int32_t;
using TaskId = int32_t;

// One edge, in one direction.
struct Leg {
  EdgeId edge = kNone;
  bool backward = false;
};

// A run of edges that the planner treats as one. Forward is from `a` to `b`.
struct Link {
  Site a = kNone;
  Site b = kNone;
  EdgeRole role;
  Length length = 0;
  Load demand = 0;
  std::array<Cost, 2> travel;  // Forward, backward.
  std::array<Cost, 2> cover;
  std::vector<Leg> legs;  // None for a drone's hop between two sites.
  // Its tasks are consecutive: none, one, or one for each direction.
  TaskId first_task = 0;
  int task_count = 0;

  Site tail(bool backward) const { return backward ? b : a; }
  Site head(bool backward) const { return backward ? a : b; }
};

struct Chains {
  std::vector<VertexId> vertices;  // For each site. Sites with close numbers tend to lie close.
  std::vector<Site> sites;         // For each vertex; kNone inside a link.
  std::vector<Link> links;
};

// Joins edges of the same role and effort across vertices that have no other edge, into links short
// enough to share out evenly. Edges closed to every robot are left out. The vertices marked in
// `keep` become sites as well; they never move any other cut. O(edges).
Chains ContractChains(const Job& job, const std::vector<bool>& keep);

}  // namespace linecover
