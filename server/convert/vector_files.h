#pragma once

// The areas, tracks and places that a request gives as files.

#include <vector>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/base/fault.h"
#include "core/model/request.h"
#include "linecover/v1/plan.pb.h"

namespace linecover {

// Each reads the files in `message` and adds what they hold to its counterpart. What is wrong with
// a file goes to `faults`; the status is for anything else.
absl::Status AddVectorFiles(const v1::Scope& message, Frame frame, const Context& context,
                            Scope& scope, std::vector<Fault>& faults,
                            std::vector<std::string>& warnings);
absl::Status AddVectorFiles(const v1::Depots& message, Frame frame, const Context& context,
                            Depots& depots, std::vector<Fault>& faults);
absl::Status AddVectorFiles(const v1::Situation& message, Frame frame, const Context& context,
                            Situation& situation, std::vector<Fault>& faults);

}  // namespace linecover
