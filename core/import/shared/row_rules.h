#pragma once

#include <array>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/import/shared/columns.h"

namespace linecover {

// Reads a row's speed limit, limits of size, kerbs, passes and windows, and whether it is among
// those to cover.
class RowRules {
 public:
  // A column that the options name must fit. One that only has a fitting name, and whose values do
  // not, is passed over with a warning. `columns` must outlive the result.
  static absl::StatusOr<RowRules> Find(Columns& columns, const Reading& reading);

  // Adds to what `rules` has.
  void Read(int row, EdgeRules& rules) const;
  bool IsWanted(int row) const;

 private:
  struct Limit {
    int column = kNone;
    double unit = 1;  // Of a bare number.
  };

  explicit RowRules(Columns& columns) : columns_(&columns) {}

  absl::Status FindLimits(const Reading& reading);
  absl::Status FindWindows(const Reading& reading);
  absl::Status FindWanted(const Reading& reading);
  // Sets `column` to kNone, or refuses it if `chosen`, unless each of its cells `fits`.
  absl::Status Vet(int& column, bool chosen, absl::FunctionRef<bool(absl::string_view)> fits,
                   absl::string_view expected, const Reading& reading) const;
  absl::string_view Cell(int row, int column) const;
  std::string ScheduleOf(int row) const;

  Columns* columns_;
  std::array<Limit, 2> speeds_;  // For both directions, and for backward in its place.
  std::array<Limit, 4> sizes_;   // As kDimensions.
  int kerbs_ = kNone;
  int passes_ = kNone;
  std::array<int, 3> windows_ = {kNone, kNone, kNone};
  std::vector<int> schedule_;  // The weekday, the start and the end.
  std::vector<std::pair<int, std::string>> wanted_;
};

// The key and the values of an entry of ImportOptions::cover_where.
std::pair<absl::string_view, absl::string_view> SplitCondition(absl::string_view condition);
bool IsAmongValues(absl::string_view value, absl::string_view values);

}  // namespace linecover
