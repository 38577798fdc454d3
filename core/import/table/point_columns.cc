#include "core/import/table/point_columns.h"

#include <array>

#include "absl/strings/str_split.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

constexpr std::array<Axes, 2> kAxes = {{{"lon lng long longitude", "lat latitude", true},
                                        {"x easting xcoord", "y northing ycoord", false}}};

// Each of `axes` before and after each of `stems`: "sourcelon lonsource ...".
std::string Combine(absl::string_view stems, absl::string_view axes) {
  std::string keys;
  for (const absl::string_view stem : absl::StrSplit(stems, ' ')) {
    for (const absl::string_view axis : absl::StrSplit(axes, ' ')) {
      absl::StrAppend(&keys, stem, axis, " ", axis, stem, " ");
    }
  }
  return keys;
}

}  // namespace

const Axes* FindAxes(const std::vector<std::string>& keys, absl::string_view stems) {
  for (const Axes& axes : kAxes) {
    if (FindKey(keys, Combine(stems, axes.x)) != kNone) return &axes;
  }
  return nullptr;
}

absl::StatusOr<PointColumns> PointColumns::Find(Columns& columns, absl::string_view stems,
                                                const Axes& axes) {
  PointColumns found;
  ASSIGN_OR_RETURN(found.x_, columns.FindNumeric(Combine(stems, axes.x)));
  ASSIGN_OR_RETURN(found.y_, columns.FindNumeric(Combine(stems, axes.y)));
  if (found.x_ != kNone && found.y_ != kNone) return found;
  return Invalid("some columns of coordinates are missing from ",
                 QuoteList(columns.table().header()));
}

absl::StatusOr<std::optional<Point>> PointColumns::Read(Columns& columns, int row) const {
  ASSIGN_OR_RETURN(const std::optional<double> x, columns.Number(row, x_));
  ASSIGN_OR_RETURN(const std::optional<double> y, columns.Number(row, y_));
  if (x && y) return std::optional(Point{*x, *y});
  if (x || y) return Invalid(columns.table().Place(row, x ? y_ : x_), " is empty");
  return std::optional<Point>();
}

}  // namespace linecover
