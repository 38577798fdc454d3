#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/open/events.h"

namespace linecover {

// Whether a team could run a measured tour as its only one: within its range, payload, longest wait
// and day.
bool CanRunAlone(const SearchSpace& space, int team, const OpenTour& tour);

// A tour that the team can run alone. It starts with the first of `tasks`, and goes on to the
// nearest of the others until it weighs `most`. Nothing if it cannot cover that first one.
std::optional<OpenTour> ChainTour(const SearchSpace& space, int team, std::span<const TaskId> tasks,
                                  Weight most);

// Takes those of `tour` out of `tasks`.
void RemoveTasks(const OpenTour& tour, std::vector<TaskId>& tasks);

// Cuts each tour that is over its range or payload in two, where both parts have stops near enough.
// The transport robot makes one more call, so robots may then wait too long.
void SplitLongTours(const SearchSpace& space, int team, EventList& list);

// Joins each tour to one that is dropped next at the same stop, where that is within the limits and
// the team no later.
void JoinTours(const SearchSpace& space, int team, EventList& list);

// Only fetches the robots that are out, each from the nearest stop. None may be stranded.
EventList FetchRobots(const SearchSpace& space, int team);
// That stop, or none if the robot lacks the charge to get to any.
Site NearestStop(const Problem& problem, int team, int robot);

}  // namespace linecover
