#pragma once

#include "absl/status/status.h"
#include "core/model/problem.h"

namespace linecover {

// From the problem's job and links, fills in how robots move: its streets, layout, ways and zones.
// For drones, it also adds links that hop between nearby sites and join all components.
absl::Status BuildMovement(Problem& problem, const Context& context);

// What covering `link` in a direction does, whether or not that is needed.
Service ServiceOf(const Problem& problem, LinkId link, bool backward);

// The arcs between sites that coverage robots can travel, whatever the turns.
Digraph RobotSiteGraph(const Problem& problem);

}  // namespace linecover
