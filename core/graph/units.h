#pragma once

#include <cmath>
#include <cstdint>

namespace linecover {

// Positions in a Network's tables. The caller's own ids are text, and are called names here.
using VertexId = int32_t;
using EdgeId = int32_t;
inline constexpr int32_t kNone = -1;

// Millimetres. Sums of integers are exact, so a plan costs the same however it is added up.
using Length = int64_t;
// Thousandths of the caller's unit of demand.
using Load = int64_t;

// Beyond every real sum, yet a few of them can be added without overflow.
inline constexpr int64_t kInfinite = int64_t{1} << 59;
// A limit that every real sum meets, and an infinite one does not.
inline constexpr int64_t kUnlimited = kInfinite / 2;

inline int64_t Thousandths(double value) {
  return value * 1000 >= static_cast<double>(kUnlimited) ? kUnlimited : std::llround(value * 1000);
}
inline Length FromMetres(double metres) { return Thousandths(metres); }
inline double ToMetres(Length length) { return static_cast<double>(length) / 1000; }
inline Load FromDemand(double demand) { return Thousandths(demand); }
inline double ToDemand(Load load) { return static_cast<double>(load) / 1000; }

}  // namespace linecover
