#include "clients/cli/flags/output_flags.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "clients/cli/errors.h"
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
};

// An extension comes before any that it ends with.
constexpr FileKind kKinds[] = {
    {".html", v1::EXPORT_FORMAT_HTML, Needs::kNothing, false, true},
    {".waypoints.csv", v1::EXPORT_FORMAT_WAYPOINTS, Needs::kCoordinates, false, false},
    {".csv", v1::EXPORT_FORMAT_CSV, Needs::kNothing, true, false},
    {".json", v1::EXPORT_FORMAT_JSON, Needs::kNothing, false, true},
    {".geojson", v1::EXPORT_FORMAT_GEOJSON, Needs::kCoordinates, true, true},
    {".gpx", v1::EXPORT_FORMAT_GPX, Needs::kGeography, false, false},
    {".kml", v1::EXPORT_FORMAT_KML, Needs::kGeography, false, true},
    {".svg", v1::EXPORT_FORMAT_SVG, Needs::kCoordinates, false, true},
};

bool Offers(Product product, const FileKind& kind) {
  if (product == Product::kGraph) return kind.of_graph;
  return product != Product::kRegions || kind.of_regions;
}

std::string ExtensionsOf(Product product) {
  std::vector<std::string> extensions;
  for (const FileKind& kind : kKinds) {
    if (Offers(product, kind)) extensions.emplace_back(kind.extension);
  }
  return absl::StrJoin(extensions, " ");
}

absl::StatusOr<Output> ParseOutput(Product product, const std::string& path) {
  const std::string lower = absl::AsciiStrToLower(path);
  absl::string_view name = lower;
  const bool gzip = absl::ConsumeSuffix(&name, ".gz");
  const auto* kind = std::ranges::find_if(
      kKinds, [&](const FileKind& known) { return absl::EndsWith(name, known.extension); });
  const bool known = kind != std::end(kKinds);
  if (known && Offers(product, *kind)) return Output{path, kind->format, gzip};
  return NotA(path,
              absl::StrCat(
                  "named with one of ", ExtensionsOf(product), ", with or without .gz",
                  known && product == Product::kRegions ? "; regions have no steps to write" : ""));
}

}  // namespace

Flags OutputFlags(Product product, OutputSettings& settings) {
  Flags flags = {{"--out", "FILE",
                  absl::StrCat("Write ", ExtensionsOf(product), "; add .gz to compress"),
                  [product, &settings](const std::string& path) -> absl::Status {
                    ASSIGN_OR_RETURN(settings.files.emplace_back(), ParseOutput(product, path));
                    return absl::OkStatus();
                  },
                  /*repeatable=*/true}};
  if (product == Product::kGraph) return flags;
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
  }
  const auto text = [&settings](const char* field) {
    return [&settings, field](const std::string& value) {
      return SetField(settings.part, field, value);
    };
  };
  flags.push_back({"--tiles", "URL", "A background for .html: https://HOST/{z}/{x}/{y}.png",
                   text("tiles.url_template")});
  flags.push_back({"--tiles-attribution", "TEXT", "The credit that the tiles' provider asks for",
                   text("tiles.attribution")});
  return flags;
}

absl::Status CheckOutputFlags(const OutputSettings& settings) {
  const v1::ExportPlanRequest& part = settings.part;
  if ((part.team() != 0 || part.robot() != 0 || part.day() != 0) && settings.files.empty()) {
    return UsageError("--only-team, --only-robot and --only-day need --out");
  }
  if (!part.has_tiles()) return absl::OkStatus();
  if (part.tiles().url_template().empty() || part.tiles().attribution().empty()) {
    return UsageError("--tiles and --tiles-attribution need each other");
  }
  if (std::ranges::count(settings.files, v1::EXPORT_FORMAT_HTML, &Output::format) == 0) {
    return UsageError("--tiles needs --out FILE.html");
  }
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
    const Needs needs = tiled ? Needs::kGeography
                              : std::ranges::find(kKinds, output.format, &FileKind::format)->needs;
    if (needs == Needs::kNothing || frame == v1::FRAME_GEOGRAPHIC) continue;
    if (needs == Needs::kCoordinates && frame == v1::FRAME_PLANAR) continue;
    return absl::FailedPreconditionError(
        absl::StrCat("cannot write ", output.path, tiled ? " with tiles" : "", ": the map has no ",
                     frame == v1::FRAME_PLANAR ? "geographic " : "", "coordinates"));
  }
  return absl::OkStatus();
}

}  // namespace linecover::cli
