#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/import/reader.h"

namespace linecover {

// A column's name without its letter case, spaces and punctuation: "Length (m)" is "lengthm".
std::string ColumnKey(absl::string_view name);

// The position in `keys` of the first of `names` (ColumnKeys, parted by spaces) in it, or kNone.
int FindKey(const std::vector<std::string>& keys, absl::string_view names);

// Named columns of text: the rows of a CSV file, or the fields of a layer's features.
class Table {
 public:
  // `row_noun` names a row in messages, such as "line" or "feature". Only CSV has a `delimiter`.
  Table(std::vector<std::string> header, std::string row_noun, char delimiter = 0);

  // Adds a row, which messages call by `number`. Missing cells at its end are empty.
  absl::Status AddRow(const std::vector<absl::string_view>& cells, int64_t number);

  // Takes the first row for the units of the columns.
  void TakeUnitsRow();
  void DropLastRow();
  // Empty if it has none.
  absl::string_view unit(int column) const {
    return column < std::ssize(units_) ? units_[column] : absl::string_view();
  }

  // Makes room for `rows` rows with `bytes` of text in all.
  void Reserve(size_t rows, size_t bytes);

  const std::vector<std::string>& header() const { return header_; }
  const std::vector<std::string>& keys() const { return keys_; }
  char delimiter() const { return delimiter_; }
  bool is_csv() const { return delimiter_ != 0; }
  int row_count() const { return static_cast<int>(numbers_.size()); }
  int64_t number(int row) const { return numbers_[row]; }

  // Empty if `column` is kNone.
  absl::string_view cell(int row, int column) const {
    if (column == kNone) return {};
    const size_t index = row * header_.size() + column;
    return {text_.data() + ends_[index], ends_[index + 1] - ends_[index]};
  }

  // Such as `line 3`, and `line 3, column "length_m"`.
  std::string Place(int row) const;
  std::string Place(int row, int column) const;

 private:
  std::vector<std::string> header_;
  std::vector<std::string> keys_;
  std::vector<std::string> units_;
  std::string row_noun_;
  char delimiter_;
  std::string text_;
  std::vector<uint32_t> ends_ = {0};
  std::vector<int64_t> numbers_;
};

}  // namespace linecover
