#pragma once

#include <array>
#include <vector>

#include "core/graph/box_tree.h"
#include "core/graph/units.h"

namespace linecover {

// Areas to keep out of, and the shortest ways around them. Lines are straight in the frame's own
// coordinates, and metres are true near the middle of the zones. Immutable and thread-safe.
class ZoneMap {
 public:
  // A way keeps this far from every zone. Wherever it starts or ends has to keep twice as far.
  static constexpr double kKeepOffM = 2;

  ZoneMap(Frame frame, const std::vector<Polygon>& zones);

  bool empty() const { return areas_.empty(); }

  // One of the zones that the line from `a` to `b` enters or comes within `margin_m` of, or
  // kNone.
  int Meets(Point a, Point b, double margin_m) const;
  // The shares of the way from `a` to `b` at which it gets within `margin_m` of the zones, or
  // leaves that. Ascending.
  std::vector<double> Crossings(Point a, Point b, double margin_m) const;
  // With both ends. Empty if there is no way.
  Polyline WayAround(Point a, Point b) const;

 private:
  struct Side {
    Point from;
    Point to;
    int zone = 0;
  };
  // A point just outside a zone's corner, and those before and after it.
  struct Turning {
    Point at;
    std::array<Point, 2> beside;
  };
  struct Area {
    Polygon rings;
    std::vector<Turning> turnings = {};
  };

  Point InMetres(Point point) const;
  static void AddTurnings(const Polyline& ring, Area& area);
  // From here on, points are in metres.
  int ZoneAround(Point point) const;
  // Of the zones that are `active`, or of all.
  int Blocker(Point a, Point b, double margin_m, const std::vector<bool>* active = nullptr) const;
  Polyline ShortestAmong(Point a, Point b, const std::vector<bool>& active) const;

  Frame frame_;
  Point middle_;
  Point scale_ = {1, 1};
  std::vector<Area> areas_;
  std::vector<Side> sides_;
  BoxTree side_tree_;
  BoxTree area_tree_;
};

}  // namespace linecover
