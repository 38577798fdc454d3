#pragma once

#include <span>
#include <vector>

#include "core/model/problem.h"

namespace linecover {

// A copy of some of a problem's streets with its own dense numbers, so that work on one region
// costs in proportion to that region. It is always connected: parts that are not are joined by
// arcs longer than all its links together.
struct Patch {
  struct Piece {
    Node a = kNone;
    Node b = kNone;
    int64_t work = 0;     // Of its tasks.
    LinkId link = kNone;  // kNone if it only joins two parts.
  };

  // `links` may not be empty.
  Patch(const Problem& problem, std::span<const LinkId> links);

  // The site that is nearest to the work on the whole. `start` is a guess, and may be any site.
  Site Medoid(int max_searches, Site start = kNone) const;

  std::vector<Site> sites;    // For each node.
  std::vector<Point> layout;  // Likewise.
  std::vector<Piece> pieces;
  Digraph graph;  // Symmetric, and tagged with positions in `pieces`.
  int64_t work = 0;
};

// The time of all the tasks of a link.
int64_t WorkOf(const Problem& problem, LinkId link);

}  // namespace linecover
