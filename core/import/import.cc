#include "core/import/import.h"

#include <algorithm>
#include <new>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "core/import/flight/roads.h"
#include "core/import/flight/terrain_files.h"
#include "core/import/idle_options.h"
#include "core/import/limits.h"
#include "core/import/reader.h"
#include "core/import/shared/text.h"
#include "core/import/unpack.h"
#include "core/import/vector/kml.h"

namespace linecover {
namespace {

constexpr char kKnownFormats[] =
    "CSV, XLSX, ODS, a table in JSON, OpenStreetMap, Overpass JSON, GeoJSON, Esri JSON, Shapefile, "
    "file geodatabase, GeoPackage, FlatGeobuf, KML, GPX, DXF, GraphML, Nav2 route graph, LIF, "
    "Open-RMF graph, CARPLIB, ROS map, PGM, PNG and Moving AI";

// Unpacks every file. The map comes first: the first file, or the likeliest member of it.
absl::StatusOr<std::vector<FileView>> Open(const std::vector<InputFile>& files,
                                           const ImportOptions& options, const Context& context,
                                           Unpacker& unpacker) {
  std::vector<FileView> views;
  size_t candidates = 0;
  for (const InputFile& file : files) {
    RETURN_IF_ERROR(At(Printable(file.name), unpacker.Unpack({file.name, file.bytes}, views)));
    if (candidates == 0) candidates = views.size();
  }
  for (FileView& view : views) view.format = DetectFormat(view.name, view.bytes);
  const auto is_named = [&](const FileView& view) {
    return absl::StartsWith(BaseName(view.name), options.layer + ".");
  };
  if (candidates > 1 && std::ranges::none_of(views, is_named))
    LeaveKmlRoots(std::span(views).first(candidates), context);
  const auto rank = [&](const FileView& view) {
    return std::pair(!is_named(view) || view.format == Format::kUnknown, view.format);
  };
  std::stable_sort(views.begin(), views.begin() + candidates,
                   [&](const FileView& a, const FileView& b) { return rank(a) < rank(b); });
  // The readers of Shapefiles, geodatabases and tables choose among several for themselves.
  if (candidates > 1 && rank(views[0]) == rank(views[1]) && views[0].format != Format::kShapefile &&
      views[0].format != Format::kGeodatabase && views[0].format != Format::kTable &&
      views[0].format != Format::kUnknown) {
    return Invalid(Printable(files[0].name), ": the archive holds both ", Quote(views[0].name),
                   " and ", Quote(views[1].name), "; name one, without its extension, with ",
                   OptionName("layer"));
  }
  return views;
}

absl::StatusOr<Network> Read(const Reading& reading) {
  if (reading.file.bytes.empty()) return Invalid("the file is empty");
  switch (reading.file.format) {
    case Format::kTable:
      return ReadEdgeList(reading);
    case Format::kCarplib:
      return ReadCarplib(reading);
    case Format::kWorkbook:
      return ReadWorkbook(reading);
    case Format::kNav2:
      return ReadNav2(reading);
    case Format::kLif:
      return ReadLif(reading);
    case Format::kRmf:
      return ReadRmf(reading);
    case Format::kJsonTable:
      return ReadJsonTable(reading);
    case Format::kOsm:
    case Format::kOverpassJson:
      return ReadOsm(reading);
    case Format::kGraphMl:
      return ReadGraphMl(reading);
    case Format::kGeoJson:
    case Format::kEsriJson:
    case Format::kShapefile:
    case Format::kGeodatabase:
    case Format::kGeoPackage:
    case Format::kFlatGeobuf:
    case Format::kKml:
    case Format::kGpx:
    case Format::kDxf:
      return ReadVectorLayer(reading);
    case Format::kRosMap:
    case Format::kImage:
    case Format::kMovingAi:
      return ReadGrid(reading);
    case Format::kUnknown:
      break;
  }
  return Invalid("this is not a map in a known format; those are ", kKnownFormats);
}

void ReportComponents(const Network& network, const Reading& reading) {
  const NetworkSummary summary = Summarise(network);
  if (summary.component_count < 2) return;
  reading.Note(absl::StrFormat(
      "%d components remain; the largest has %.3f of the %.3f km", summary.component_count,
      ToMetres(summary.largest_component_length) / 1000, ToMetres(summary.length) / 1000));
}

// Checks and unpacks `files`, and has `read` make something of them.
template <typename Result>
absl::StatusOr<Result> Import(const std::vector<InputFile>& files, const ImportOptions& options,
                              const Context& context,
                              absl::FunctionRef<absl::StatusOr<Result>(const Reading&)> read) try {
  RETURN_IF_ERROR(context.Check());
  std::vector<Fault> faults;
  CheckImportOptions(options, faults);
  RETURN_IF_ERROR(ToStatus(faults));
  if (files.empty()) return Invalid("there is no file to read");
  size_t size = 0;
  for (const InputFile& file : files) size += file.bytes.size();
  if (size > kMaxInputBytes) {
    return Invalid("the files have ", size, " bytes; the limit is ", kMaxInputBytes >> 20, " MiB");
  }

  Unpacker unpacker(context);
  ASSIGN_OR_RETURN(const std::vector<FileView> views, Open(files, options, context, unpacker));
  ImportReport report;
  report.format = FormatName(views[0].format);
  absl::StatusOr<Result> result =
      read({views[0], {views.begin() + 1, views.end()}, options, context, report});
  if (result.ok()) return result;
  return At(files[0].name.empty() ? "the map" : Printable(files[0].name), result.status());
} catch (const std::bad_alloc&) {
  return absl::ResourceExhaustedError("there is not enough memory to read the map");
}

template <typename Result>
absl::StatusOr<Result> ImportInFrame(absl::StatusOr<Result> (*read)(const Reading&, Frame),
                                     const std::vector<InputFile>& files, Frame frame,
                                     const ImportOptions& options,
                                     std::vector<std::string>& warnings, const Context& context) {
  return Import<Result>(files, options, context, [&](const Reading& reading) {
    absl::StatusOr<Result> result = read(reading, frame);
    for (const std::string& warning : reading.report.warnings)
      warnings.push_back(absl::StrCat(Printable(files[0].name), ": ", warning));
    return result;
  });
}

absl::StatusOr<Imported> ImportMap(const std::vector<InputFile>& files,
                                   const ImportOptions& options, const Context& context) {
  return Import<Imported>(files, options, context,
                          [](const Reading& reading) -> absl::StatusOr<Imported> {
                            ASSIGN_OR_RETURN(Network network, Read(reading));
                            WarnOfIdleOptions(reading);
                            ReportComponents(network, reading);
                            return Imported{std::move(network), std::move(reading.report)};
                          });
}

// Moves the sidecars that have these names out of `files`.
absl::StatusOr<std::vector<InputFile>> TakeNamed(std::vector<InputFile>& files,
                                                 const std::vector<std::string>& names,
                                                 const char* field) {
  std::vector<InputFile> taken;
  for (const std::string& name : names) {
    const auto found = std::ranges::find(files.begin() + 1, files.end(), name, &InputFile::name);
    if (found == files.end()) {
      return ToStatus({{absl::StrCat("options.", field),
                        absl::StrCat("no file after the map is called ", Quote(name))}});
    }
    taken.push_back(std::move(*found));
    files.erase(found);
  }
  return taken;
}

absl::Status AddRoads(const std::vector<InputFile>& files, const std::string& layer,
                      const Context& context, Imported& map) {
  ImportOptions options;
  options.as_roads = true;
  options.layer = layer;
  if (map.network.frame() == Frame::kPlanar) options.crs = "planar";
  ASSIGN_OR_RETURN(const Imported roads, ImportMap(files, options, context));
  for (const std::string& note : roads.report.notes) map.report.notes.push_back("roads: " + note);
  for (const std::string& warning : roads.report.warnings) {
    if (!absl::StartsWith(warning, OptionName("crs")))
      map.report.warnings.push_back("roads: " + warning);
  }
  ASSIGN_OR_RETURN(map.network, WithRoads(map.network, roads.network, map.report));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Imported> ImportNetwork(const std::vector<InputFile>& files,
                                       const ImportOptions& options, const Context& context) try {
  if (files.empty() || (options.roads.empty() && options.elevation.empty()))
    return ImportMap(files, options, context);
  std::vector<InputFile> own = files;
  const bool same = options.roads == std::vector<std::string>{"same"};
  ASSIGN_OR_RETURN(const std::vector<InputFile> roads,
                   TakeNamed(own, same ? std::vector<std::string>() : options.roads, "roads"));
  ASSIGN_OR_RETURN(const std::vector<InputFile> tiles,
                   TakeNamed(own, options.elevation, "elevation"));
  ASSIGN_OR_RETURN(Imported map, ImportMap(own, options, context));
  if (map.network.frame() == Frame::kUnplaced)
    return Invalid("roads and elevation need a map with coordinates");
  if (!options.roads.empty())
    RETURN_IF_ERROR(
        At("the roads", AddRoads(same ? own : roads, options.roads_layer, context, map)));
  if (tiles.empty()) return map;
  ASSIGN_OR_RETURN(Terrain terrain, ReadTerrain(tiles, map.network, context, map.report));
  map.network = std::move(map.network).WithTerrain(std::move(terrain));
  return map;
} catch (const std::bad_alloc&) {
  return absl::ResourceExhaustedError("there is not enough memory to read the map");
}

absl::StatusOr<std::vector<Zone>> ImportZones(const std::vector<InputFile>& files, Frame frame,
                                              const ImportOptions& options,
                                              std::vector<std::string>& warnings,
                                              const Context& context) {
  return ImportInFrame(ReadZones, files, frame, options, warnings, context);
}

absl::StatusOr<GivenRoutes> ImportRoutes(const std::vector<InputFile>& files, Frame frame,
                                         const ImportOptions& options,
                                         std::vector<std::string>& warnings,
                                         const Context& context) {
  return ImportInFrame(ReadGivenRoutes, files, frame, options, warnings, context);
}

absl::StatusOr<std::vector<Polygon>> ImportShapes(const std::vector<InputFile>& files,
                                                  ShapeKind kind, Frame frame,
                                                  const ImportOptions& options,
                                                  const Context& context) {
  return Import<std::vector<Polygon>>(files, options, context, [&](const Reading& reading) {
    return ReadShapes(reading, kind, frame);
  });
}

}  // namespace linecover
