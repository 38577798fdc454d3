#pragma once

// The planner's kinds of index. A graph's Node is in digraph.h.

#include "core/base/id.h"
#include "core/graph/network.h"

namespace linecover {

// A Network's own VertexId and EdgeId are plain numbers, which the stable API promises. Inside a
// Job and a Problem they are these.
using VertexIndex = Id<struct VertexTag>;
using EdgeIndex = Id<struct EdgeTag>;

// A vertex that contraction keeps. Only sites can be bases and depots. A graph over the sites has
// Node(site) for each.
using Site = Id<struct SiteTag>;
using LinkId = Id<struct LinkTag>;
using TaskId = Id<struct TaskTag>;

// A task in a direction.
using Visit = Id<struct VisitTag>;

inline Visit VisitOf(TaskId task, bool backward) {
  return Visit(2 * task.value() + (backward ? 1 : 0));
}
inline TaskId TaskOf(Visit visit) { return TaskId(visit.value() >> 1); }
inline bool IsBackward(Visit visit) { return (visit.value() & 1) != 0; }
inline Visit Opposite(Visit visit) { return Visit(visit.value() ^ 1); }

// One edge, in one direction.
struct Leg {
  EdgeIndex edge;
  bool backward = false;

  static Leg Of(Pass pass) { return {EdgeIndex(pass.edge), pass.backward}; }
  Pass pass() const { return {edge.value(), backward}; }
  Leg Reversed() const { return {edge, !backward}; }
  friend bool operator==(const Leg&, const Leg&) = default;
};

}  // namespace linecover
