#include "clients/cli/flags/import_flags.h"

#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <filesystem>
#include <initializer_list>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "clients/cli/flags/fields.h"
#include "clients/cli/print/text.h"
#include "clients/cpp/files.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

namespace fs = std::filesystem;

// Each flag is its field's name, with hyphens and without its unit.
struct ImportField {
  const char* field;
  const char* value_name;
  const char* help;
};

constexpr ImportField kFields[] = {
    {"profile", "NAME",
     "OpenStreetMap ways to read: drive (the default), cycle, walk, power, pipeline or railway"},
    {"highway_classes", "LIST", "OpenStreetMap highway classes, in place of a profile's"},
    {"restricted_ways", "NAME", "Private roads: travel-only (the default), leave-out or cover"},
    {"id_field", "COLUMN", "Of edge ids"},
    {"source_field", "COLUMN", "Of the vertices where edges start"},
    {"target_field", "COLUMN", "Of the vertices where they end"},
    {"length_field", "COLUMN", "Of lengths"},
    {"direction_field", "COLUMN", "Of directions: 0 both ways, 1 along the line, -1 against it"},
    {"direction_values", "LIST",
     "What its values mean, as in F=forward,T=backward,B=both,N=closed"},
    {"required_field", "COLUMN", "Of 1 for edges to cover and 0 for the rest"},
    {"demand_field", "COLUMN", "Of demands"},
    {"road_class_field", "COLUMN", "Of road classes"},
    {"name_field", "COLUMN", "Of street names"},
    {"priority_field", "COLUMN", "Of priorities: whole numbers, with 1 first"},
    {"kerb_field", "COLUMN", "Of kerbs: L, R or both. Rows of one street are then merged"},
    {"window_fields", "LIST",
     "One of opening hours, or those of the weekday, the start and the end"},
    {"speed_limit_field", "COLUMN", "Of speed limits"},
    {"speed_unit", "UNIT", "Of that column: kmh, mph or mps"},
    {"cover_where", "LIST", "Cover only what has all these tags or fields: KEY=VALUE|VALUE,..."},
    {"level_field", "COLUMN", "Of levels, or FROM,TO for those of a line's ends"},
    {"ignore_levels", "", "Join lines that share a point, whatever their levels and heights"},
    {"line_field", "COLUMN", "In a list of towers: of the line that each is on"},
    {"order_field", "COLUMN", "In a list of towers: of their order along it"},
    {"vehicle_type", "ID", "Whose edges to read of a LIF layout"},
    {"doubled_rows", "NAME", "Two rows with the same ends, length and shape: merge or keep"},
    {"length_unit", "UNIT", "Of the length column: m, km, cm, mm, ft, yd, mi or nmi"},
    {"decimal_mark", "NAME", "point or comma, where the numbers do not show it"},
    {"encoding", "NAME", "Of text that is not Unicode, such as windows-1250"},
    {"layer", "NAME", "The layer to read (default: the one with lines)"},
    {"crs", "CRS", "Such as EPSG:25832, or planar for metres, in place of the file's"},
    {"snap_tolerance_m", "LENGTH", "Join a line that ends this near another (default: 0.5m)"},
    {"join_crossings", "", "Make a junction wherever lines cross"},
    {"resolution_m", "LENGTH", "The side of a grid's cell"},
    {"robot_radius_m", "LENGTH", "Keep this far from a grid's obstacles (default: 0)"},
    {"min_spur_m", "LENGTH", "Prune a grid's shorter dead ends (default: by their width)"},
    {"unknown_is_free", "", "A grid's unknown cells are not obstacles"},
    {"credit", "TEXT", "What the map's source asks to be shown with it"},
};

using Extensions = std::initializer_list<std::string>;

bool HasExtension(const fs::path& path, Extensions extensions) {
  const std::string own = absl::AsciiStrToLower(path.extension().string());
  return std::find(extensions.begin(), extensions.end(), own) != extensions.end();
}

bool IsImage(const fs::path& path) { return HasExtension(path, {".pgm", ".png", ".ppm", ".pnm"}); }

bool IsFile(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

// The files that differ from `path` only by having one of `extensions`, in either letter case.
std::vector<fs::path> Namesakes(fs::path path, Extensions extensions) {
  std::vector<fs::path> found;
  for (const std::string& extension : extensions) {
    if (IsFile(path.replace_extension(extension)) ||
        IsFile(path.replace_extension(absl::AsciiStrToUpper(extension)))) {
      found.push_back(path);
    }
  }
  return found;
}

// The image that a ROS map names. Any other kind of file stays where it is, whatever the YAML says.
std::vector<fs::path> ImageOf(const fs::path& path, const std::string& yaml) try {
  const fs::path image =
      absl::StrReplaceAll(YAML::Load(yaml)["image"].as<std::string>(), {{"\\", "/"}});
  // Its path is often that of the robot which made the map.
  for (const fs::path& place :
       {path.parent_path() / image, path.parent_path() / image.filename()}) {
    if (IsImage(place) && IsFile(place)) return {place};
  }
  return {};
} catch (const YAML::Exception&) {
  return {};  // The server says what is wrong with it.
}

// The files of a folder that is a file geodatabase, a table first. None for any other path.
std::vector<fs::path> GeodatabaseTables(const fs::path& folder) {
  std::vector<fs::path> tables;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (HasExtension(entry.path(), {".gdbtable", ".gdbtablx"})) tables.push_back(entry.path());
  }
  std::ranges::sort(tables);
  return tables;
}

}  // namespace

bool IsGeodatabase(const std::string& path) { return !GeodatabaseTables(path).empty(); }

Flags ImportFlags(ImportSettings& settings) {
  Flags flags;
  for (const ImportField& row : kFields) {
    flags.push_back({"--" + absl::StrReplaceAll(absl::StripSuffix(row.field, "_m"), {{"_", "-"}}),
                     row.value_name, row.help,
                     [&settings, &row](const std::string& text) {
                       return SetField(settings.options, row.field, text);
                     },
                     absl::string_view(row.value_name) == "LIST"});
  }
  flags.push_back(TextFlag("--nodes", "FILE", "A table of the positions of an edge list's vertices",
                           settings.nodes_path));
  flags.push_back(TextFlag("--roads", "FILE",
                           "For drones: a map of the van's roads, or same for those of this one",
                           settings.roads));
  flags.push_back({"--elevation", "FILE", "For drones: the ground, as an SRTM tile or a GeoTIFF",
                   [&settings](const std::string& path) {
                     settings.elevation_paths.push_back(path);
                     return absl::OkStatus();
                   },
                   /*repeatable=*/true});
  return flags;
}

absl::StatusOr<std::vector<v1::File>> ReadMapFiles(const std::string& path,
                                                   const ImportSettings& settings) {
  std::vector<v1::File> files;
  std::vector<fs::path> sidecars = GeodatabaseTables(path);
  if (sidecars.empty()) {
    ASSIGN_OR_RETURN(files.emplace_back(), ReadForUpload(path));
  }
  if (HasExtension(path, {".shp"})) {
    sidecars = Namesakes(path, {".shx", ".dbf", ".prj", ".cpg"});
  } else if (HasExtension(path, {".yaml", ".yml"})) {
    sidecars = ImageOf(path, files[0].content());
  } else if (IsImage(path) && !settings.options.has_resolution_m()) {
    sidecars = Namesakes(path, {".yaml", ".yml"});
  }
  if (!settings.nodes_path.empty()) sidecars.emplace_back(settings.nodes_path);
  for (const fs::path& sidecar : sidecars) {
    ASSIGN_OR_RETURN(files.emplace_back(), ReadForUpload(sidecar));
  }
  return files;
}

absl::Status AddFlightFiles(const ImportSettings& settings, std::vector<v1::File>& files,
                            v1::ImportOptions& options) {
  // The folder keeps their names apart from the map's.
  const auto add = [&](const std::string& folder, v1::File file) {
    file.set_name(folder + file.name());
    return files.emplace_back(std::move(file)).name();
  };
  if (const std::string& roads = settings.roads; roads == "same" || roads.starts_with("same:")) {
    options.add_roads("same");
    if (roads != "same") RETURN_IF_ERROR(SetField(options, "roads_layer", roads.substr(5)));
  } else if (!roads.empty()) {
    ASSIGN_OR_RETURN(const v1::VectorFile map, ReadVectorFile(roads));
    for (const v1::File& file : map.files()) options.add_roads(add("roads/", file));
    options.set_roads_layer(map.layer());
  }
  for (const std::string& path : settings.elevation_paths) {
    ASSIGN_OR_RETURN(v1::File file, ReadForUpload(path));
    options.add_elevation(add("elevation/", std::move(file)));
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::VectorFile> ReadVectorFile(const std::string& text) {
  v1::VectorFile file;
  std::string path = text;
  std::error_code ignored;
  if (const size_t colon = text.rfind(':'); colon != std::string::npos &&
                                            !fs::exists(text, ignored) &&
                                            fs::exists(text.substr(0, colon), ignored)) {
    path.resize(colon);
    file.set_layer(text.substr(colon + 1));
    if (!IsUtf8(file.layer()))
      return absl::InvalidArgumentError("a layer's name must be UTF-8 text");
  }
  ASSIGN_OR_RETURN(const std::vector<v1::File> files, ReadMapFiles(path, {}));
  file.mutable_files()->Add(files.begin(), files.end());
  return file;
}

}  // namespace linecover::cli
