#pragma once

// The flat sheet that the picture and the page draw a plan on.

#include <vector>

#include "core/export/features.h"

namespace linecover {

// Whether a map is seen with its y pointing down, as its backdrop shows.
bool HasYDown(const Network& network);

// Its x runs to the right and its y down. A geographic network is in Web Mercator's metres, and
// stays in one piece across the antimeridian. A planar one keeps its own metres with y up, unless
// that would mirror its backdrop.
class Sheet {
 public:
  // Just large enough for `excerpt` and, for a whole plan, the backdrop. The network needs
  // coordinates, and must outlive the sheet.
  Sheet(const Plan& plan, Part part, const Excerpt& excerpt);

  // From the network's frame to the sheet, whose top left corner is (0, 0).
  Point Place(Point point) const;

  Point size() const { return {high_.x - low_.x, high_.y - low_.y}; }  // Never zero.
  // The top left corner in the projection, with y down.
  Point corner() const { return low_; }
  // Metres on the ground for each on the sheet, at its middle.
  double ground_scale() const;

  // The lines that are drawn under the plan, for context.
  struct Surroundings {
    std::vector<Polyline> done;   // Covered before a re-plan.
    std::vector<Polyline> other;  // On or near the sheet, and not in the excerpt's work.
  };
  Surroundings SurroundingsOf(const Plan& plan, const Excerpt& excerpt) const;

 private:
  Point Project(Point point) const;
  void Include(Point point);

  const Network& network_;
  double middle_longitude_ = 0;
  bool y_down_ = false;
  Point low_;
  Point high_;
};

}  // namespace linecover
