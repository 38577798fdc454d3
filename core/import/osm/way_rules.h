#pragma once

#include <optional>

#include "absl/functional/function_ref.h"
#include "absl/strings/string_view.h"
#include "core/graph/network.h"
#include "core/import/import.h"

namespace linecover {

// The value of one of a way's tags; empty if it has none.
using Tags = absl::FunctionRef<absl::string_view(const char* key)>;

// What the tags of a way mean for the robots. Directions are relative to the order of its nodes.
struct WayRules {
  Access coverage = Access::kBoth;  // Never kClosed.
  Access transport = Access::kBoth;
  bool restricted = false;  // Its access tags keep the profile's traffic out.
  bool reversible = false;  // One-way, in a direction that changes with the time of day.
};

// Nothing if the way is not part of the network that `options` ask for.
std::optional<WayRules> JudgeWay(Tags tags, const ImportOptions& options);

}  // namespace linecover
