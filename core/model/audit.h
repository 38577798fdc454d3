#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/graph/network.h"
#include "core/model/skip.h"

namespace linecover {

enum class ServiceStatus : uint8_t { kServed, kPartly, kMissed, kSkipped };

inline const char* NameOf(ServiceStatus status) {
  constexpr std::array kNames = {"served", "partly", "missed", "skipped"};
  return kNames[static_cast<int>(status)];
}

// Who makes a pass, and when it starts. Numbers count from 1, and are 0 if they are not known.
struct Attendance {
  int team = 0;
  int robot = 0;
  int day = 0;
  std::optional<double> start_s = {};  // From the start of that day.
  std::string time = {};               // As RFC 3339, or empty.
};

// What became of one required pass.
struct ServiceRecord {
  EdgeId edge = kNone;
  Access way = Access::kBoth;  // That it had to go.
  Kerb kerb = Kerb::kNone;
  int pass = 1;  // Among those of that kerb and way.
  ServiceStatus status = ServiceStatus::kMissed;
  double share = 0;     // Of the edge, that a track followed.
  double unseen_m = 0;  // Of that, in gaps of the recording.
  Attendance served = {};
  std::optional<bool> in_window = {};  // If it has one, and the clock time is known.
  Attendance planned = {};
  std::optional<SkipReason> reason = {};  // Why the plan skips it.
};

struct Audit {
  std::vector<ServiceRecord> records;  // By edge.
  std::array<Length, 4> lengths = {};  // For each status.
  Length outside_window = 0;           // Of what was served.
  std::vector<std::string> warnings = {};
};

}  // namespace linecover
