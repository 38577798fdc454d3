#pragma once

// The flags that fill in a request. Only what the user gives is set, so that a graph's presets and
// the server's defaults hold for the rest. What a flag writes to must outlive it.

#include <google/protobuf/field_mask.pb.h>

#include <string>

#include "clients/cli/flags/flag.h"
#include "linecover/v1/planner_service.pb.h"

namespace linecover::cli {

// As the API states them.
inline constexpr int kDefaultTeamCount = 2;
inline constexpr int kDefaultRobotCount = 5;

struct RequestSettings {
  v1::PlanMissionRequest request;
  google::protobuf::FieldMask given;  // The fields that flags set, even to zero.
  std::string kept_plan;              // The id that --keep gave in place of a file.

  // `base`, with the fields that were given in place of its own.
  v1::PlanMissionRequest Over(v1::PlanMissionRequest base) const;
};

Flags FleetFlags(RequestSettings& settings);
Flags ScopeFlags(RequestSettings& settings);  // With the depots.
Flags OptionsFlags(RequestSettings& settings);
Flags SituationFlags(v1::Situation& situation);
Flag RoutesFlag(v1::Routes& routes);

// A server's list of faults, with the flag that sets each field in place of its path.
std::string WithFlagNames(const std::string& faults);

}  // namespace linecover::cli
