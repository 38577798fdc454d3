#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/base/context.h"
#include "core/base/fault.h"
#include "core/model/plan.h"

namespace linecover {

inline constexpr size_t kMaxTrackPoints = 20'000'000;

// A part of an edge that a track followed.
struct TrackPiece {
  Pass pass;
  double from_m = 0;  // On the ground, from the start of the pass.
  double to_m = 0;
  double edge_m = 0;   // The whole edge, likewise.
  double start_s = 0;  // On the track's own clock.
  double end_s = 0;
  bool working = true;
  double unseen_m = 0;  // What lies in gaps of the recording.
  int point = 0;        // The track's last one on it.

  double length_m() const { return to_m - from_m; }
};

struct MatchedTracks {
  std::vector<std::vector<TrackPiece>> pieces;  // For each track, in order.
  double tolerance_m = 0;
};

// A request's tracks, and what its faults call them.
struct TrackInput {
  std::span<const Track> tracks;
  std::string field;
  std::optional<double> tolerance_m;
  std::string tolerance_field;
};

// The lines as tracks without times, and then `tracks`.
std::vector<Track> AllTracks(const std::vector<Polyline>& lines, const std::vector<Track>& tracks);

// Finds the way that each track took, as a path. `plan` is what the robots were meant to do, or
// null. Adds to `faults` what is wrong with the tracks, and to `warnings` how much of them is off
// the network.
MatchedTracks MatchTracks(const Network& network, const TrackInput& input, const Plan* plan,
                          const Context& context, std::vector<Fault>& faults,
                          std::vector<std::string>& warnings);

// The RobotKey of a track, if it names one of the plan's robots. With one team, that need not be
// named.
int RobotOf(const Track& track, const Plan& plan);

}  // namespace linecover
