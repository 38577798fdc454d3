#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/import/reader.h"
#include "core/import/shared/table.h"

namespace linecover {

// Finds the columns of a Table by name, and reads their cells as text or numbers.
class Columns {
 public:
  // `table` and `reading` must outlive this.
  Columns(const Table& table, const Reading& reading);

  const Table& table() const { return table_; }

  // The column called `chosen`, which the option `option` named and which must exist. If `chosen`
  // is empty, the column of one of the `usual` names as for FindKey, or kNone.
  absl::StatusOr<int> Find(absl::string_view usual, absl::string_view chosen = "",
                           absl::string_view option = "");
  // The same, for a column that Number will read.
  absl::StatusOr<int> FindNumeric(absl::string_view usual, absl::string_view chosen = "",
                                  absl::string_view option = "");
  // Counts a column as found. It may be kNone, and is returned.
  int Use(int column) {
    if (column != kNone) used_[column] = true;
    return column;
  }
  bool IsUsed(int column) const { return used_[column]; }
  // The names of the columns that were never found.
  std::vector<std::string> Unused() const;

  // A cell; in CSV, without the apostrophe that guards against formulas.
  absl::string_view Text(int row, int column) const;

  // Lets the numbers of a column have a unit of length after them, as in "1200.5 m".
  void AllowUnits(int column) { with_units_ = column; }
  // The metres in that unit. Nothing if the cell has none.
  std::optional<double> UnitOf(int row, int column) const;

  // Nothing for an empty cell. Either decimal mark and grouped digits are read. Whether "1,234" is
  // a fraction is settled by the option, the rest of its column or the other numeric columns, in
  // that order, and is an error if they do not tell.
  absl::StatusOr<std::optional<double>> Number(int row, int column);
  // The same, refusing a number beyond these bounds. `column` may be kNone.
  absl::StatusOr<std::optional<double>> Bounded(int row, int column, double low, double high);

 private:
  // A cell's number and the unit after it.
  std::pair<absl::string_view, absl::string_view> Split(int row, int column) const;
  char DecimalMarkOf(int column);
  char MarkShownBy(int column);

  const Table& table_;
  const Reading& reading_;
  std::vector<bool> used_;
  std::vector<int> numeric_;
  int with_units_ = kNone;
  std::vector<std::optional<char>> shown_marks_;
};

}  // namespace linecover
