#pragma once

#include <vector>

#include "core/graph/box_tree.h"
#include "core/graph/network.h"

namespace linecover {

// A point on an edge.
struct EdgePlace {
  EdgeId edge = kNone;
  double along_m = 0;  // From its source, on the ground.
  double away_m = 0;   // From the point that was asked about.
};

// Finds the edges near a point, in a network with coordinates.
class EdgeFinder {
 public:
  explicit EdgeFinder(const Network& network);

  // On the ground, whatever length the edge states.
  double LengthM(EdgeId edge) const { return lengths_m_[edge]; }
  // The nearest place on each of up to `count` edges within `radius_m`, the nearest first.
  std::vector<EdgePlace> Near(Point point, double radius_m, size_t count) const;

 private:
  struct Segment {
    EdgeId edge = kNone;
    Point from;
    Point to;
    double start_m = 0;
    double length_m = 0;
  };

  const Frame frame_;
  std::vector<double> lengths_m_;
  std::vector<Segment> segments_;
  BoxTree tree_;
};

}  // namespace linecover
