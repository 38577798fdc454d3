#include "core/import/shared/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"

namespace linecover {

size_t SequenceLength(absl::string_view text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  const size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  uint32_t code = lead & (0x7FU >> length);
  for (size_t i = 1; i < length; ++i) {
    if ((text[i] & 0xC0) != 0x80) return 0;
    code = code << 6 | (text[i] & 0x3F);
  }
  constexpr std::array<uint32_t, 5> kLeast = {0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return code < kLeast[length] || code > 0x10FFFF || surrogate ? 0 : length;
}

absl::string_view TakeLine(absl::string_view& text) {
  const auto* end =
      std::find_if(text.begin(), text.end(), [](char c) { return c == '\n' || c == '\r'; });
  const absl::string_view line = text.substr(0, end - text.begin());
  text.remove_prefix(line.size());
  absl::ConsumePrefix(&text, "\r");
  absl::ConsumePrefix(&text, "\n");
  return line;
}

absl::string_view Trim(absl::string_view text) {
  constexpr absl::string_view kNoBreakSpace = "\xC2\xA0";
  do {
    text = absl::StripAsciiWhitespace(text);
  } while (absl::ConsumePrefix(&text, kNoBreakSpace) || absl::ConsumeSuffix(&text, kNoBreakSpace));
  return text;
}

bool IsOneOf(absl::string_view word, absl::string_view words) {
  for (const absl::string_view other : absl::StrSplit(words, ' ')) {
    if (absl::EqualsIgnoreCase(word, other)) return true;
  }
  return false;
}

std::optional<double> ParseNumber(absl::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<double> MetresIn(absl::string_view unit) {
  constexpr std::pair<const char*, double> kUnits[] = {
      {"m metre metres meter meters", 1},
      {"km kilometre kilometres kilometer kilometers", 1000},
      {"cm", 0.01},
      {"mm", 0.001},
      {"ft foot feet", 0.3048},
      {"yd yard yards", 0.9144},
      {"mi mile miles", 1609.344},
      {"nmi", 1852}};
  for (const auto& [names, metres] : kUnits) {
    if (IsOneOf(unit, names)) return metres;
  }
  return std::nullopt;
}

absl::string_view BaseName(absl::string_view path) {
  return path.substr(path.find_last_of("/\\") + 1);
}

std::string Extension(absl::string_view path) {
  const absl::string_view name = BaseName(path);
  const size_t dot = name.rfind('.');
  return dot == absl::string_view::npos ? "" : absl::AsciiStrToLower(name.substr(dot + 1));
}

std::string Printable(absl::string_view text, size_t limit) {
  std::string result;
  while (!text.empty() && result.size() < limit) {
    const size_t length = (text[0] & 0x80) == 0 ? 1 : SequenceLength(text);
    const bool shown = length > 1 || (length == 1 && !absl::ascii_iscntrl(text[0]));
    absl::StrAppend(&result, shown ? text.substr(0, length) : "?");
    text.remove_prefix(std::max<size_t>(length, 1));
  }
  return text.empty() ? result : result + "...";
}

std::string Quote(absl::string_view text) { return absl::StrCat("\"", Printable(text, 80), "\""); }

std::string QuoteList(const std::vector<std::string>& names) {
  constexpr size_t kShown = 12;
  std::string list;
  for (size_t i = 0; i < std::min(names.size(), kShown); ++i) {
    absl::StrAppend(&list, i == 0 ? "" : ", ", Quote(names[i]));
  }
  if (names.size() > kShown) absl::StrAppend(&list, " and ", names.size() - kShown, " more");
  return list;
}

std::string Count(size_t count, absl::string_view noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

std::string OptionName(absl::string_view field) {
  // Flags take their unit in the value, not in the name.
  return absl::StrCat(field, " (--",
                      absl::StrReplaceAll(absl::StripSuffix(field, "_m"), {{"_", "-"}}), ")");
}

}  // namespace linecover
