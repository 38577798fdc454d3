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

absl::StatusOr<Polyline> TakePoints(absl::string_view& text) {
  if (!Take(text, "(")) return Expected("\"(\"", text);
  Polyline line;
  do {
    const std::optional<double> x = TakeNumber(text);
    const std::optional<double> y = TakeNumber(text);
    if (!x || !y) return Expected("a coordinate", text);
    line.push_back({*x, *y});
    if (TakeNumber(text)) TakeNumber(text);
  } while (Take(text, ","));
  if (line.size() < 2) return Expected("a second point", text);
  if (!Take(text, ")")) return Expected("\")\"", text);
  return line;
}

}  // namespace

absl::StatusOr<std::vector<Polyline>> ParseWkt(absl::string_view text) {
  if (Take(text, "SRID=")) text.remove_prefix(text.find(';') + 1);
  const bool multi = Take(text, "MULTILINESTRING");
  if (!multi && !Take(text, "LINESTRING")) return Expected("LINESTRING or MULTILINESTRING", text);
  Take(text, "Z");
  Take(text, "M");
  std::vector<Polyline> lines;
  if (!Take(text, "EMPTY")) {
    if (multi && !Take(text, "(")) return Expected("\"(\"", text);
    do {
      ASSIGN_OR_RETURN(lines.emplace_back(), TakePoints(text));
    } while (multi && Take(text, ","));
    if (multi && !Take(text, ")")) return Expected("\")\"", text);
  }
  if (!Trim(text).empty()) return Expected("nothing more", text);
  return lines;
}

}  // namespace linecover
