#pragma once

// The two constructive methods that the paper compares BUP with. Each task must be within the
// limits as a tour of its own. Both return early, with tasks left out, if `context` stops.

#include <span>
#include <vector>

#include "core/timeline/mission.h"
#include "core/tours/split.h"

namespace linecover {

// Golden, DeArmon and Baker's path scanning: each tour takes the nearest task that still fits.
// Returns the best result of their five rules for ties.
std::vector<DraftTour> ScanPaths(const Problem& problem, Site depot, std::span<const TaskId> tasks,
                                 const TourLimits& limits, const Context& context);

// Agarwal and Akella's Merge-Embed-Merge: from a tour for each task, always joins the two tours
// whose joining saves the most. O(tasks²) time, O(tasks) memory.
std::vector<DraftTour> MergeEmbedMerge(const Problem& problem, Site depot,
                                       std::span<const TaskId> tasks, const TourLimits& limits,
                                       const Context& context);

}  // namespace linecover
