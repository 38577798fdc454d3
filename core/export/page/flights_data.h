#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/export/legs.h"

namespace linecover {

// What the page shows a pilot, as flights.js describes it. Null unless the plan has heights.
nlohmann::json FlightsData(const Plan& plan, const Excerpt& excerpt);

}  // namespace linecover
