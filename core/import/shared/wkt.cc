#include "core/import/shared/wkt.h"

#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "core/import/reader.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// Removes `word`, in any letter case, and the white space before it.
bool Take(absl::string_view& text, absl::string_view word) {
  text = absl::StripLeadingAsciiWhitespace(text);
  if (!absl::StartsWithIgnoreCase(text, word)) return false;
  text.remove_prefix(word.size());
  return true;
}

std::optional<double> TakeNumber(absl::string_view& text) {
  text = absl::StripLeadingAsciiWhitespace(text);
  const absl::string_view word = text.substr(0, text.find_first_of(" ,)\t\r\n"));
  const std::optional<double> number = ParseNumber(word);
  if (number) text.remove_prefix(word.size());
  return number;
}

absl::Status Expected(absl::string_view what, absl::string_view text) {
  return Invalid("expected ", what, " in the WKT, but found ",
                 text.empty() ? "its end" : Quote(text.substr(0, 24)));
}

absl::StatusOr<RowLine> TakePoints(absl::string_view& text, bool third_is_z) {
  if (!Take(text, "(")) return Expected("\"(\"", text);
  RowLine line;
  do {
    const std::optional<double> x = TakeNumber(text);
    const std::optional<double> y = TakeNumber(text);
    if (!x || !y) return Expected("a coordinate", text);
    line.points.push_back({*x, *y});
    const std::optional<double> third = TakeNumber(text);
    if (third && third_is_z) line.heights.push_back(*third);
    if (third) TakeNumber(text);
  } while (Take(text, ","));
  if (line.heights.size() != line.points.size()) line.heights.clear();
  if (line.points.size() < 2) return Expected("a second point", text);
  if (!Take(text, ")")) return Expected("\")\"", text);
  return line;
}

}  // namespace

absl::StatusOr<Lines> ParseWkt(absl::string_view text) {
  if (Take(text, "SRID=")) text.remove_prefix(text.find(';') + 1);
  const bool multi = Take(text, "MULTILINESTRING");
  if (!multi && !Take(text, "LINESTRING")) return Expected("LINESTRING or MULTILINESTRING", text);
  const bool z = Take(text, "Z");
  const bool m = Take(text, "M");
  Lines lines;
  if (!Take(text, "EMPTY")) {
    if (multi && !Take(text, "(")) return Expected("\"(\"", text);
    do {
      ASSIGN_OR_RETURN(lines.emplace_back(), TakePoints(text, z || !m));
    } while (multi && Take(text, ","));
    if (multi && !Take(text, ")")) return Expected("\")\"", text);
  }
  if (!Trim(text).empty()) return Expected("nothing more", text);
  return lines;
}

}  // namespace linecover
