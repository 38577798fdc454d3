#pragma once

// The likeliest way of a track through the cells, by a hidden Markov model. Beside each point's
// distance and the straight lines between points, as with Newson and Krumm, it weighs the track's
// own pace, the turns, and what the plan had the robot do.

#include <span>
#include <vector>

#include "core/base/context.h"
#include "core/follow/track_moments.h"

namespace linecover {

// Where a robot is at one moment, and how it came there.
struct PathPoint {
  // Or else by that exit of the last lane.
  static constexpr int kStraightOn = -1;
  static constexpr int kTurnedBack = -2;
  static constexpr int kJumped = -3;

  int cell = kNone;
  int via = kJumped;
};

struct TrackPath {
  std::vector<PathPoint> points;  // For each moment.
  size_t off = 0;                 // How many seen ones are beyond the tolerance of every edge.
};

// Viterbi's search with a beam, so the time is linear in the moments.
TrackPath FindPath(const TrackMap& map, const Track& track, std::span<const TrackMoment> moments,
                   TrackCells& cells, const Context& context);

}  // namespace linecover
