#pragma once

// The page's priorities, as progress.js describes them.

#include <nlohmann/json.hpp>

#include "core/model/plan.h"

namespace linecover {

// How each priority fares, and which road classes and streets it stands for. O(edges + steps).
nlohmann::json PrioritiesData(const Plan& plan);

}  // namespace linecover
