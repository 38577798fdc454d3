#pragma once

#include <array>
#include <cstdint>

namespace linecover {

// The last three are pauses, which have no edge and end where they start.
enum class Action : uint8_t { kCover, kTravel, kDrive, kRefill, kBreak, kWait };

inline bool IsPause(Action action) { return action >= Action::kRefill; }

inline constexpr std::array kActionNames = {"cover", "travel", "drive", "refill", "break", "wait"};
inline const char* NameOf(Action action) { return kActionNames[static_cast<int>(action)]; }

}  // namespace linecover
