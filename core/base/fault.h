#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"

namespace linecover {

// One thing that is wrong with a request.
struct Fault {
  std::string field;  // A path such as "fleet.teams[1].range_m".
  std::string description;
};

// Such as "is 7; it must be from 0 to 5", with the digits that tell the numbers apart. `high` may
// be infinite.
std::string OutOfRange(double value, double low, double high);

// OK if there are no faults. Otherwise INVALID_ARGUMENT, with a line for each in its message.
absl::Status ToStatus(const std::vector<Fault>& faults);

// The faults that ToStatus put into `status`; none for any other status.
std::vector<Fault> FaultsOf(const absl::Status& status);

}  // namespace linecover
