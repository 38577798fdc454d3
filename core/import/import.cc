#include "core/import/import.h"

#include <algorithm>
#include <new>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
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

}  // namespace

absl::StatusOr<Imported> ImportNetwork(const std::vector<InputFile>& files,
                                       const ImportOptions& options, const Context& context) {
  return Import<Imported>(files, options, context,
                          [](const Reading& reading) -> absl::StatusOr<Imported> {
                            ASSIGN_OR_RETURN(Network network, Read(reading));
                            WarnOfIdleOptions(reading);
                            ReportComponents(network, reading);
                            return Imported{std::move(network), std::move(reading.report)};
                          });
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
