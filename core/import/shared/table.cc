#include "core/import/shared/table.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/import/limits.h"
#include "core/import/shared/text.h"

namespace linecover {

std::string ColumnKey(absl::string_view name) {
  std::string key;
  for (const char c : Trim(name)) {
    if (absl::ascii_isalnum(c) || !absl::ascii_isascii(c)) key += absl::ascii_tolower(c);
  }
  return absl::StrReplaceAll(key, {{"\xC2\xA0", ""}, {"\xEF\xBB\xBF", ""}});
}

int FindKey(const std::vector<std::string>& keys, absl::string_view names) {
  for (const absl::string_view name : absl::StrSplit(names, ' ', absl::SkipEmpty())) {
    const auto found = std::find(keys.begin(), keys.end(), name);
    if (found != keys.end()) return static_cast<int>(found - keys.begin());
  }
  return kNone;
}

Table::Table(std::vector<std::string> header, std::string row_noun, char delimiter)
    : header_(std::move(header)), row_noun_(std::move(row_noun)), delimiter_(delimiter) {
  for (const std::string& name : header_) keys_.push_back(ColumnKey(name));
}

void Table::Reserve(size_t rows, size_t bytes) {
  text_.reserve(bytes);
  ends_.reserve(std::min({rows * header_.size(), bytes, kMaxCells}) + 1);
}

absl::Status Table::AddRow(const std::vector<absl::string_view>& cells, int64_t number) {
  if (row_count() >= 2 * kMaxEdges) return Invalid("more than ", 2 * kMaxEdges, " rows");
  if (ends_.size() > kMaxCells) return Invalid("more than ", kMaxCells, " cells");
  for (size_t column = 0; column < header_.size(); ++column) {
    if (column < cells.size()) text_.append(Std(cells[column]));
    if (text_.size() > kMaxUnpackedBytes) {
      return Invalid("the cells hold more than ", kMaxUnpackedBytes >> 20, " MiB");
    }
    ends_.push_back(text_.size());
  }
  numbers_.push_back(number);
  return absl::OkStatus();
}

void Table::TakeUnitsRow() {
  for (int column = 0; column < std::ssize(header_); ++column)
    units_.emplace_back(ColumnKey(cell(0, column)));
  ends_.erase(ends_.begin(), ends_.begin() + std::ssize(header_));
  numbers_.erase(numbers_.begin());
}

void Table::DropLastRow() {
  ends_.resize(ends_.size() - header_.size());
  text_.resize(ends_.back());
  numbers_.pop_back();
}

std::string Table::Place(int row) const { return absl::StrCat(row_noun_, " ", numbers_[row]); }

std::string Table::Place(int row, int column) const {
  return absl::StrCat(Place(row), ", column ", Quote(header_[column]));
}

}  // namespace linecover
