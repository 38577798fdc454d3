#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "linecover/v1/plan.pb.h"

namespace linecover {

// The JSON form of `plan` on one line, with the API's own field names and with zeros spelt out.
absl::StatusOr<std::string> WriteJson(const v1::Plan& plan, const Context& context);

}  // namespace linecover
