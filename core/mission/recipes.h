#pragma once

// Which first missions are worth trying.

#include "core/mission/first_mission.h"
#include "core/refine/incumbent.h"

namespace linecover {

// The first so many recipes hold every way to cut that is worth a try.
inline constexpr int kCuttings = 5;

// To race against `first`, which was built by the recipe `usual`, the likeliest first.
std::vector<Recipe> RecipesFor(const SearchSpace& space, const Incumbent& first, bool valleys,
                               const Recipe& usual);

// Those of them that may well be better than that as they stand.
std::vector<Recipe> StartsWorthBuilding(const SearchSpace& space,
                                        const std::vector<Recipe>& recipes, const Recipe& usual);

}  // namespace linecover
