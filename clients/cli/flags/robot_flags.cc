#include "clients/cli/flags/robot_flags.h"

#include <string>
#include <utility>

#include "absl/strings/str_split.h"
#include "clients/cli/flags/keyed_values.h"
#include "clients/cli/flags/values.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

using TwoParts = std::pair<std::string, std::string>;

constexpr ValueKey kRobotKeys[] = {
    {"at", "position"}, {"aboard", "aboard", /*is_switch=*/true}, {"charge", "charge"}};

// The state of the robot that "TEAM.ROBOT" names, which is added if it is new.
absl::StatusOr<v1::RobotState*> RobotNamed(const std::string& name, v1::Situation& situation) {
  const TwoParts numbers = absl::StrSplit(name, absl::MaxSplits('.', 1));
  const int team = ParseCount(numbers.first).value_or(0);
  const int robot = ParseCount(numbers.second).value_or(0);
  if (team == 0 || robot == 0) return NotA(name, "a robot as TEAM.ROBOT, such as 1.2");
  for (v1::RobotState& known : *situation.mutable_robots()) {
    if (known.team() == team && known.robot() == robot) return &known;
  }
  v1::RobotState* added = situation.add_robots();
  added->set_team(team);
  added->set_robot(robot);
  return added;
}

absl::Status ReadLost(const std::string& text, v1::Situation& situation) {
  const TwoParts parts = absl::StrSplit(text, absl::MaxSplits('@', 1));
  ASSIGN_OR_RETURN(v1::RobotState * robot, RobotNamed(parts.first, situation));
  robot->set_lost(true);
  if (parts.first == text) return absl::OkStatus();
  ASSIGN_OR_RETURN(const double lost_s, ParseDuration(parts.second));
  robot->set_lost_s(lost_s);
  return absl::OkStatus();
}

absl::Status ReadRobot(const std::string& text, v1::Situation& situation) {
  const TwoParts parts = absl::StrSplit(text, absl::MaxSplits(':', 1));
  if (parts.second.empty()) return NotA(text, "TEAM.ROBOT, a colon and the robot's state");
  ASSIGN_OR_RETURN(v1::RobotState * robot, RobotNamed(parts.first, situation));
  return SetKeyedValues(*robot, kRobotKeys, parts.second);
}

}  // namespace

Flags RobotFlags(v1::Situation& situation) {
  return {{"--lost", "TEAM.ROBOT[@TIME]", "A robot that is lost, since TIME or else --elapsed",
           [&situation](const std::string& text) { return ReadLost(text, situation); },
           /*repeatable=*/true},
          {"--robot", "TEAM.ROBOT:KEY=VALUE,...",
           "Where a robot is not as planned: at=PLACE or aboard, charge=SHARE",
           [&situation](const std::string& text) { return ReadRobot(text, situation); },
           /*repeatable=*/true}};
}

}  // namespace linecover::cli
