#pragma once

// Limits on an upload, beside those of NetworkBuilder. docs/formats.md lists them all.

#include <cstddef>
#include <cstdint>

namespace linecover {

inline constexpr size_t kMaxInputBytes = size_t{512} << 20;     // All files together.
inline constexpr size_t kMaxUnpackedBytes = size_t{512} << 20;  // The same, after unpacking.
inline constexpr size_t kMaxFiles = 256;                        // Sent, or inside an archive.
inline constexpr int kMaxPackingDepth = 2;                      // Such as a .gz inside a .zip.
inline constexpr int kMaxNesting = 64;                          // Of XML, JSON and geometries.
inline constexpr size_t kMaxColumns = 2048;
inline constexpr size_t kMaxCells = 100'000'000;
inline constexpr size_t kMaxPoints = 20'000'000;  // On the lines of a layer or a table.
inline constexpr size_t kMaxOsmNodes = 50'000'000;
inline constexpr int64_t kMaxPixels = 8192 * 8192;
inline constexpr int64_t kMaxTerrainCells = 32'000'000;
inline constexpr int kMaxImageSide = 32'000;
inline constexpr size_t kMaxYamlBytes = size_t{64} << 10;  // Of a ROS map.
// These are parsed as one tree, which takes many times their size.
inline constexpr size_t kMaxRmfBytes = size_t{8} << 20;
inline constexpr size_t kMaxJsonTreeBytes = size_t{128} << 20;

}  // namespace linecover
