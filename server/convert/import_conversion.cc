#include "server/convert/import_conversion.h"

#include <initializer_list>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/convert/clean_text.h"

namespace linecover {
namespace {

void CopyLines(const std::vector<std::string>& lines,
               google::protobuf::RepeatedPtrField<std::string>& out) {
  constexpr size_t kMaxLines = 200;
  for (size_t i = 0; i < lines.size() && i < kMaxLines; ++i) out.Add(CleanText(lines[i]));
  if (lines.size() > kMaxLines) out.Add(absl::StrCat("and ", lines.size() - kMaxLines, " more"));
}

// `choices` has what each number of an API enum means, from 0.
template <typename Choice>
Choice Choose(int number, std::initializer_list<Choice> choices, const char* field,
              std::vector<Fault>& faults) {
  if (number >= 0 && number < std::ssize(choices)) return std::data(choices)[number];
  faults.push_back({absl::StrCat("options.", field), absl::StrCat("unknown value ", number)});
  return *choices.begin();
}

}  // namespace

ImportOptions FromProto(const v1::ImportOptions& options, std::vector<Fault>& faults) {
  ImportOptions out;
  out.profile =
      Choose(options.profile(),
             {OsmProfile::kDrive, OsmProfile::kDrive, OsmProfile::kCycle, OsmProfile::kWalk,
              OsmProfile::kPower, OsmProfile::kPipeline, OsmProfile::kRailway},
             "profile", faults);
  out.highway_classes.assign(options.highway_classes().begin(), options.highway_classes().end());
  out.restricted_ways = Choose(options.restricted_ways(),
                               {RestrictedWays::kTravelOnly, RestrictedWays::kTravelOnly,
                                RestrictedWays::kLeaveOut, RestrictedWays::kCover},
                               "restricted_ways", faults);
  out.fields = {.id = options.id_field(),
                .source = options.source_field(),
                .target = options.target_field(),
                .length = options.length_field(),
                .direction = options.direction_field(),
                .required = options.required_field(),
                .demand = options.demand_field(),
                .road_class = options.road_class_field(),
                .name = options.name_field(),
                .priority = options.priority_field(),
                .level = options.level_field(),
                .line = options.line_field(),
                .order = options.order_field(),
                .kerb = options.kerb_field(),
                .window = {options.window_fields().begin(), options.window_fields().end()},
                .speed_limit = options.speed_limit_field()};
  out.speed_unit = options.speed_unit();
  out.cover_where.assign(options.cover_where().begin(), options.cover_where().end());
  out.ignore_levels = options.ignore_levels();
  out.roads.assign(options.roads().begin(), options.roads().end());
  out.roads_layer = options.roads_layer();
  out.elevation.assign(options.elevation().begin(), options.elevation().end());
  out.vehicle_type = options.vehicle_type();
  out.direction_values.assign(options.direction_values().begin(), options.direction_values().end());
  out.doubled_rows = Choose(options.doubled_rows(),
                            {DoubledRows::kDetect, DoubledRows::kMerge, DoubledRows::kKeep},
                            "doubled_rows", faults);
  out.credit = options.credit();
  out.length_unit = options.length_unit();
  out.decimal_mark = Choose(options.decimal_mark(),
                            {DecimalMark::kDetect, DecimalMark::kPoint, DecimalMark::kComma},
                            "decimal_mark", faults);
  out.encoding = options.encoding();
  out.layer = options.layer();
  out.crs = options.crs();
  if (options.has_snap_tolerance_m()) out.snap_tolerance_m = options.snap_tolerance_m();
  out.join_crossings = options.join_crossings();
  if (options.has_resolution_m()) out.resolution_m = options.resolution_m();
  out.robot_radius_m = options.robot_radius_m();
  if (options.has_min_spur_m()) out.min_spur_m = options.min_spur_m();
  out.unknown_is_free = options.unknown_is_free();
  CheckImportOptions(out, faults);
  return out;
}

v1::ImportReport ToProto(const ImportReport& report) {
  v1::ImportReport out;
  out.set_format(report.format);
  CopyLines(report.notes, *out.mutable_notes());
  CopyLines(report.warnings, *out.mutable_warnings());
  out.set_joined_count(report.joined_count);
  out.set_dropped_count(report.dropped_count);
  return out;
}

}  // namespace linecover
