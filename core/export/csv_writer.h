#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

namespace linecover {

// Builds RFC 4180 text cell by cell, with LF line ends.
class CsvWriter {
 public:
  // Text that a spreadsheet would run as a formula gets a leading apostrophe: it starts with one
  // of = + - @ tab CR and is not a plain number. So does text that starts with apostrophes and
  // then one of those, so that a reader can always strip the first again.
  CsvWriter& Text(std::string_view text);
  // The shortest decimal that reads back as the same value.
  CsvWriter& Number(double value);
  CsvWriter& Number(float value);
  // `thousandths` / 1000, with three decimals. Must not be negative.
  CsvWriter& Fixed(int64_t thousandths);
  CsvWriter& Flag(bool value) { return Text(value ? "1" : "0"); }
  // A cell for each of these numbers from 1. It is empty for 0.
  CsvWriter& Ordinals(std::initializer_list<int> numbers);
  void EndRow();
  CsvWriter& Texts(std::initializer_list<std::string_view> cells);

  std::string Finish() && { return std::move(text_); }

 private:
  void StartCell();

  std::string text_;
  bool in_row_ = false;
};

// The shortest decimal that reads back as `value`, without an exponent.
std::string ShortestDecimal(double value);

}  // namespace linecover
