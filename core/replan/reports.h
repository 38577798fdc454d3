#pragma once

// A re-plan that believes only what the fleet reports.

#include <span>
#include <string>
#include <vector>

#include "core/follow/track_matching.h"
#include "core/model/job.h"

namespace linecover {

// Leaves out the points from after `elapsed`, with a warning.
void CutTracksAt(const Plan& old, Seconds elapsed, std::vector<Track>& tracks,
                 std::vector<std::string>& warnings);

// `rest` is as RestOf gives it, but for its `done`. This puts each robot where its track ends, with
// the charge and the load that its way has left it, and gives today all the old tours that are not
// done. Their steps no longer follow on from where the fleet is.
void FollowReports(const Job& job, const Plan& old, std::span<const Track> tracks,
                   const MatchedTracks& matched, Plan& rest);

}  // namespace linecover
