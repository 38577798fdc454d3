#pragma once

// What OpenStreetMap's tags mean for the robots, in whatever format they come.

#include <array>
#include <vector>

#include "core/graph/network.h"
#include "core/import/import.h"
#include "core/import/osm/tags.h"
#include "core/import/shared/unheeded.h"

namespace linecover {

// Directions are relative to the order of the way's nodes.
struct WayRules {
  Access coverage = Access::kBoth;  // Never kClosed.
  Access transport = Access::kBoth;
  bool restricted =
      false;  // Its access tags keep the profile's traffic out, or it is a buried cable.
  bool reversible = false;  // One-way, in a direction that changes with the time of day.
  EdgeKind kind = EdgeKind::kLine;
  std::array<double, 2> speed_limit_mps = {};
  VehicleSize limits = {};
};

// The way's value of the profile's main key, such as `highway`.
absl::string_view ClassOfWay(Tags tags, OsmProfile profile);

// Whether the way is part of the network that `options` ask for.
bool IsWayWanted(Tags tags, const ImportOptions& options);

WayRules JudgeWay(Tags tags, const ImportOptions& options);

// Of a way or a barrier.
VehicleSize SizeLimitsOf(Tags tags);

// The start of a warning that counts restricted ways.
const char* WhyRestricted(OsmProfile profile);

// Counts the limits of a way or a node that no plan obeys.
void CountUnheededTags(Tags tags, const char* noun, const ImportOptions& options,
                       Unheeded& unheeded);

// The robots that a node keeps from passing.
Robots JudgeBarrier(Tags tags, const ImportOptions& options);

// Whether the profile's lines are streets and paths, which have rules of the road.
bool FollowsStreets(OsmProfile profile);
// As the option's value is typed.
const char* ProfileName(OsmProfile profile);
// The fields of the options for tags that are set.
std::vector<const char*> TagOptionsSet(const ImportOptions& options);

}  // namespace linecover
