#include "core/export/csv_writer.h"

#include <array>
#include <charconv>

#include "absl/strings/str_cat.h"

namespace linecover {
namespace {

template <typename Real>
std::string Shortest(Real value) {
  std::array<char, 400> buffer;  // The smallest double has 324 decimals.
  const auto result = std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::fixed);
  return {buffer.begin(), result.ptr};
}

// A sign, then digits with at most one point.
bool IsSignedNumber(std::string_view text) {
  return (text[0] == '-' || text[0] == '+') &&
         text.find_first_not_of("0123456789.", 1) == std::string_view::npos &&
         text.find('.') == text.rfind('.') &&
         text.find_first_of("0123456789") != std::string_view::npos;
}

bool NeedsApostrophe(std::string_view text) {
  constexpr std::string_view kFormulaStarts = "=+-@\t\r";
  const size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos &&
         kFormulaStarts.find(text[first]) != std::string_view::npos && !IsSignedNumber(text);
}

// Spreadsheets may split at semicolons and tabs too, and readers trim a cell without quotes.
bool NeedsQuotes(std::string_view text) {
  for (const std::string_view space : {" ", "\v", "\f", "\u00A0"}) {
    if (text.starts_with(space) || text.ends_with(space)) return true;
  }
  return text.find_first_of(",;\t\"\r\n") != std::string_view::npos;
}

}  // namespace

std::string ShortestDecimal(double value) { return Shortest(value); }

CsvWriter& CsvWriter::Text(std::string_view text) {
  StartCell();
  const bool quoted = NeedsQuotes(text);
  if (quoted) text_ += '"';
  if (NeedsApostrophe(text)) text_ += '\'';
  for (const char byte : text) text_.append(byte == '"' ? 2 : 1, byte);
  if (quoted) text_ += '"';
  return *this;
}

CsvWriter& CsvWriter::Number(double value) {
  StartCell();
  text_ += Shortest(value);
  return *this;
}

CsvWriter& CsvWriter::Number(float value) {
  StartCell();
  text_ += Shortest(value);
  return *this;
}

CsvWriter& CsvWriter::Fixed(int64_t thousandths) {
  StartCell();
  absl::StrAppend(&text_, thousandths / 1000, ".", absl::Dec(thousandths % 1000, absl::kZeroPad3));
  return *this;
}

CsvWriter& CsvWriter::Ordinals(std::initializer_list<int> numbers) {
  for (const int number : numbers) Text(number > 0 ? std::to_string(number) : "");
  return *this;
}

CsvWriter& CsvWriter::Texts(std::initializer_list<std::string_view> cells) {
  for (const std::string_view cell : cells) Text(cell);
  return *this;
}

void CsvWriter::EndRow() {
  text_ += '\n';
  in_row_ = false;
}

void CsvWriter::StartCell() {
  if (std::exchange(in_row_, true)) text_ += ',';
}

}  // namespace linecover
