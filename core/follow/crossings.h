#pragma once

// From the pieces that tracks followed to passes over whole edges.

#include <map>
#include <vector>

#include "core/follow/track_matching.h"

namespace linecover {

// One time over an edge while working, perhaps in several pieces.
struct Crossing {
  bool backward = false;  // Of its longest piece, as is the track.
  int track = 0;
  double share = 0;  // Of the edge.
  // Whether that is at least half, and all but 0.8 tolerances. A track turns round or ends between
  // two of its points.
  bool whole = false;
  double start_s = 0;  // On the clock of `track`, and of its pieces alone.
  double end_s = 0;
  double unseen_m = 0;
};

class Crossings {
 public:
  // `matched` must outlive it.
  explicit Crossings(const MatchedTracks& matched);

  // Those in the given directions, in the order of the tracks. One that is not whole is more than
  // noise at the edge's ends.
  std::vector<Crossing> Over(EdgeId edge, Access way) const;
  // A pass for each whole one, up to the most that any job can need, by edge.
  std::vector<Pass> Done(const Network& network) const;

 private:
  const double slack_m_;
  std::map<EdgeId, std::vector<std::pair<int, const TrackPiece*>>> pieces_;  // With their tracks.
};

}  // namespace linecover
