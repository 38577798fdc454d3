#pragma once

#include <optional>
#include <string>

#include "core/export/export.h"

namespace linecover {

// What the page shows, as JSON. model.js describes it, as the type PlanData.
absl::StatusOr<std::string> PageData(const Plan& plan, Part part, const std::optional<Tiles>& tiles,
                                     const Caption& caption, const Context& context);

}  // namespace linecover
