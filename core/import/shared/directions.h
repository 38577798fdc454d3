#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/import/shared/columns.h"

namespace linecover {

// osm2po marks a direction as closed by this cost, and pgRouting by a negative one.
inline constexpr double kClosedCost = 1e6;

// A yes or a no, in the words of spreadsheets.
std::optional<bool> ParseFlag(absl::string_view cell);

// "both", "forward", "backward" or "closed".
std::optional<Access> ParseAccess(absl::string_view word);

// From values in lower case to what they mean.
using DirectionValues = absl::flat_hash_map<std::string, Access>;
absl::StatusOr<DirectionValues> ParseDirectionValues(const std::vector<std::string>& pairs);

// Which ways the rows of a table lead. It finds the column and the scheme of its values, and warns
// of any guess and of any other column that may hold directions.
class RowDirections {
 public:
  // `columns` must outlive the result.
  static absl::StatusOr<RowDirections> Find(Columns& columns, const Reading& reading);

  // As the table's author wrote it; empty if no one column has the directions.
  absl::string_view Cell(int row) const;
  // kClosed is for no vehicles. Errors name their place.
  absl::StatusOr<Access> Read(int row) const;

  // Of pgRouting's costs along and against an edge, where the table has both.
  int cost_column() const { return costs_[0]; }
  int reverse_cost_column() const { return costs_[1]; }

 private:
  explicit RowDirections(Columns& columns) : columns_(&columns) {}

  void FindCosts(const Reading& reading);
  absl::Status FindColumn(const Reading& reading);
  void ChooseScheme(const Reading& reading);
  void WarnOfOthers(const Reading& reading) const;
  std::optional<Access> Parse(absl::string_view cell) const;
  absl::StatusOr<Access> ReadCosts(int row) const;

  Columns* columns_;
  int column_ = kNone;
  int passed_over_ = kNone;
  // Whether a lone F, T or N may be a no or a yes. They have opposite meanings in other schemes.
  bool is_flag_ = false;
  std::array<int, 2> costs_ = {kNone, kNone};
  bool by_costs_ = false;
  DirectionValues values_;
};

}  // namespace linecover
