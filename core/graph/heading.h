#pragma once

// Directions, in degrees from 0 to 360: clockwise from north, or from +y on a planar map.

#include <optional>

#include "core/graph/network.h"

namespace linecover {

// Metres east and north from `from` to a point near by.
Point OffsetM(Frame frame, Point from, Point to);

// From one point to another. Nothing if they are the same.
std::optional<double> HeadingOf(Frame frame, Point from, Point to);

// In which a pass sets out: toward the point `reach_m` along it, or with no reach along its first
// segment. Nothing if it has no extent, or the network no coordinates.
std::optional<double> HeadingOf(const Network& network, Pass pass, double reach_m = 0);

// The same as a person sees it, who looks past a kink at the junction.
std::optional<double> SeenHeadingOf(const Network& network, Pass pass);

// From -180 to 180, with the right positive. `behind` points back the way that the robot came.
double TurnAngle(double behind, double ahead);

// Less is going straight on.
inline constexpr double kLeastTurnDegrees = 45;

}  // namespace linecover
