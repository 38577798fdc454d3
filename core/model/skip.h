#pragma once

#include "core/graph/edge_rules.h"
#include "core/graph/units.h"

namespace linecover {

enum class SkipReason {
  kUnreachable,
  kNoWayBack,
  kBeyondRange,
  kOverPayload,
  kClosed,
  kNotInRegion,
  kNoLegalWalk,
  kBeyondShift,
  kInZone,
  kBeyondRadius,
  kOutsideWindow,
  kOverSize,
  kAvoided,
  kNotInRoutes,
};

// A sentence fragment for people.
inline const char* Describe(SkipReason reason) {
  switch (reason) {
    case SkipReason::kUnreachable:
      return "no road leads to it";
    case SkipReason::kNoWayBack:
      return "nothing leads back from it";
    case SkipReason::kBeyondRange:
      return "no depot brings it within range";
    case SkipReason::kOverPayload:
      return "its demand alone exceeds the payload";
    case SkipReason::kClosed:
      return "it is closed";
    case SkipReason::kNotInRegion:
      return "it is in none of the given regions";
    case SkipReason::kNoLegalWalk:
      return "forbidden turns or barriers leave no legal walk over it";
    case SkipReason::kBeyondShift:
      return "no team can cover it and be back within a shift";
    case SkipReason::kInZone:
      return "it lies in a no-fly zone";
    case SkipReason::kBeyondRadius:
      return "no depot brings it within the radius";
    case SkipReason::kOutsideWindow:
      return "the fleet cannot cover it within its window";
    case SkipReason::kOverSize:
      return "the robot's size or weight is over its limit";
    case SkipReason::kAvoided:
      return "it is of a class that the fleet avoids";
    case SkipReason::kNotInRoutes:
      return "the given routes do not cover it";
  }
  return "";
}

// A required edge, or one of its kerbs, that a plan does not cover as often as it should.
struct SkippedEdge {
  EdgeId edge = kNone;
  SkipReason reason = SkipReason::kUnreachable;
  Kerb kerb = Kerb::kNone;
};

}  // namespace linecover
