#pragma once

// What every drawing of a plan has in common: its colours and its credit.

#include <array>
#include <vector>

#include "core/model/plan.h"

namespace linecover {

// For regions, teams and robots. None is red or grey, which have meanings of their own.
inline constexpr std::array kPalette = {"#2563eb", "#ea7a12", "#14a05a", "#9340d5",
                                        "#0aa2c0", "#db4c9c", "#b39700", "#96592e",
                                        "#3f3d9e", "#6da51c", "#0b6e69", "#8f2a62"};
inline constexpr char kTravelColour[] = "#64748b";
inline constexpr char kDriveColour[] = "#111827";
inline constexpr char kSkippedColour[] = "#e11d2e";

// One of kPalette for each region. Regions that meet differ, as far as the palette allows.
std::vector<const char*> ColourRegions(const Plan& plan);

// The credit that the network's source asks for, or "". Where it has none on record, as in a graph
// that was stored without, ids and road classes like OpenStreetMap's still get that one.
std::string CreditOf(const Network& network);

}  // namespace linecover
