#pragma once

#include <string>

#include "linecover/v1/plan.pb.h"

namespace linecover::cli {

// Whole lines on whose orders a re-plan changes, on lost and stranded robots, and on teams that are
// cut off. Empty for any other plan.
std::string ReplanRows(const v1::Plan& plan);

}  // namespace linecover::cli
