#pragma once

#include <optional>
#include <vector>

#include "core/import/shared/columns.h"
#include "core/import/shared/directions.h"

namespace linecover {

// The line of a row, or one of its lines.
struct RowLine {
  int row = 0;
  Polyline points;                   // Two or more.
  std::vector<double> heights = {};  // The Z of each, if the file has that.
  std::vector<double> times_s = {};  // Likewise their Unix times.
};

// In the order of their rows.
using Lines = std::vector<RowLine>;

// The lengths that the rows of a table state, and their unit.
class RowLengths {
 public:
  // `columns` must outlive the result. Without `usual_names`, only a column that the options name
  // is read.
  static absl::StatusOr<RowLengths> Find(Columns& columns, bool usual_names,
                                         const RowDirections& directions, const Reading& reading);

  bool empty() const { return column_ == kNone; }
  absl::StatusOr<std::optional<double>> Metres(int row) const;

  // Whether the column names no unit, and fits `lines` as degrees in one that is not the metre.
  bool ShowDegrees(const Lines& lines) const;
  // Holds the lengths against the lines: settles a unit that is not named, and warns of any guess
  // or contradiction.
  void SettleUnit(const Lines& lines, Frame frame, const Reading& reading);

 private:
  struct Fit {
    const char* unit = nullptr;  // That nearly all rows fit; null if there is none.
    double ratio = 0;            // The median of measured metres over stated numbers; 0 if unknown.
  };

  explicit RowLengths(Columns& columns) : columns_(&columns) {}
  Fit FitTo(const Lines& lines, Frame frame) const;

  Columns* columns_;
  int column_ = kNone;
  int reverse_column_ = kNone;  // Stands in where the cost is negative.
  bool is_cost_ = false;        // Then it need not be a length at all.
  std::optional<double> unit_m_;
};

}  // namespace linecover
