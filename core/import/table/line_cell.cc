#include "core/import/table/line_cell.h"

#include <nlohmann/json.hpp>

#include "absl/strings/match.h"
#include "core/import/shared/json.h"
#include "core/import/shared/text.h"
#include "core/import/shared/wkt.h"
#include "core/import/table/wkb.h"

namespace linecover {
namespace {

absl::Status AddGeoJsonLine(const nlohmann::json& positions, Lines& lines) {
  if (positions.empty()) return absl::OkStatus();
  RowLine& line = lines.emplace_back();
  for (const nlohmann::json& position : positions) {
    line.points.push_back({position.at(0).get<double>(), position.at(1).get<double>()});
    if (position.size() > 2 && position[2].is_number()) line.heights.push_back(position[2]);
  }
  if (line.heights.size() != line.points.size()) line.heights.clear();
  return line.points.size() < 2 ? Invalid("a line needs a second point") : absl::OkStatus();
}

absl::StatusOr<Lines> ParseGeoJsonCell(absl::string_view cell) {
  Lines lines;
  RETURN_IF_ERROR(CheckJsonNesting(cell));
  RETURN_IF_ERROR(CatchJsonErrors([&]() -> absl::Status {
    const nlohmann::json whole = nlohmann::json::parse(Std(cell));
    const nlohmann::json& geometry = whole.contains("geometry") ? whole["geometry"] : whole;
    const std::string type = geometry.at("type");
    if (type == "LineString") return AddGeoJsonLine(geometry.at("coordinates"), lines);
    if (type != "MultiLineString") return Invalid("a ", Quote(type), " is not a line");
    for (const nlohmann::json& part : geometry.at("coordinates"))
      RETURN_IF_ERROR(AddGeoJsonLine(part, lines));
    return absl::OkStatus();
  }));
  return lines;
}

}  // namespace

bool IsGeoJsonCell(absl::string_view cell) { return absl::StartsWith(cell, "{"); }

bool LooksLikeLine(absl::string_view cell) {
  if (IsGeoJsonCell(cell)) return absl::StrContains(cell, "LineString\"");
  if (IsHexWkb(cell)) return cell.size() > 80 && ParseHexWkb(cell).ok();
  if (absl::StartsWithIgnoreCase(cell, "SRID=")) cell.remove_prefix(cell.find(';') + 1);
  return (absl::StartsWithIgnoreCase(cell, "LINESTRING") ||
          absl::StartsWithIgnoreCase(cell, "MULTILINESTRING")) &&
         absl::StrContains(cell, '(');
}

absl::StatusOr<Lines> ParseLineCell(absl::string_view cell) {
  if (IsGeoJsonCell(cell)) return ParseGeoJsonCell(cell);
  return IsHexWkb(cell) ? ParseHexWkb(cell) : ParseWkt(cell);
}

}  // namespace linecover
