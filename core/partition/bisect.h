#pragma once

#include <numbers>
#include <optional>
#include <utility>
#include <vector>

#include "core/base/random.h"
#include "core/model/patch.h"

namespace linecover {

// Angles that are this far apart stay evenly spread, however many there are.
inline constexpr double kGoldenAngle = 2 * std::numbers::pi * (2 - std::numbers::phi);

// Cuts a patch into two connected sets of links, the first with about `share` of the work. Of
// `attempts` sweeps across it, keeps the one with the best mix of balance and compactness. A side
// is empty only if the patch has a single link. With `toward`, the second side lies at about that
// angle from the first. O(attempts × n log n).
std::pair<std::vector<LinkId>, std::vector<LinkId>> Bisect(const Patch& patch, double share,
                                                           int attempts, Random& random,
                                                           std::optional<double> toward = {});

// The steps of that, for cuts that are judged in other ways.

// For each node, its position along a direction.
std::vector<double> KeysAlong(const Patch& patch, double angle);
// For each node, how much nearer it is to one pole than to another, along the streets.
std::vector<double> KeysBetweenPoles(const Patch& patch, Random& random);
// For each piece, whether it is on the side of the higher keys, which has about `target` of the
// work. Both sides are connected.
std::vector<bool> SweepCut(const Patch& patch, const std::vector<double>& keys, double target);
// How spread out both sides are, as a share of how the whole is.
double SpreadAfter(const Patch& patch, const std::vector<bool>& second);

}  // namespace linecover
