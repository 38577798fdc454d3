#include "core/import/table/margins.h"

#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "core/import/shared/columns.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

bool IsUnit(absl::string_view cell) {
  const std::string key = ColumnKey(cell);
  return MetresIn(key) || IsOneOf(key, "kg t tonnes l m3 kmh mph s min h deg degrees \u00B0");
}

// A unit stands over a number. No edge has that, since its length would not be one.
bool HasUnitsRow(const Table& table, Columns& columns) {
  if (table.row_count() < 2) return false;
  bool over_number = false;
  for (int column = 0; column < std::ssize(table.keys()); ++column) {
    if (columns.Number(0, column).value_or(std::nullopt)) return false;
    const absl::string_view below = table.cell(1, column);
    over_number = over_number || (IsUnit(table.cell(0, column)) && !below.empty() &&
                                  (absl::ascii_isdigit(below[0]) || below[0] == '-'));
  }
  return over_number;
}

bool SaysTotal(absl::string_view cell) {
  for (const absl::string_view word : absl::StrSplit(cell, absl::ByAnyChar(" :(*"))) {
    if (IsOneOf(word,
                "total totals totale totaal totalt sum sums summe summa suma soma somme gesamt "
                "gesamtergebnis razem celkem yhteens\u00E4 \u0418\u0442\u043E\u0433\u043E "
                "\u5408\u8A08 \u5408\u8BA1 \uD569\uACC4"))
      return true;
  }
  return false;
}

// Whether the last cell of a column is the sum of two or more above it.
bool EndsWithSum(const Table& table, Columns& columns, int column) {
  const int last = table.row_count() - 1;
  const double stated = columns.Number(last, column).value_or(std::nullopt).value_or(0);
  double sum = 0;
  int terms = 0;
  for (int row = 0; row < last && stated > 0 && sum < 1.01 * stated; ++row) {
    const double term = columns.Number(row, column).value_or(std::nullopt).value_or(0);
    sum += term;
    if (term != 0) ++terms;
  }
  return terms >= 2 && std::abs(sum - stated) <= 0.001 * stated;
}

bool HasSumsRow(const Table& table, Columns& columns) {
  const int last = table.row_count() - 1;
  if (last < 1) return false;
  bool labelled = false;
  int emptied = 0;  // Cells that every row above has.
  for (int column = 0; column < std::ssize(table.keys()); ++column) {
    labelled =
        labelled || (SaysTotal(table.cell(last, column)) && !SaysTotal(table.cell(0, column)));
    int row = 0;
    while (table.cell(last, column).empty() && row < last && !table.cell(row, column).empty())
      ++row;
    if (row == last) ++emptied;
  }
  int sums = 0;
  for (int column = 0; column < std::ssize(table.keys()); ++column)
    sums += EndsWithSum(table, columns, column) ? 1 : 0;
  // In a small table, one sum may be chance, and so may a few.
  return (labelled && (sums >= 1 || emptied >= 2)) ||
         (sums >= 1 && emptied >= 2 && table.cell(last, 0).empty()) || (sums >= 3 && last >= 4);
}

}  // namespace

void TrimMargins(Table& table, const Reading& reading) {
  Columns columns(table, reading);
  if (HasUnitsRow(table, columns)) {
    reading.Note("read ", table.Place(0), " as the units of the columns");
    table.TakeUnitsRow();
  }
  if (HasSumsRow(table, columns)) {
    reading.Warn("left out ", table.Place(table.row_count() - 1), ", which starts with ",
                 Quote(table.cell(table.row_count() - 1, 0)), ", as a row of sums");
    ++reading.report.dropped_count;
    table.DropLastRow();
  }
}

}  // namespace linecover
