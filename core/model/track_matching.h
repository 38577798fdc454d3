#pragma once

#include <string>
#include <vector>

#include "core/base/context.h"
#include "core/base/fault.h"
#include "core/graph/network.h"

namespace linecover {

inline constexpr size_t kMaxTrackPoints = 2'000'000;

// The passes that GPS tracks followed from end to end, by the hidden Markov model of Newson and
// Krumm. Crossing a street does not follow it. Adds to `faults` under `field` what is wrong with
// the tracks, and to `warnings` how much of them is off the network.
std::vector<Pass> MatchTracks(const Network& network, const std::vector<Polyline>& tracks,
                              const std::string& field, const Context& context,
                              std::vector<Fault>& faults, std::vector<std::string>& warnings);

}  // namespace linecover
