#pragma once

#include "clients/cli/flags/flag.h"
#include "linecover/v1/plan.pb.h"

namespace linecover::cli {

// --lost and --robot, which tell a re-plan of single robots. All that they say of one robot goes
// into one RobotState of `situation`, which must outlive them.
Flags RobotFlags(v1::Situation& situation);

}  // namespace linecover::cli
