#include "clients/cli/flags/values.h"

#include <google/protobuf/struct.pb.h>

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "absl/time/time.h"
#include "clients/cli/files.h"
#include "clients/cli/print/json.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

using google::protobuf::Value;

// A number and one of `units`, each a suffix with its worth.
absl::StatusOr<double> ParseQuantity(const std::string& text,
                                     std::initializer_list<std::pair<const char*, double>> units,
                                     const char* expected) {
  for (const auto& [suffix, worth] : units) {
    absl::string_view digits = text;
    double number = 0;
    if (absl::ConsumeSuffix(&digits, suffix) && absl::SimpleAtod(digits, &number)) {
      return number * worth;
    }
  }
  return NotA(text, expected);
}

// Null if there is none.
const Value& Member(const Value& object, const std::string& name) {
  const auto& fields = object.struct_value().fields();
  const auto found = fields.find(name);
  return found == fields.end() ? Value::default_instance() : found->second;
}

absl::Status AddPolygon(const Value& rings, std::vector<v1::Polygon>& polygons) {
  v1::Polygon& polygon = polygons.emplace_back();
  for (const Value& positions : rings.list_value().values()) {
    v1::Ring& ring = *polygon.add_rings();
    for (const Value& position : positions.list_value().values()) {
      const auto& numbers = position.list_value().values();
      if (numbers.size() < 2 || !numbers[0].has_number_value() || !numbers[1].has_number_value()) {
        return absl::InvalidArgumentError(
            absl::StrCat("a position of polygon ", polygons.size(), " is not a pair of numbers"));
      }
      v1::Point& point = *ring.add_points();
      point.set_x(numbers[0].number_value());
      point.set_y(numbers[1].number_value());
    }
  }
  return absl::OkStatus();
}

// The JSON parser bounds the depth.
absl::Status AddPolygons(const Value& object, std::vector<v1::Polygon>& polygons) {
  const std::string& type = Member(object, "type").string_value();
  if (type == "Feature") return AddPolygons(Member(object, "geometry"), polygons);
  if (type == "Polygon") return AddPolygon(Member(object, "coordinates"), polygons);
  if (type == "MultiPolygon") {
    for (const Value& rings : Member(object, "coordinates").list_value().values()) {
      RETURN_IF_ERROR(AddPolygon(rings, polygons));
    }
  } else if (type == "FeatureCollection" || type == "GeometryCollection") {
    const char* parts = type == "FeatureCollection" ? "features" : "geometries";
    for (const Value& part : Member(object, parts).list_value().values()) {
      RETURN_IF_ERROR(AddPolygons(part, polygons));
    }
  } else {
    return absl::InvalidArgumentError(
        absl::StrCat("it holds ", type.empty() ? "an object without a type" : "a " + type,
                     ", and only polygons can select edges"));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status NotA(const std::string& text, const std::string& expected) {
  return absl::InvalidArgumentError(absl::StrCat("\"", text, "\" is not ", expected));
}

absl::StatusOr<double> ParseLength(const std::string& text) {
  return ParseQuantity(text, {{"", 1}, {"m", 1}, {"km", 1000}, {"mi", 1609.344}},
                       "a length such as 25km, 25000 or inf");
}

absl::StatusOr<double> ParseDuration(const std::string& text) {
  absl::Duration duration;
  if (absl::ParseDuration(text, &duration)) return absl::ToDoubleSeconds(duration);
  return ParseQuantity(text, {{"", 1}, {"min", 60}}, "a duration such as 10s, 10m or 1h30m");
}

absl::StatusOr<double> ParsePositiveDuration(const std::string& text) {
  ASSIGN_OR_RETURN(const double seconds, ParseDuration(text));
  if (seconds > 0 && std::isfinite(seconds)) return seconds;
  return NotA(text, "a finite duration above 0");
}

absl::StatusOr<double> ParseFraction(const std::string& text) {
  return ParseQuantity(text, {{"", 1}, {"%", 0.01}}, "a share such as 0.1 or 10%");
}

absl::StatusOr<double> ParseNumber(const std::string& text) {
  return ParseQuantity(text, {{"", 1}}, "a number");
}

absl::StatusOr<int> ParseCount(const std::string& text) {
  int count = 0;
  if (!absl::SimpleAtoi(text, &count) || count < 1) return NotA(text, "a whole number from 1");
  return count;
}

absl::StatusOr<std::vector<int>> ParseCounts(const std::string& text) {
  constexpr int kMost = 10'000;
  std::set<int> counts;
  for (const absl::string_view item : absl::StrSplit(text, ',')) {
    const std::vector<std::string> stepped = absl::StrSplit(item, absl::MaxSplits(':', 1));
    const std::vector<std::string> ends = absl::StrSplit(stepped[0], absl::MaxSplits('-', 1));
    const int first = ParseCount(ends.front()).value_or(0);
    const int last = ParseCount(ends.back()).value_or(0);
    const int step = stepped.size() == 1 ? 1 : ParseCount(stepped[1]).value_or(0);
    if (first < 1 || last < first || last > kMost || step < 1 || step > kMost ||
        stepped.size() > ends.size()) {
      return NotA(std::string(item), "a count from 1 to 10000, or a range such as 1-4 or 2-20:2");
    }
    for (int count = first; count <= last; count += step) counts.insert(count);
  }
  return std::vector<int>(counts.begin(), counts.end());
}

v1::Place ParsePlace(const std::string& text) {
  v1::Place place;
  const std::vector<std::string> parts = absl::StrSplit(text, ',');
  double x = 0;
  double y = 0;
  if (parts.size() == 2 && absl::SimpleAtod(parts[0], &x) && absl::SimpleAtod(parts[1], &y)) {
    place.mutable_point()->set_x(x);
    place.mutable_point()->set_y(y);
  } else {
    place.set_vertex_id(std::string(absl::StripPrefix(text, "vertex:")));
  }
  return place;
}

std::string VertexArgument(const std::string& id) {
  const bool needs_prefix = ParsePlace(id).vertex_id() != id || id.starts_with('-');
  std::string text = needs_prefix ? "vertex:" + id : id;
  const auto is_plain = [](char c) {
    return absl::ascii_isalnum(c) || absl::StrContains("_-.,:@", c);
  };
  if (std::ranges::all_of(text, is_plain)) return text;
  return absl::StrCat("'", absl::StrReplaceAll(text, {{"'", R"('\'')"}}), "'");
}

absl::StatusOr<std::vector<std::string>> ParseList(const std::string& text) {
  if (!text.starts_with('@')) return std::vector<std::string>(absl::StrSplit(text, ','));
  ASSIGN_OR_RETURN(const std::string lines, ReadText(text.substr(1)));
  return std::vector<std::string>(
      absl::StrSplit(lines, absl::ByAnyChar("\r\n"), absl::SkipEmpty()));
}

absl::StatusOr<std::vector<v1::Polygon>> ParsePolygons(const std::string& geojson) {
  Value root;
  RETURN_IF_ERROR(FromJson(geojson, root));
  std::vector<v1::Polygon> polygons;
  RETURN_IF_ERROR(AddPolygons(root, polygons));
  if (polygons.empty()) return absl::InvalidArgumentError("it holds no polygon");
  return polygons;
}

}  // namespace linecover::cli
