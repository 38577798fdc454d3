#pragma once

// A track as the matcher steps through it: thinned where its points are dense, and with unseen
// moments between them where they are far apart.

#include <vector>

#include "core/follow/track_cells.h"

namespace linecover {

struct TrackMoment {
  Spot at;  // If it is unseen, that of the next point.
  double time_s = 0;
  int point = 0;  // Likewise.
  bool seen = true;
  bool breaks = false;  // Whether the way here is anybody's guess.
  bool in_gap = false;  // Whether the recording paused on the way here.
  // Of the step to it.
  float chord_m = 0;      // Its share of the straight line between two points.
  float expected_m = -1;  // What the track's pace makes of its time. Negative if that is unknown.
  float share = 1;        // Of the way between two points.
  float ahead_m = 0;      // How far it may yet go before the next point.
};

std::vector<TrackMoment> MomentsOf(const TrackMap& map, const Track& track);

}  // namespace linecover
