#include "clients/cli/flags/output_flags.h"

#include <google/protobuf/util/field_mask_util.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "clients/cli/errors.h"
#include "clients/cli/files.h"
#include "clients/cli/flags/fields.h"
#include "clients/cli/flags/request_flags.h"
#include "clients/cli/flags/values.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

enum class Needs { kNothing, kCoordinates, kGeography };

struct FileKind {
  const char* extension;
  v1::ExportFormat format;
  Needs needs;
  bool of_graph;
  bool of_regions;
  bool zips = false;
};

// An extension comes before any that it ends with.
constexpr FileKind kKinds[] = {
    {".html", v1::EXPORT_FORMAT_HTML, Needs::kNothing, false, true},
    {".cues.csv", v1::EXPORT_FORMAT_CUES, Needs::kNothing, false, false, true},
    {".waypoints.csv", v1::EXPORT_FORMAT_WAYPOINTS, Needs::kCoordinates, false, false, true},
    {".csv", v1::EXPORT_FORMAT_CSV, Needs::kNothing, true, false, true},
    {".vda5050.json", v1::EXPORT_FORMAT_VDA5050, Needs::kNothing, false, false, true},
    {".json", v1::EXPORT_FORMAT_JSON, Needs::kNothing, false, true},
    {".geojson", v1::EXPORT_FORMAT_GEOJSON, Needs::kCoordinates, true, true},
    {".gpx", v1::EXPORT_FORMAT_GPX, Needs::kGeography, false, false, true},
    {".kml", v1::EXPORT_FORMAT_KML, Needs::kGeography, false, true},
    {".svg", v1::EXPORT_FORMAT_SVG, Needs::kCoordinates, false, true},
    {".plan", v1::EXPORT_FORMAT_QGC_PLAN, Needs::kGeography, false, false, true},
    {".waypoints", v1::EXPORT_FORMAT_ARDUPILOT, Needs::kGeography, false, false, true},
    {".wpml.kmz", v1::EXPORT_FORMAT_WPML, Needs::kGeography, false, false, true},
    {".nav2.yaml", v1::EXPORT_FORMAT_NAV2, Needs::kCoordinates, false, false, true},
};

// A flag that only some kinds of file have a use for.
struct FormatFlag {
  const char* name;
  const char* field;
  const char* value;       // Empty for a switch.
  const char* extensions;  // With a space between each two.
  const char* help;
};

constexpr FormatFlag kFormatFlags[] = {
    {"--tiles", "tiles.url_template", "URL", ".html", "a background, https://HOST/{z}/{x}/{y}.png"},
    {"--tiles-attribution", "tiles.attribution", "TEXT", ".html",
     "the credit that the tiles' provider asks for"},
    {"--map-name", "map_name", "TEXT", ".html", "what to call the map (default: its file)"},
    {"--one-track", "one_track", "", ".gpx", "each robot's and driver's day as one track"},
    {"--max-points", "max_points", "N", ".gpx", "simplify or split a track to so many"},
    {"--tolerance", "orders.tolerance_m", "LENGTH",
     ".plan .waypoints .wpml.kmz .vda5050.json .nav2.yaml .gpx", "how far to stray"},
    {"--max-items", "orders.max_items", "N", ".plan .waypoints",
     "the autopilot's limit (default: 500)"},
    {"--height", "orders.height_m", "LENGTH", ".plan .waypoints .wpml.kmz",
     "above the take-off (default: 50m)"},
    {"--photo-distance", "orders.photo_distance_m", "LENGTH", ".plan .waypoints .wpml.kmz",
     "between photos (default: 25m)"},
    {"--autopilot", "orders.autopilot", "NAME", ".plan", "px4 (the default) or ardupilot"},
    {"--follow-terrain", "orders.follow_terrain", "", ".plan .waypoints",
     "keep the height above the ground"},
    {"--dji-model", "orders.dji_model", "NAME", ".wpml.kmz",
     "m3e (the default), m3t, m3m, m3d, m3td, m30, m30t, m300 or m350"},
    {"--manufacturer", "orders.manufacturer", "TEXT", ".vda5050.json", "of the vehicle"},
    {"--serial-number", "orders.serial_number", "TEXT", ".vda5050.json",
     "may hold {team} and {robot}"},
    {"--map-id", "orders.map_id", "TEXT", ".vda5050.json", "in place of the map's frames"},
    {"--vda-version", "orders.vda_version", "NAME", ".vda5050.json", "2.0 or 2.1 (the default)"},
    {"--factsheet", "orders.factsheet", "FILE", ".vda5050.json",
     "write only what the vehicle takes"},
    {"--omit", "orders.omit", "LIST", ".vda5050.json",
     "optional fields to leave out, actions, or all"},
    {"--allowed-deviation", "orders.allowed_deviation_m", "LENGTH", ".vda5050.json",
     "from each node"},
    {"--cover-action", "orders.cover_action", "TEXT", ".vda5050.json", "its type (default: cover)"},
};

const FileKind& KindOf(const Output& output) {
  return *std::ranges::find(kKinds, output.format, &FileKind::format);
}

bool Uses(const Output& output, const FormatFlag& flag, const OutputSettings& settings) {
  // GPX strays only to have fewer points.
  if (output.format == v1::EXPORT_FORMAT_GPX && flag.name == std::string_view("--tolerance"))
    return settings.part.has_max_points();
  return absl::StrContains(absl::StrCat(" ", flag.extensions, " "),
                           absl::StrCat(" ", KindOf(output).extension, " "));
}

absl::Status ReadTourName(const std::string& text, v1::ExportPlanRequest& part) {
  const std::pair<std::string, std::string> numbers = absl::StrSplit(text, absl::MaxSplits('.', 1));
  part.set_region(ParseCount(numbers.first).value_or(0));
  part.set_tour(ParseCount(numbers.second).value_or(0));
  if (part.region() > 0 && part.tour() > 0) return absl::OkStatus();
  return NotA(text, "a tour as REGION.TOUR, such as 3.1");
}

bool HasTours(Product product) {
  return product == Product::kPlan || product == Product::kStoredPlan;
}

bool Offers(Product product, const FileKind& kind) {
  if (product == Product::kGraph) return kind.of_graph;
  if (product == Product::kAudit) return kind.of_graph || kind.format == v1::EXPORT_FORMAT_HTML;
  return product != Product::kRegions || kind.of_regions;
}

std::string ExtensionsOf(Product product, bool in_zip = false) {
  std::vector<std::string> extensions;
  for (const FileKind& kind : kKinds) {
    if (Offers(product, kind) && (!in_zip || kind.zips)) extensions.emplace_back(kind.extension);
  }
  return absl::StrJoin(extensions, " ");
}

absl::StatusOr<Output> ParseOutput(Product product, const std::string& path) {
  const std::string lower = absl::AsciiStrToLower(path);
  absl::string_view name = lower;
  const bool gzip = absl::ConsumeSuffix(&name, ".gz");
  const bool zip = !gzip && product != Product::kGraph && product != Product::kAudit &&
                   absl::ConsumeSuffix(&name, ".zip");
  const auto* kind = std::ranges::find_if(kKinds, [&](const FileKind& known) {
    // A map that is converted to x.cues.csv is still an edge list.
    return absl::EndsWith(name, known.extension) &&
           (product != Product::kGraph || known.format != v1::EXPORT_FORMAT_CUES);
  });
  const bool known = kind != std::end(kKinds);
  if (known && Offers(product, *kind) && (!zip || kind->zips))
    return Output{path, kind->format, gzip, zip};
  if (zip && product != Product::kRegions) {
    return NotA(path, "named with what each tour's file is, before .zip: one of " +
                          ExtensionsOf(product, /*in_zip=*/true));
  }
  return NotA(path,
              absl::StrCat(
                  "named with one of ", ExtensionsOf(product), ", with or without .gz",
                  HasTours(product) ? " or .zip" : "",
                  known && product == Product::kRegions ? "; regions have no steps to write" : ""));
}

}  // namespace

Flags OutputFlags(Product product, OutputSettings& settings) {
  Flags flags = {{"--out", "FILE",
                  absl::StrCat("Write ", ExtensionsOf(product), "; add .gz to compress",
                               HasTours(product) ? ", or .zip for a file for each tour" : ""),
                  [product, &settings](const std::string& path) -> absl::Status {
                    ASSIGN_OR_RETURN(settings.files.emplace_back(), ParseOutput(product, path));
                    return absl::OkStatus();
                  },
                  /*repeatable=*/true}};
  if (product == Product::kGraph || product == Product::kAudit) return flags;
  const auto number = [&settings](const char* field) {
    return [&settings, field](const std::string& text) -> absl::Status {
      RETURN_IF_ERROR(ParseCount(text).status());
      return SetField(settings.part, field, text);
    };
  };
  if (product != Product::kRegions) {
    // Where a fleet is described, --team is taken, and --robot would be a trap beside --robots.
    const bool alone = product == Product::kStoredPlan;
    flags.push_back({alone ? "--team,--only-team" : "--only-team", "N",
                     "Write only this team's part", number("team")});
    flags.push_back({alone ? "--robot,--only-robot" : "--only-robot", "N",
                     "Write only the tours of this robot of a team", number("robot")});
    flags.push_back({alone ? "--day,--only-day" : "--only-day", "N", "Write only this day's part",
                     number("day")});
    flags.push_back(
        {alone ? "--tour,--only-tour" : "--only-tour", "REGION.TOUR", "Write only this tour",
         [&settings](const std::string& text) { return ReadTourName(text, settings.part); }});
  }
  const auto text = [&settings](const char* field) {
    return [&settings, field](const std::string& value) {
      return SetField(settings.part, field, value);
    };
  };
  if (product == Product::kStoredPlan) {
    flags.push_back({"--start-time", "WHEN", "In place of the plan's own", text("start_time")});
  }
  for (const FormatFlag& flag : kFormatFlags) {
    if (product == Product::kRegions && flag.extensions != std::string_view(".html")) continue;
    flags.push_back({flag.name, flag.value, absl::StrCat("For ", flag.extensions, ": ", flag.help),
                     [&settings, &flag](std::string value) -> absl::Status {
                       settings.given.emplace_back(flag.name);
                       if (flag.value == std::string_view("FILE")) {
                         ASSIGN_OR_RETURN(value, ReadText(value));
                       }
                       return SetField(settings.part, flag.field, value);
                     }});
  }
  return flags;
}

const char* OutputFlagSetting(const std::string& path) {
  if (path == "start_time") return "--start-time";
  if (path == "region" || path == "tour") return "--only-tour";
  const auto* flag = std::ranges::find(kFormatFlags, path, &FormatFlag::field);
  return flag != std::end(kFormatFlags) ? flag->name : nullptr;
}

v1::ExportPlanRequest RequestFor(const Output& output, const OutputSettings& settings) {
  google::protobuf::FieldMask used;
  for (const char* field : {"team", "robot", "day", "region", "tour", "start_time"})
    used.add_paths(field);
  for (const FormatFlag& flag : kFormatFlags) {
    if (Uses(output, flag, settings) && std::ranges::count(settings.given, flag.name) > 0)
      used.add_paths(flag.field);
  }
  v1::ExportPlanRequest request = settings.part;
  google::protobuf::util::FieldMaskUtil::TrimMessage(used, &request);
  request.set_format(output.format);
  request.set_gzip(output.gzip);
  request.set_zip(output.zip);
  return request;
}

absl::Status CheckOutputFlags(const OutputSettings& settings) {
  const v1::ExportPlanRequest& part = settings.part;
  if ((part.team() != 0 || part.robot() != 0 || part.day() != 0) && settings.files.empty()) {
    return UsageError("--only-team, --only-robot and --only-day need --out");
  }
  if (part.region() != 0 && settings.files.empty()) return UsageError("--only-tour needs --out");
  if (!part.start_time().empty() && settings.files.empty())
    return UsageError("--start-time needs --out");
  if (part.has_tiles() &&
      (part.tiles().url_template().empty() || part.tiles().attribution().empty())) {
    return UsageError("--tiles and --tiles-attribution need each other");
  }
  for (const FormatFlag& flag : kFormatFlags) {
    const auto uses = [&](const Output& output) { return Uses(output, flag, settings); };
    if (std::ranges::count(settings.given, flag.name) > 0 &&
        std::ranges::none_of(settings.files, uses)) {
      return UsageError(absl::StrCat(
          flag.name, " needs --out FILE",
          absl::StrReplaceAll(flag.extensions,
                              {{" .gpx", " or .gpx with --max-points"}, {" ", " or "}})));
    }
  }
  if (!part.has_tiles()) return absl::OkStatus();
  // The server checks more, but only once the plan has been made.
  const std::string& url = part.tiles().url_template();
  const auto has = [&](const char* field) { return absl::StrContains(url, field); };
  if (url.starts_with("http") && has("{z}") && has("{x}") && has("{y}")) return absl::OkStatus();
  return UsageError("--tiles must be an http or https address with {z}, {x} and {y}");
}

absl::Status CheckPartExists(const OutputSettings& settings, const v1::Fleet& fleet) {
  // Only what is certain: with --team, the teams differ.
  if (!fleet.teams().empty()) return absl::OkStatus();
  const int teams = fleet.has_team_count() ? fleet.team_count() : kDefaultTeamCount;
  const int robots = fleet.has_robot_count() ? fleet.robot_count() : kDefaultRobotCount;
  if (settings.part.team() > std::max(teams, 0)) {
    return UsageError("--only-team names a team beyond --teams");
  }
  if (settings.part.robot() > std::max(robots, 0)) {
    return UsageError("--only-robot names a robot beyond --robots");
  }
  return absl::OkStatus();
}

absl::Status CheckOutputsFit(const OutputSettings& settings, v1::Frame frame) {
  for (const Output& output : settings.files) {
    const bool tiled = output.format == v1::EXPORT_FORMAT_HTML && settings.part.has_tiles();
    const Needs needs = tiled ? Needs::kGeography : KindOf(output).needs;
    if (needs == Needs::kNothing || frame == v1::FRAME_GEOGRAPHIC) continue;
    if (needs == Needs::kCoordinates && frame == v1::FRAME_PLANAR) continue;
    return absl::FailedPreconditionError(
        absl::StrCat("cannot write ", output.path, tiled ? " with tiles" : "", ": the map has no ",
                     frame == v1::FRAME_PLANAR ? "geographic " : "", "coordinates"));
  }
  return absl::OkStatus();
}

}  // namespace linecover::cli
