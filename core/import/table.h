#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/import/reader.h"

namespace linecover {

// A column's name without its letter case, spaces and punctuation: "Length (m)" is "lengthm".
std::string ColumnKey(absl::string_view name);

// Named columns of text: the rows of a CSV file, or the fields of a layer's features.
class Table {
 public:
  // `row_noun` names a row in messages, such as "line" or "feature".
  Table(std::vector<std::string> header, std::string row_noun);

  // Adds a row, which messages call by `number`. Missing cells at its end are empty.
  absl::Status AddRow(const std::vector<absl::string_view>& cells, int64_t number);

  const std::vector<std::string>& header() const { return header_; }
  const std::vector<std::string>& keys() const { return keys_; }
  int row_count() const { return static_cast<int>(numbers_.size()); }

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
  std::string row_noun_;
  std::string text_;
  std::vector<uint32_t> ends_ = {0};
  std::vector<int64_t> numbers_;
};

struct Csv {
  Table table;
  // Whether "1.234" must be a fraction, as it is unless semicolons hint at another locale.
  bool point_is_usual = true;
};

// Parses CSV as spreadsheets save it. The header is the first of the top lines for which, split at
// commas, semicolons, tabs or bars, `is_header` accepts the keys; nothing is returned if there is
// none. Empty rows are passed over, and cells are trimmed unless they are in quotes.
absl::StatusOr<std::optional<Csv>> ParseCsv(
    absl::string_view text, absl::FunctionRef<bool(const std::vector<std::string>&)> is_header,
    const Reading& reading);

}  // namespace linecover
