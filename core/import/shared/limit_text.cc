#include "core/import/shared/limit_text.h"

#include <algorithm>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "core/graph/network_builder.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

bool SaysNoLimit(absl::string_view text) {
  return text.empty() || IsOneOf(text, "none no default unsigned no_sign no_indications nan null");
}

// A number, and what `factor_of` makes of the unit after it.
template <typename FactorOf>
std::optional<double> ParseLimit(absl::string_view text, double bare, FactorOf factor_of) {
  text = Trim(text);
  if (SaysNoLimit(text)) return 0;
  const size_t end = std::min(text.size(), text.find_first_not_of("0123456789.,"));
  const absl::string_view unit = Trim(text.substr(end));
  // A comma before three digits groups them.
  const size_t comma = text.substr(0, end).find(',');
  const std::optional<double> number =
      ParseNumber(absl::StrReplaceAll(text.substr(0, end), {{",", comma + 4 == end ? "" : "."}}));
  const std::optional<double> factor = unit.empty() ? bare : factor_of(unit);
  if (!number || !factor) return std::nullopt;
  const double limit = *number * *factor;
  if (limit != 0 && (limit < kLeastLimit || limit > kMostLimit)) return std::nullopt;
  return limit;
}

}  // namespace

std::optional<double> MetresPerSecondIn(absl::string_view unit) {
  if (IsOneOf(unit, "kmh km/h kph kmph")) return 1 / 3.6;
  if (IsOneOf(unit, "mph")) return 0.44704;
  if (IsOneOf(unit, "mps m/s")) return 1;
  return std::nullopt;
}

std::optional<double> ParseSpeedLimit(absl::string_view text, double unit_mps) {
  if (text == "walk" || absl::EndsWith(text, ":living_street")) return 7 / 3.6;
  // A zone's number is in miles where signs are.
  if (const size_t zone = text.find(":zone"); zone == 2) {
    const bool miles = IsOneOf(text.substr(0, 2), "gb uk us");
    return ParseLimit(text.substr(text.find_last_not_of("0123456789") + 1),
                      miles ? 0.44704 : 1 / 3.6, MetresPerSecondIn);
  }
  if (text.size() == 8 && absl::EndsWith(text, ":urban") &&
      IsOneOf(text.substr(0, 2), "at ch cz de dk fi fr it no pl pt ro se sk"))
    return 50 / 3.6;
  return ParseLimit(text, unit_mps, MetresPerSecondIn);
}

std::optional<double> ParseSizeLimit(absl::string_view text, double unit_m) {
  const size_t foot = text.find('\'');
  if (foot == absl::string_view::npos) return ParseLimit(text, unit_m, MetresIn);
  const std::optional<double> feet = ParseLimit(text.substr(0, foot), 0.3048, MetresIn);
  const absl::string_view rest = text.substr(foot + 1);
  const std::optional<double> inches = ParseLimit(rest.substr(0, rest.find('"')), 0.0254, MetresIn);
  if (!feet || !inches || *feet + *inches > kMostLimit) return std::nullopt;
  return *feet + *inches;
}

std::optional<double> ParseWeightLimit(absl::string_view text, double unit_t) {
  return ParseLimit(text, unit_t, [](absl::string_view unit) -> std::optional<double> {
    if (IsOneOf(unit, "t to tonnes")) return 1;
    if (IsOneOf(unit, "kg")) return 0.001;
    if (IsOneOf(unit, "st")) return 0.90718474;
    if (IsOneOf(unit, "lb lbs")) return 0.00045359237;
    return std::nullopt;
  });
}

}  // namespace linecover
