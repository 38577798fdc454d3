#pragma once

// The columns of a table that hold a position.

#include <optional>
#include <string>
#include <vector>

#include "core/import/shared/columns.h"

namespace linecover {

// The names of the two axes, in degrees or in an unknown unit.
struct Axes {
  const char* x;
  const char* y;
  bool degrees;
};

// Those that the header has before or after one of `stems`, as in "source_lon"; null if none.
const Axes* FindAxes(const std::vector<std::string>& keys, absl::string_view stems);

class PointColumns {
 public:
  static absl::StatusOr<PointColumns> Find(Columns& columns, absl::string_view stems,
                                           const Axes& axes);

  // Nothing if both cells are empty, or if no columns were found.
  absl::StatusOr<std::optional<Point>> Read(Columns& columns, int row) const;

 private:
  int x_ = kNone;
  int y_ = kNone;
};

}  // namespace linecover
