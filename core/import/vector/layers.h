#pragma once

// A file's layers, as linecover-gdal reads them.

#include <array>
#include <deque>
#include <string>
#include <vector>

#include "core/import/shared/row_lengths.h"
#include "core/import/vector/gdal/wire.h"

namespace linecover {

struct Layer {
  std::string name;
  std::string crs;
  std::string encoding;
  std::vector<std::string> fields;
  std::vector<int64_t> numbers;
  std::vector<absl::string_view> cells;  // Feature by feature, in the reply.
  Lines lines;
  std::array<int64_t, 3> others = {};  // As for Tag::kOthers.
};

// The cells lie in `replies`.
absl::StatusOr<std::vector<Layer>> ReadLayers(const Reading& reading, gdal::Wanted wanted,
                                              std::deque<std::string>& replies);

// Those that have shapes of one kind, in the `frame` of a network. There is at least one.
absl::StatusOr<std::vector<Layer>> ReadPlacedLayers(const Reading& reading, ShapeKind kind,
                                                    Frame frame, std::deque<std::string>& replies);
absl::Status PlaceInFrame(Lines& lines, const std::string& crs, Frame frame,
                          const Reading& reading);

// Such as "2 points and 1 polygon"; empty if the layers hold nothing but what was wanted.
std::string DescribeOthers(const std::vector<Layer>& layers);

}  // namespace linecover
