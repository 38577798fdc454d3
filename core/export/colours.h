#pragma once

// Colours, as #rrggbb, for the parts of a plan. Two parts whose work meets or lies side by side
// never have the same. As far as the palette allows, they also look unlike to readers who lack
// any one kind of cone. Each is O(edges).

#include <string>
#include <string_view>
#include <vector>

#include "core/model/plan.h"

namespace linecover {

std::vector<std::string> ColourRegions(const Plan& plan);
std::vector<std::string> ColourTeams(const Plan& plan);
// For each team, or before there are any for one, and for each of its robots' numbers. Those of one
// team always differ.
std::vector<std::vector<std::string>> ColourRobots(const Plan& plan);

// Black or white, whichever reads better on `colour`.
const char* InkOn(std::string_view colour);

}  // namespace linecover
