// No-fly zones: from EUROCAE's ED-269 and ED-318, or the polygons of any layer.

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>
#include <utility>

#include "absl/strings/match.h"
#include "core/import/shared/json.h"
#include "core/import/shared/rows.h"
#include "core/import/shared/text.h"
#include "core/import/vector/layers.h"

namespace linecover {
namespace {

using nlohmann::json;

const json& MemberOf(const json& object, const char* key) {
  static const json kNull;
  return object.is_object() && object.contains(key) ? object[key] : kNull;
}

// Some files quote their numbers.
absl::StatusOr<double> MetresOf(const json& value, const json& unit) {
  const std::optional<double> number = value.is_null() ? 0 : ParseNumber(TextOfJson(value));
  if (!number || !std::isfinite(*number))
    return Invalid(Quote(TextOfJson(value)), " is not a number");
  if (unit.is_null() || IsOneOf(TextOfJson(unit), "m")) return *number;
  if (IsOneOf(TextOfJson(unit), "ft")) return *number * 0.3048;
  return Invalid("the unit ", Quote(TextOfJson(unit)), " is neither m nor ft");
}

absl::StatusOr<Point> PositionOf(const json& pair) {
  const Point point = {pair.at(0).get<double>(), pair.at(1).get<double>()};
  if (IsValid(Frame::kGeographic, point)) return point;
  return Invalid(Quote(pair.dump()), " is not a longitude and a latitude");
}

// A polygon around the circle, within about two metres of it unless that is huge.
absl::StatusOr<Polygon> CircleOf(const json& centre, double radius_m) {
  constexpr double kRadian = std::numbers::pi / 180;
  ASSIGN_OR_RETURN(const Point middle, PositionOf(centre));
  if (!(radius_m > 0 && radius_m <= 1e6))
    return Invalid("a circle needs a radius of up to 1,000 km");
  const int sides =
      std::clamp(static_cast<int>(std::numbers::pi * std::sqrt(radius_m / 4)), 12, 180);
  // A degree on the ellipsoid may be 0.6% shorter than on the sphere.
  const double reach = 1.006 * radius_m / std::cos(std::numbers::pi / sides) / kEarthRadiusM;
  const double latitude = middle.y * kRadian;
  Polygon area(1);
  for (int side = 0; side < sides; ++side) {
    const double bearing = 2 * std::numbers::pi * side / sides;
    const double sine = std::sin(latitude) * std::cos(reach) +
                        std::cos(latitude) * std::sin(reach) * std::cos(bearing);
    const double east = std::atan2(std::sin(bearing) * std::sin(reach) * std::cos(latitude),
                                   std::cos(reach) - std::sin(latitude) * sine);
    area[0].push_back({std::remainder(middle.x + east / kRadian, 360), std::asin(sine) / kRadian});
  }
  return area;
}

absl::Status AddPolygon(const json& rings, Zone zone, std::vector<Zone>& zones) {
  for (const json& ring : rings) {
    Polyline& points = zone.area.emplace_back();
    for (const json& pair : ring) {
      ASSIGN_OR_RETURN(points.emplace_back(), PositionOf(pair));
    }
    if (points.size() < 3) return Invalid("a ring has fewer than three points");
  }
  if (zone.area.empty()) return Invalid("a polygon has no ring");
  zones.push_back(std::move(zone));
  return absl::OkStatus();
}

// `unit` is that of a circle's radius in ED-269. In ED-318 that is always metres.
absl::Status AddShape(const json& shape, const json& unit, Zone zone, std::vector<Zone>& zones) {
  if (const json& layer = MemberOf(shape, "layer"); layer.is_object()) {
    ASSIGN_OR_RETURN(zone.floor_m, MetresOf(MemberOf(layer, "lower"), MemberOf(layer, "uom")));
    zone.floor_above_sea = !IsOneOf(TextOfJson(MemberOf(layer, "lowerReference")), "agl");
    // The geoid lies up to so far above the ellipsoid.
    if (IsOneOf(TextOfJson(MemberOf(layer, "lowerReference")), "wgs84")) zone.floor_m -= 90;
  }
  const std::string type = TextOfJson(MemberOf(shape, "type"));
  if (IsOneOf(type, "polygon")) return AddPolygon(shape.at("coordinates"), std::move(zone), zones);
  if (IsOneOf(type, "multipolygon")) {
    for (const json& rings : shape.at("coordinates"))
      RETURN_IF_ERROR(AddPolygon(rings, zone, zones));
  } else if (IsOneOf(type, "geometrycollection")) {
    for (const json& part : shape.at("geometries"))
      RETURN_IF_ERROR(AddShape(part, unit, zone, zones));
  } else if (const bool point = IsOneOf(type, "point"); point || IsOneOf(type, "circle")) {
    ASSIGN_OR_RETURN(const double radius_m,
                     MetresOf(MemberOf(point ? MemberOf(shape, "extent") : shape, "radius"), unit));
    ASSIGN_OR_RETURN(zone.area, CircleOf(shape.at(point ? "coordinates" : "center"), radius_m));
    zones.push_back(std::move(zone));
  } else {
    return Invalid("a geometry of the type ", Quote(type), " is no area");
  }
  return absl::OkStatus();
}

absl::Status AddGeoZone(const json& feature, std::vector<Zone>& zones) {
  const json& facts = MemberOf(feature, "properties").is_object() ? feature["properties"] : feature;
  for (const char* key : {"restriction", "type"}) {
    if (IsOneOf(TextOfJson(MemberOf(facts, key)), "no_restriction")) return absl::OkStatus();
  }
  const json& name = MemberOf(facts, "name");
  Zone zone = {{}, TextOfJson(name.is_array() && !name.empty() ? MemberOf(name[0], "text") : name)};
  zone.name =
      Printable(zone.name.empty() ? TextOfJson(MemberOf(facts, "identifier")) : zone.name, 200);
  zone.timed = !MemberOf(facts, "limitedApplicability").empty();
  for (const json& period : MemberOf(facts, "applicability"))
    zone.timed = zone.timed || !IsOneOf(TextOfJson(MemberOf(period, "permanent")), "yes true");
  const json& geometry = feature.at("geometry");
  if (!geometry.is_array()) return AddShape(geometry, {}, zone, zones);
  for (const json& volume : geometry) {
    const json& unit = MemberOf(volume, "uomDimensions");
    ASSIGN_OR_RETURN(zone.floor_m, MetresOf(MemberOf(volume, "lowerLimit"), unit));
    zone.floor_above_sea = !IsOneOf(TextOfJson(MemberOf(volume, "lowerVerticalReference")), "agl");
    RETURN_IF_ERROR(AddShape(volume.at("horizontalProjection"), unit, zone, zones));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<Zone>> ReadGeoZones(const Reading& reading) {
  ASSIGN_OR_RETURN(const json file, ParseJsonTree(reading));
  const json* list = &file;
  for (const char* key : {"UASZoneList", "features", "featureCollection"}) {
    if (MemberOf(*list, key).is_array()) list = &(*list)[key];
  }
  std::vector<Zone> zones;
  for (size_t i = 0; i < (list->is_array() ? list->size() : 1); ++i) {
    RETURN_IF_ERROR(reading.Poll(i));
    RETURN_IF_ERROR(At(absl::StrCat("zone ", i + 1), CatchJsonErrors([&] {
                         return AddGeoZone(list->is_array() ? (*list)[i] : *list, zones);
                       })));
  }
  return zones;
}

bool HoldsGeoZones(absl::string_view bytes) {
  const size_t first = bytes.substr(0, 100).find_first_of("{[<");
  return first != absl::string_view::npos && bytes[first] != '<' &&
         !absl::StartsWith(bytes, "SQLite") &&
         (absl::StrContains(bytes, "\"horizontalProjection\"") ||
          absl::StrContains(bytes, "\"subType\"") ||
          (absl::StrContains(bytes, "\"layer\"") &&
           absl::StrContains(bytes, "\"lowerReference\"")));
}

}  // namespace

absl::StatusOr<std::vector<Zone>> ReadZones(const Reading& reading, Frame frame) {
  if (frame == Frame::kUnplaced) return Invalid("the network has no coordinates");
  if (HoldsGeoZones(reading.file.bytes)) {
    if (frame != Frame::kGeographic)
      return Invalid("its zones are in degrees, and the map is planar");
    return ReadGeoZones(reading);
  }
  std::deque<std::string> replies;
  ASSIGN_OR_RETURN(std::vector<Layer> layers, ReadLayers(reading, gdal::Wanted::kAreas, replies));
  std::vector<Zone> zones;
  size_t others = 0;
  for (Layer& layer : layers) {
    others += layer.others[0] + layer.others[2];
    if (frame == Frame::kGeographic && !layer.lines.empty()) {
      ASSIGN_OR_RETURN(const Frame own, PlaceLines(layer.lines, {layer.crs, false, 0}, reading));
      if (own != frame) return Invalid("it has no CRS, and its coordinates are not degrees");
    }
    const auto name = std::ranges::find_if(
        layer.fields, [](const std::string& field) { return IsOneOf(field, "name"); });
    int row = kNone;
    for (RowLine& line : layer.lines) {
      if (std::exchange(row, line.row) != line.row) zones.emplace_back();
      zones.back().area.push_back(std::move(line.points));
      if (name != layer.fields.end())
        zones.back().name =
            Printable(layer.cells[row * layer.fields.size() + (name - layer.fields.begin())], 200);
    }
  }
  if (zones.empty()) return Invalid("it holds no polygon");
  if (others > 0)
    reading.Warn("only polygons are zones, so it left out ", Count(others, "other feature"),
                 ", such as points and lines");
  return zones;
}

}  // namespace linecover
