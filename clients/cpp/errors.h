#pragma once

// What a Client's errors hold beside their code and message.

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "linecover/v1/plan.pb.h"

namespace linecover {

// What is wrong with the request, field by field. Empty for any other kind of error.
std::vector<v1::Fault> FieldFaults(const absl::Status& error);

// Whether the same call may succeed later: the server was out of reach, or busy.
bool IsTransient(const absl::Status& error);

// The call's name in the server's log. Empty if no server answered.
std::string RequestId(const absl::Status& error);

}  // namespace linecover
