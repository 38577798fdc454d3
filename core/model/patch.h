#pragma once

#include <span>
#include <vector>

#include "core/model/problem.h"

namespace linecover {

// What each link counts for when work is shared out. If it is empty, that is its WorkOf.
using Works = IdVector<LinkId, Weight>;

// A copy of some of a problem's streets with its own dense numbers, so that work on one region
// costs in proportion to that region. It is always connected: parts that are not are joined by
// arcs longer than all its links together.
struct Patch {
  struct Piece {
    Node a;
    Node b;
    Weight work;  // Of its tasks.
    LinkId link;  // kNone if it only joins two parts.
  };

  // `links` may not be empty.
  Patch(const Problem& problem, std::span<const LinkId> links, const Works& works = {});

  // `pieces` must be connected. Their arcs weigh as much as their work.
  Patch(const Problem& problem, std::vector<Site> sites, std::vector<Piece> pieces);

  // The site that is nearest to the work on the whole. `start` is a guess, and may be any site.
  Site Medoid(int max_searches, Site start = {}) const;

  std::vector<Site> sites;    // For each node.
  std::vector<Point> layout;  // Likewise.
  std::vector<Piece> pieces;
  Digraph graph;  // Symmetric, and tagged with positions in `pieces`.
  Weight work;
};

// The least weight of all the tasks of a link.
Weight WorkOf(const Problem& problem, LinkId link);
}  // namespace linecover
