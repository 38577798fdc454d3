#include "core/import/table/csv.h"

#include <algorithm>
#include <deque>
#include <utility>

#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "core/import/limits.h"
#include "core/import/shared/text.h"
#include "core/import/table/line_cell.h"
#include "core/import/table/margins.h"

namespace linecover {
namespace {

constexpr int kMaxTitleLines = 100;
constexpr size_t kMaxHeaderBytes = size_t{256} << 10;

// Splits text into records, as in RFC 4180. A quote is special only at the start of a cell.
class Records {
 public:
  Records(absl::string_view text, char delimiter, int64_t line)
      : rest_(text), delimiter_(delimiter), line_(line) {}

  char delimiter() const { return delimiter_; }
  absl::string_view rest() const { return rest_; }
  int64_t line() const { return line_; }  // Where the next record starts.
  const std::vector<absl::string_view>& cells() const { return cells_; }

  // Reads a record into cells(), without the empty ones at its end.
  absl::Status Next() {
    cells_.clear();
    if (!unescaped_.empty()) unescaped_.clear();
    size_t filled = 0;
    do {
      RETURN_IF_ERROR(ReadCell());
      if (!cells_.back().empty()) filled = cells_.size();
      if (filled > kMaxColumns)
        return Invalid("line ", line_, ": over the limit of ", kMaxColumns, " columns");
      if (cells_.size() > kMaxColumns) cells_.resize(kMaxColumns);
    } while (absl::ConsumePrefix(&rest_, {&delimiter_, 1}));
    cells_.resize(filled);
    TakeLine(rest_);
    ++line_;
    return absl::OkStatus();
  }

 private:
  absl::string_view TakeToCellEnd() {
    size_t end = 0;
    while (end < rest_.size() && rest_[end] != delimiter_ && rest_[end] != '\n' &&
           rest_[end] != '\r') {
      ++end;
    }
    const absl::string_view cell = rest_.substr(0, end);
    rest_.remove_prefix(end);
    return Trim(cell);
  }

  absl::Status ReadCell() {
    while (!rest_.empty() && rest_[0] == ' ') rest_.remove_prefix(1);
    if (!absl::ConsumePrefix(&rest_, "\"")) {
      cells_.push_back(TakeToCellEnd());
      return absl::OkStatus();
    }
    size_t end = rest_.find('"');
    bool escapes = false;
    for (; end != absl::string_view::npos && rest_.substr(end, 2) == "\"\""; escapes = true) {
      end = rest_.find('"', end + 2);
    }
    if (end == absl::string_view::npos) return Invalid("line ", line_, ": a quote is never closed");
    absl::string_view cell = rest_.substr(0, end);
    rest_.remove_prefix(end + 1);
    if (const absl::string_view after = TakeToCellEnd(); !after.empty()) {
      return Invalid("line ", line_, ": ", Quote(after), " follows the closing quote of a cell");
    }
    line_ += std::count(cell.begin(), cell.end(), '\n');
    if (escapes) cell = unescaped_.emplace_back(absl::StrReplaceAll(cell, {{"\"\"", "\""}}));
    cells_.push_back(cell);
    return absl::OkStatus();
  }

  absl::string_view rest_;
  char delimiter_;
  int64_t line_;
  std::vector<absl::string_view> cells_;
  std::deque<std::string> unescaped_;
};

// Whether the `header` that `records` has just read stands over a column of lines.
bool IsOverLines(Records records) {
  constexpr int kProbedRows = 20;
  const size_t width = records.cells().size();
  if (std::ranges::any_of(records.cells(), LooksLikeLine)) return false;
  for (int row = 0; row < kProbedRows && records.Next().ok(); ++row) {
    if (records.cells().size() > width) return false;
    if (std::ranges::any_of(records.cells(), LooksLikeLine)) return true;
  }
  return false;
}

absl::StatusOr<Table> ReadTable(Records records, const Reading& reading) {
  RETURN_IF_ERROR(records.Next());
  Table table({records.cells().begin(), records.cells().end()}, "line", records.delimiter());
  const absl::string_view rest = records.rest();
  table.Reserve(std::count(rest.begin(), rest.end(), '\n') + 1, rest.size());
  while (!records.rest().empty()) {
    const int64_t line = records.line();
    RETURN_IF_ERROR(reading.Poll(line));
    RETURN_IF_ERROR(records.Next());
    if (records.cells().size() > table.header().size()) {
      return Invalid("line ", line, " has ", records.cells().size(), " cells, but the header has ",
                     table.header().size(), "; put quotes around cells that hold the separator");
    }
    if (!records.cells().empty()) RETURN_IF_ERROR(table.AddRow(records.cells(), line));
  }
  TrimMargins(table, reading);
  return table;
}

}  // namespace

absl::StatusOr<std::optional<Table>> ParseCsv(
    absl::string_view text, absl::FunctionRef<bool(const std::vector<std::string>&)> is_header,
    const Reading& reading) {
  absl::Status too_wide;
  for (int line = 1; line <= kMaxTitleLines && !text.empty(); ++line, TakeLine(text)) {
    // A wrong delimiter can leave a line that passes for a header, but with fewer cells.
    char best = 0;
    size_t most = 0;
    for (const char delimiter : {',', ';', '\t', '|'}) {
      Records probe(text.substr(0, kMaxHeaderBytes), delimiter, line);
      const absl::Status status = probe.Next();
      if (too_wide.ok() && probe.cells().size() > kMaxColumns) too_wide = status;
      if (!status.ok() || probe.cells().size() <= most) continue;
      std::vector<std::string> keys;
      for (const absl::string_view cell : probe.cells()) keys.push_back(ColumnKey(cell));
      if (!is_header(keys) && !(is_header({"wkt"}) && IsOverLines(probe))) continue;
      best = delimiter;
      most = keys.size();
    }
    if (best == 0) continue;
    if (line > 1) reading.Note("passed over ", Count(line - 1, "line"), " above the header");
    ASSIGN_OR_RETURN(Table table, ReadTable(Records(text, best, line), reading));
    return std::optional(std::move(table));
  }
  RETURN_IF_ERROR(too_wide);
  return std::optional<Table>();
}

}  // namespace linecover
