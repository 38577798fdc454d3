#pragma once

// How plans and jobs stand, for people.

#include <string>

#include "linecover/v1/status.pb.h"

namespace linecover::cli {

// Without a line end, such as "running, 9 h 02 min".
std::string Describe(const v1::PlanStatus& status);
// A whole line: its id, when it was made, how it stands and its labels.
std::string PlanLine(const v1::PlanStatus& status);
// Whole lines: its id, how it stands and when it expires.
std::string StatusRows(const v1::PlanStatus& status);

}  // namespace linecover::cli
