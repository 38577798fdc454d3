#pragma once

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/graph/network.h"
#include "linecover/v1/planner_service.pb.h"

namespace linecover {

struct Patched {
  Network network;
  int dropped_turn_count = 0;
};

// What the patch does not name stays exactly as it is, in its order. INVALID_ARGUMENT has every
// fault.
absl::StatusOr<Patched> ApplyPatch(const Network& old, const v1::PatchGraphRequest& patch,
                                   const Context& context);

}  // namespace linecover
