#pragma once

// What every drawing of a plan has in common: its colours and its credit.

#include <array>
#include <string>

#include "core/model/plan.h"

namespace linecover {

// For regions, teams and robots. None is red or grey, which have meanings of their own. They differ
// in lightness and from blue to yellow, which colour-blind readers see too.
inline constexpr std::array kPalette = {"#2563eb", "#e69500", "#0c8f6a", "#85204f",
                                        "#4fb3ea", "#a35a00", "#32278f", "#d874b0",
                                        "#14532d", "#9db92c", "#9a3fc4", "#2cc4ae"};
inline constexpr char kTravelColour[] = "#64748b";
inline constexpr char kDriveColour[] = "#111827";
inline constexpr char kSkippedColour[] = "#e11d2e";

// The credit that the network's source asks for, or "". Where it has none on record, as in a graph
// that was stored without, ids and road classes like OpenStreetMap's still get that one.
std::string CreditOf(const Network& network);

}  // namespace linecover
