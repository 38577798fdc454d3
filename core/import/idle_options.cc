#include "core/import/idle_options.h"

#include <optional>

#include "core/import/limits.h"
#include "core/import/osm/way_rules.h"
#include "core/import/shared/directions.h"
#include "core/import/shared/edge_properties.h"
#include "core/import/shared/encoding.h"
#include "core/import/shared/limit_text.h"
#include "core/import/shared/text.h"

namespace linecover {

void CheckImportOptions(const ImportOptions& options, std::vector<Fault>& faults) {
  const auto check_range = [&](const char* field, std::optional<double> value, double low,
                               double high) {
    if (!value || (*value >= low && *value <= high)) return;
    faults.push_back({absl::StrCat("options.", field), OutOfRange(*value, low, high)});
  };
  check_range("snap_tolerance_m", options.snap_tolerance_m, 0, 10'000);
  check_range("resolution_m", options.resolution_m, 0.001, 1000);
  check_range("robot_radius_m", options.robot_radius_m, 0, 1000);
  check_range("min_spur_m", options.min_spur_m, 0, 100'000);
  if (!options.length_unit.empty() && !MetresIn(options.length_unit)) {
    faults.push_back({"options.length_unit", Quote(options.length_unit) +
                                                 " is not one of m, km, cm, mm, ft, yd, mi, nmi"});
  }
  if (!options.encoding.empty() && !ToUtf8("", options.encoding).ok()) {
    faults.push_back({"options.encoding",
                      Quote(options.encoding) + " is not a known encoding such as windows-1252"});
  }
  if (options.highway_classes.size() > 100) {
    faults.push_back({"options.highway_classes", "has more than 100 classes"});
  }
  if (const absl::Status status = ParseDirectionValues(options.direction_values).status();
      !status.ok()) {
    faults.push_back({"options.direction_values", std::string(status.message())});
  }
  if (options.credit.size() > kMaxLabelBytes) {
    faults.push_back({"options.credit", absl::StrCat("has over ", kMaxLabelBytes, " bytes")});
  }
  if (options.ignore_levels && !options.fields.level.empty())
    faults.push_back({"options.level_field", "cannot be set with ignore_levels"});
  if (!options.roads_layer.empty() && options.roads.empty())
    faults.push_back({"options.roads_layer", "needs roads"});
  if (options.roads.size() + options.elevation.size() > kMaxFiles)
    faults.push_back({"options.elevation", absl::StrCat("has over ", kMaxFiles, " files")});
  if (options.fields.window.size() > 3) {
    faults.push_back({"options.window_fields",
                      "takes one column of opening hours, or those of the weekday, start and end"});
  }
  if (!options.speed_unit.empty() && !MetresPerSecondIn(options.speed_unit))
    faults.push_back({"options.speed_unit", Quote(options.speed_unit) + " is not kmh, mph or mps"});
  for (const std::string& condition : options.cover_where) {
    if (condition.find('=') + 1 > 1 && options.cover_where.size() <= 100) continue;
    faults.push_back(
        {"options.cover_where", "takes up to 100 of KEY=VALUE, such as surface=asphalt"});
    break;
  }
  if (options.crs.size() > 10'000) faults.push_back({"options.crs", "has over 10000 bytes"});
}

void WarnOfIdleOptions(const Reading& reading) {
  const ImportOptions& options = reading.options;
  const FieldNames& fields = options.fields;
  const auto is = [&](auto... formats) { return ((reading.file.format == formats) || ...); };
  const bool osm = is(Format::kOsm, Format::kOverpassJson);
  const bool grid = is(Format::kRosMap, Format::kImage, Format::kMovingAi);
  const bool routes = is(Format::kNav2, Format::kLif, Format::kRmf);
  const bool rows = !osm && !grid && !routes && !is(Format::kCarplib);
  const bool lines = rows && !is(Format::kGraphMl);
  const auto check = [&](const char* option, bool set, bool used) {
    if (!set || used) return;
    reading.Warn(OptionName(option), " has no effect on this format, ", reading.report.format);
  };
  // Rows may hold OpenStreetMap's tags, and RowTags warns where they do not.
  for (const char* option : TagOptionsSet(options)) check(option, true, osm || rows);
  check("name_field", !fields.name.empty(), rows);
  check("priority_field", !fields.priority.empty(), rows);
  check("kerb_field", !fields.kerb.empty(), rows);
  check("window_fields", !fields.window.empty(), rows);
  check("speed_limit_field", !fields.speed_limit.empty(), rows);
  check("speed_unit", !options.speed_unit.empty(), rows);
  check("cover_where", !options.cover_where.empty(), osm || rows);
  check("direction_values", !options.direction_values.empty(), rows);
  check("doubled_rows", options.doubled_rows != DoubledRows::kDetect, rows || routes);
  check("id_field", !fields.id.empty(), rows);
  check("source_field", !fields.source.empty(), lines);
  check("target_field", !fields.target.empty(), lines);
  check("length_field", !fields.length.empty(), rows);
  check("direction_field", !fields.direction.empty(), rows);
  check("required_field", !fields.required.empty(), rows);
  check("demand_field", !fields.demand.empty(), rows);
  check("road_class_field", !fields.road_class.empty(), rows);
  check("length_unit", !options.length_unit.empty(), rows);
  check("decimal_mark", options.decimal_mark != DecimalMark::kDetect, rows);
  check("layer", !options.layer.empty(),
        !reading.sidecars.empty() || (lines && !is(Format::kTable, Format::kJsonTable)));
  check("crs", !options.crs.empty(), rows);
  check("snap_tolerance_m", options.snap_tolerance_m.has_value(), lines);
  check("join_crossings", options.join_crossings, lines);
  check("level_field", !fields.level.empty(), lines);
  check("ignore_levels", options.ignore_levels, lines);
  check("line_field", !fields.line.empty(), lines);
  check("order_field", !fields.order.empty(), lines);
  check("vehicle_type", !options.vehicle_type.empty(), is(Format::kLif));
  check("resolution_m", options.resolution_m.has_value(), grid);
  check("robot_radius_m", options.robot_radius_m > 0, grid);
  check("min_spur_m", options.min_spur_m.has_value(), grid);
  check("unknown_is_free", options.unknown_is_free, grid);
}

}  // namespace linecover
