#pragma once

// Core's enums and the API's, side by side.

#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/fault.h"
#include "core/export/cues/cue.h"
#include "core/export/orders/order_options.h"
#include "core/model/plan.h"
#include "linecover/v1/graph.pb.h"
#include "linecover/v1/orders.pb.h"
#include "linecover/v1/plan.pb.h"

namespace linecover {

// Every value of `Core`, with its value in the API.
template <typename Core>
inline constexpr int kEnumTable = 0;

template <>
inline constexpr std::array kEnumTable<Frame> = {
    std::pair(Frame::kUnplaced, v1::FRAME_UNPLACED),
    std::pair(Frame::kGeographic, v1::FRAME_GEOGRAPHIC),
    std::pair(Frame::kPlanar, v1::FRAME_PLANAR),
};
template <>
inline constexpr std::array kEnumTable<Access> = {
    std::pair(Access::kBoth, v1::ACCESS_BOTH),
    std::pair(Access::kForward, v1::ACCESS_FORWARD),
    std::pair(Access::kBackward, v1::ACCESS_BACKWARD),
    std::pair(Access::kClosed, v1::ACCESS_CLOSED),
};
template <>
inline constexpr std::array kEnumTable<Travel> = {
    std::pair(Travel::kOnNetwork, v1::TRAVEL_ON_NETWORK),
    std::pair(Travel::kStraight, v1::TRAVEL_STRAIGHT),
};
template <>
inline constexpr std::array kEnumTable<Robots> = {
    std::pair(Robots::kCoverage, v1::ROBOTS_COVERAGE),
    std::pair(Robots::kTransport, v1::ROBOTS_TRANSPORT),
    std::pair(Robots::kAll, v1::ROBOTS_ALL),
};
template <>
inline constexpr std::array kEnumTable<UTurnRule> = {
    std::pair(UTurnRule::kAnywhere, v1::U_TURN_RULE_ANYWHERE),
    std::pair(UTurnRule::kJunctions, v1::U_TURN_RULE_JUNCTIONS),
    std::pair(UTurnRule::kDeadEnds, v1::U_TURN_RULE_DEAD_ENDS),
};
template <>
inline constexpr std::array kEnumTable<TrafficSide> = {
    std::pair(TrafficSide::kRight, v1::TRAFFIC_SIDE_RIGHT),
    std::pair(TrafficSide::kLeft, v1::TRAFFIC_SIDE_LEFT),
};
template <>
inline constexpr std::array kEnumTable<Method> = {
    std::pair(Method::kRefined, v1::METHOD_REFINED),
    std::pair(Method::kBgpBup, v1::METHOD_BGP_BUP),
    std::pair(Method::kBgpUp, v1::METHOD_BGP_UP),
    std::pair(Method::kBgpPathScanning, v1::METHOD_BGP_PATH_SCANNING),
    std::pair(Method::kBgpMem, v1::METHOD_BGP_MEM),
    std::pair(Method::kKmedoidsBup, v1::METHOD_KMEDOIDS_BUP),
};
template <>
inline constexpr std::array kEnumTable<Objective> = {
    std::pair(Objective::kMissionTime, v1::OBJECTIVE_MISSION_TIME),
    std::pair(Objective::kTotalDistance, v1::OBJECTIVE_TOTAL_DISTANCE),
    std::pair(Objective::kTotalTime, v1::OBJECTIVE_TOTAL_TIME),
};
template <>
inline constexpr std::array kEnumTable<Action> = {
    std::pair(Action::kCover, v1::ACTION_COVER), std::pair(Action::kTravel, v1::ACTION_TRAVEL),
    std::pair(Action::kDrive, v1::ACTION_DRIVE), std::pair(Action::kRefill, v1::ACTION_REFILL),
    std::pair(Action::kBreak, v1::ACTION_BREAK), std::pair(Action::kWait, v1::ACTION_WAIT),
};
template <>
inline constexpr std::array kEnumTable<Kerb> = {
    std::pair(Kerb::kNone, v1::KERB_UNSPECIFIED),
    std::pair(Kerb::kLeft, v1::KERB_LEFT),
    std::pair(Kerb::kRight, v1::KERB_RIGHT),
    std::pair(Kerb::kBoth, v1::KERB_BOTH),
};
template <>
inline constexpr std::array kEnumTable<Cue::Kind> = {
    std::pair(Cue::kMove, v1::CUE_KIND_MOVE),   std::pair(Cue::kStop, v1::CUE_KIND_STOP),
    std::pair(Cue::kDrop, v1::CUE_KIND_DROP),   std::pair(Cue::kCollect, v1::CUE_KIND_COLLECT),
    std::pair(Cue::kEnd, v1::CUE_KIND_END),     std::pair(Cue::kRefill, v1::CUE_KIND_REFILL),
    std::pair(Cue::kBreak, v1::CUE_KIND_BREAK), std::pair(Cue::kWait, v1::CUE_KIND_WAIT),
};
template <>
inline constexpr std::array kEnumTable<Turn> = {
    std::pair(Turn::kUnknown, v1::TURN_UNSPECIFIED),
    std::pair(Turn::kHead, v1::TURN_HEAD),
    std::pair(Turn::kStraight, v1::TURN_STRAIGHT),
    std::pair(Turn::kSlightRight, v1::TURN_SLIGHT_RIGHT),
    std::pair(Turn::kRight, v1::TURN_RIGHT),
    std::pair(Turn::kSharpRight, v1::TURN_SHARP_RIGHT),
    std::pair(Turn::kBack, v1::TURN_BACK),
    std::pair(Turn::kSharpLeft, v1::TURN_SHARP_LEFT),
    std::pair(Turn::kLeft, v1::TURN_LEFT),
    std::pair(Turn::kSlightLeft, v1::TURN_SLIGHT_LEFT),
};
template <>
inline constexpr std::array kEnumTable<Autopilot> = {
    std::pair(Autopilot::kPx4, v1::AUTOPILOT_PX4),
    std::pair(Autopilot::kArduPilot, v1::AUTOPILOT_ARDUPILOT),
};
template <>
inline constexpr std::array kEnumTable<RobotStatus> = {
    std::pair(RobotStatus::kAboard, v1::ROBOT_STATUS_ABOARD),
    std::pair(RobotStatus::kOut, v1::ROBOT_STATUS_OUT),
    std::pair(RobotStatus::kLost, v1::ROBOT_STATUS_LOST),
    std::pair(RobotStatus::kStranded, v1::ROBOT_STATUS_STRANDED),
};
template <>
inline constexpr std::array kEnumTable<SkipReason> = {
    std::pair(SkipReason::kUnreachable, v1::SKIP_REASON_UNREACHABLE),
    std::pair(SkipReason::kNoWayBack, v1::SKIP_REASON_NO_WAY_BACK),
    std::pair(SkipReason::kBeyondRange, v1::SKIP_REASON_BEYOND_RANGE),
    std::pair(SkipReason::kOverPayload, v1::SKIP_REASON_OVER_PAYLOAD),
    std::pair(SkipReason::kClosed, v1::SKIP_REASON_CLOSED),
    std::pair(SkipReason::kNotInRegion, v1::SKIP_REASON_NOT_IN_REGION),
    std::pair(SkipReason::kNoLegalWalk, v1::SKIP_REASON_NO_LEGAL_WALK),
    std::pair(SkipReason::kBeyondShift, v1::SKIP_REASON_BEYOND_SHIFT),
    std::pair(SkipReason::kInZone, v1::SKIP_REASON_IN_ZONE),
    std::pair(SkipReason::kBeyondRadius, v1::SKIP_REASON_BEYOND_RADIUS),
    std::pair(SkipReason::kOutsideWindow, v1::SKIP_REASON_OUTSIDE_WINDOW),
    std::pair(SkipReason::kOverSize, v1::SKIP_REASON_OVER_SIZE),
    std::pair(SkipReason::kAvoided, v1::SKIP_REASON_AVOIDED),
    std::pair(SkipReason::kNotInRoutes, v1::SKIP_REASON_NOT_IN_ROUTES),
};
template <>
inline constexpr std::array kEnumTable<EdgeKind> = {
    std::pair(EdgeKind::kLine, v1::EDGE_KIND_LINE),
    std::pair(EdgeKind::kRoad, v1::EDGE_KIND_ROAD),
    std::pair(EdgeKind::kRoadWithoutStops, v1::EDGE_KIND_ROAD_WITHOUT_STOPS),
};
template <>
inline constexpr std::array kEnumTable<Stage> = {
    std::pair(Stage::kPartitioned, v1::STAGE_PARTITIONED),
    std::pair(Stage::kToured, v1::STAGE_TOURED),
    std::pair(Stage::kComplete, v1::STAGE_COMPLETE),
};
template <>
inline constexpr std::array kEnumTable<StopReason> = {
    std::pair(StopReason::kNoSearch, v1::STOP_REASON_NO_SEARCH),
    std::pair(StopReason::kLimit, v1::STOP_REASON_LIMIT),
    std::pair(StopReason::kOptimal, v1::STOP_REASON_OPTIMAL),
    std::pair(StopReason::kConverged, v1::STOP_REASON_CONVERGED),
    std::pair(StopReason::kInterrupted, v1::STOP_REASON_INTERRUPTED),
};

template <typename Core>
auto EnumToProto(Core value) {
  for (const auto& [core, api] : kEnumTable<Core>) {
    if (core == value) return api;
  }
  return decltype(kEnumTable<Core>[0].second){};
}

inline Fault UnknownEnumValue(const std::string& field, int value) {
  return {field, absl::StrCat("unknown value ", value)};
}

// Nothing if `value` is unspecified, or unknown, which also adds a fault at `field`.
template <typename Core>
std::optional<Core> EnumFromProto(decltype(kEnumTable<Core>[0].second) value,
                                  const std::string& field, std::vector<Fault>& faults) {
  for (const auto& [core, api] : kEnumTable<Core>) {
    if (api == value) return core;
  }
  if (value != 0) faults.push_back(UnknownEnumValue(field, value));
  return std::nullopt;
}

}  // namespace linecover
