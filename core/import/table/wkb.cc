#include "core/import/table/wkb.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "core/base/invalid.h"

namespace linecover {
namespace {

constexpr uint64_t kWkbLine = 2;
constexpr uint64_t kWkbLines = 5;

class WkbReader {
 public:
  explicit WkbReader(absl::string_view bytes) : rest_(bytes) {}

  bool done() const { return rest_.empty() && whole_; }

  bool Read(bool may_be_many, Lines& lines) {
    little_endian_ = Number(1) == 1;
    // PostGIS has flags for Z, M and an SRID. ISO adds 1000, 2000 or 3000 to the type.
    const uint64_t flagged = Number(4);
    const uint64_t type = (flagged & 0xFFFF) % 1000;
    const int further = std::popcount(flagged >> 30) + std::popcount((flagged & 0xFFFF) / 1000);
    if ((flagged >> 29 & 1) != 0) Number(4);
    const uint64_t count = Number(4);
    if (count > rest_.size()) return false;
    if (type == kWkbLines && may_be_many) {
      for (uint64_t i = 0; i < count; ++i) {
        if (!Read(false, lines)) return false;
      }
      return true;
    }
    if (type != kWkbLine || count == 1) return false;
    const bool has_z = (flagged >> 31) != 0 || (flagged & 0xFFFF) / 1000 % 2 == 1;
    RowLine line;
    while (line.points.size() < count && whole_) {
      const Point point = {std::bit_cast<double>(Number(8)), std::bit_cast<double>(Number(8))};
      if (!std::isfinite(point.x) || !std::isfinite(point.y)) return false;
      line.points.push_back(point);
      for (int i = 0; i < further; ++i) {
        const auto value = std::bit_cast<double>(Number(8));
        if (i == 0 && has_z) line.heights.push_back(value);
      }
    }
    if (count > 0) lines.push_back(std::move(line));
    return whole_;
  }

 private:
  uint64_t Number(size_t size) {
    whole_ = whole_ && size <= rest_.size();
    if (!whole_) return 0;
    uint64_t value = 0;
    for (size_t i = 0; i < size; ++i)
      value = value << 8 | static_cast<uint8_t>(rest_[little_endian_ ? size - 1 - i : i]);
    rest_.remove_prefix(size);
    return value;
  }

  absl::string_view rest_;
  bool little_endian_ = true;
  bool whole_ = true;
};

}  // namespace

bool IsHexWkb(absl::string_view text) {
  return (absl::StartsWith(text, "00") || absl::StartsWith(text, "01")) && text.size() % 2 == 0 &&
         std::ranges::all_of(text, absl::ascii_isxdigit);
}

absl::StatusOr<Lines> ParseHexWkb(absl::string_view text) {
  const std::string bytes = absl::HexStringToBytes(text);
  WkbReader reader(bytes);
  Lines lines;
  if (reader.Read(true, lines) && reader.done()) return lines;
  return Invalid("the hexadecimal geometry is damaged, or is not a line");
}

}  // namespace linecover
