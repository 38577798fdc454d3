#include "core/import/vector/layers.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "core/import/limits.h"
#include "core/import/shared/json.h"
#include "core/import/shared/text.h"
#include "core/import/shared/xml.h"
#include "core/import/vector/gdal/client.h"

namespace linecover {
namespace {

using gdal::Tag;

// Garmin keeps the shape of a route in extensions, of which GDAL knows nothing.
class GpxRoutes : public XmlHandler {
 public:
  absl::Status Start(absl::string_view name, const char** attributes, int64_t /*line*/) override {
    name.remove_prefix(name.find(':') + 1);
    if (name == "rte") routes_.emplace_back();
    if (routes_.empty() || (name != "rtept" && name != "rpt")) return absl::OkStatus();
    const std::optional<double> lon = ParseNumber(Trim(FindAttribute(attributes, "lon")));
    const std::optional<double> lat = ParseNumber(Trim(FindAttribute(attributes, "lat")));
    if (lon && lat) routes_.back().push_back({*lon, *lat});
    shaped_ = shaped_ || name == "rpt";
    return absl::OkStatus();
  }

  void Reshape(std::vector<Layer>& layers) {
    for (Layer& layer : layers) {
      for (RowLine& line : layer.lines) {
        const auto route = static_cast<size_t>(layer.numbers[line.row]);
        if (!shaped_ || layer.name != "routes" || route >= routes_.size()) break;
        if (routes_[route].size() > line.points.size()) line.points = std::move(routes_[route]);
      }
    }
  }

 private:
  std::vector<Polyline> routes_;
  bool shaped_ = false;
};

// Every Shapefile among the files becomes a layer of one folder.
absl::Status PutShapefiles(const Reading& reading, gdal::Writer& request) {
  std::vector<FileView> files = reading.sidecars;
  files.insert(files.begin(), reading.file);
  std::vector<FileView> parts;
  absl::flat_hash_set<std::string> names;
  for (const FileView& file : files) {
    const std::string extension = file.format == Format::kShapefile ? "shp" : Extension(file.name);
    if (FindKey({extension}, "shp shx dbf prj cpg") == kNone) continue;
    const absl::string_view base = BaseName(file.name);
    const std::string name =
        absl::StrCat(Printable(base.substr(0, base.rfind('.'))), ".", extension);
    if (!names.insert(name).second) return Invalid("two files are called ", Quote(name));
    parts.push_back({name, file.bytes, file.format});
  }
  for (const FileView& part : parts) {
    if (part.format != Format::kShapefile) continue;
    const std::string stem = part.name.substr(0, part.name.size() - 3);
    if (!names.contains(stem + "shx")) {
      return Invalid("a Shapefile needs its sidecars, and ", Quote(stem + "shx"), " is missing");
    }
    if (!names.contains(stem + "dbf")) {
      reading.Warn(Quote(stem + "dbf"), " is missing, so the lines have no fields");
    }
  }
  // A lone one is opened by its name, for GDAL passes over a folder's broken files in silence.
  const auto is_main = [](const FileView& part) { return part.format == Format::kShapefile; };
  const bool lone = std::count_if(parts.begin(), parts.end(), is_main) == 1;
  request.PutAll("ESRI Shapefile", reading.options.layer, lone ? parts[0].name : "",
                 std::ssize(parts));
  for (const FileView& part : parts) request.PutAll(part.name, Std(part.bytes));
  return absl::OkStatus();
}

absl::Status PutGeodatabase(const Reading& reading, gdal::Writer& request) {
  std::vector<FileView> parts = reading.sidecars;
  parts.push_back(reading.file);
  std::erase_if(parts, [](const FileView& part) {
    return !IsOneOf(Extension(part.name), "gdbtable gdbtablx");
  });
  request.PutAll("OpenFileGDB", reading.options.layer, "map.gdb", std::ssize(parts));
  absl::flat_hash_set<std::string> names;
  for (const FileView& part : parts) {
    const std::string name = "map.gdb/" + Printable(BaseName(part.name));
    if (!names.insert(name).second) return Invalid("there is more than one geodatabase");
    request.PutAll(name, Std(part.bytes));
  }
  return absl::OkStatus();
}

// ArcGIS gives at most so many features at once, and then says this.
bool ExceededTransferLimit(absl::string_view text) {
  constexpr absl::string_view kKey = "\"exceededTransferLimit\"";
  const size_t at = text.find(kKey);
  return at != absl::string_view::npos &&
         absl::StrContains(text.substr(at + kKey.size(), 12), "true");
}

absl::StatusOr<std::string> MakeRequest(const Reading& reading, gdal::Wanted wanted,
                                        GpxRoutes& routes) {
  gdal::Writer request;
  request.PutAll(Tag::kRead, static_cast<int64_t>(wanted));
  const Format format = reading.file.format;
  const bool json =
      format == Format::kGeoJson || format == Format::kEsriJson || format == Format::kNav2;
  // The name is ours, because GDAL reads connection strings and paths out of names.
  const auto put = [&](const char* driver, const char* name, absl::string_view bytes) {
    const bool one_layer = json || format == Format::kFlatGeobuf;
    const bool names_file =
        absl::StartsWith(BaseName(reading.file.name), reading.options.layer + ".");
    const bool chose_file = names_file && (one_layer || !reading.sidecars.empty());
    request.PutAll(driver, chose_file ? "" : reading.options.layer, name, 1, name, Std(bytes));
  };
  const absl::string_view bytes = reading.file.bytes;
  if (format == Format::kShapefile) {
    RETURN_IF_ERROR(PutShapefiles(reading, request));
  } else if (format == Format::kGeodatabase) {
    RETURN_IF_ERROR(PutGeodatabase(reading, request));
  } else if (format == Format::kGeoPackage) {
    put("GPKG", "map.gpkg", bytes);
  } else if (format == Format::kFlatGeobuf) {
    put("FlatGeobuf", "map.fgb", bytes);
  } else if (format == Format::kWorkbook) {
    absl::StrContains(bytes, "xl/workbook.xml") ? put("XLSX", "map.xlsx", bytes)
                                                : put("ODS", "map.ods", bytes);
  } else if (json) {
    ASSIGN_OR_RETURN(const std::string text, DecodeJson(reading));
    if (ExceededTransferLimit(text)) {
      reading.Warn("the file says that it is incomplete: its server stopped at its transfer limit");
    }
    format == Format::kEsriJson ? put("ESRIJSON", "map.json", Trim(text))
                                : put("GeoJSON", "map.geojson", Trim(text));
  } else if (format == Format::kKml || format == Format::kGpx) {
    ASSIGN_OR_RETURN(const std::string text, DecodeXml(reading));
    RETURN_IF_ERROR(ParseXml(text, routes, reading.context));
    format == Format::kKml ? put("LIBKML", "map.kml", text) : put("GPX", "map.gpx", text);
  } else {
    return Invalid(
        "this is not GeoJSON, Esri JSON, a Shapefile, a file geodatabase, a GeoPackage, "
        "FlatGeobuf, KML or GPX");
  }
  return std::move(request.bytes());
}

absl::StatusOr<std::vector<Layer>> ParseReply(const std::string& bytes, const Reading& reading) {
  gdal::Scanner reply(bytes);
  std::vector<Layer> layers;
  size_t point_count = 0;
  for (size_t step = 0;; ++step) {
    RETURN_IF_ERROR(reading.Poll(step));
    const Tag tag = reply.NextTag();
    if (tag == Tag::kEnd) return layers;
    if (tag == Tag::kError) {
      return Invalid(
          Printable(absl::StrReplaceAll(std::string(reply.Text()), {{"/vsimem/map/", ""}})));
    }
    if (tag == Tag::kLayer) {
      Layer& layer = layers.emplace_back();
      for (std::string* text : {&layer.name, &layer.crs, &layer.encoding}) *text = reply.Text();
      const size_t count = reply.Number();
      if (count > kMaxColumns) return Invalid("a layer has more than ", kMaxColumns, " fields");
      for (size_t i = 0; i < count; ++i) layer.fields.emplace_back(reply.Text());
    } else if (tag == Tag::kOthers && !layers.empty()) {
      for (int64_t& count : layers.back().others) count = reply.Number() & 0x7FFFFFFF;
    } else if (tag == Tag::kFeature && !layers.empty()) {
      Layer& layer = layers.back();
      const int row = static_cast<int>(layer.numbers.size());
      layer.numbers.push_back(reply.Number());
      for (size_t i = 0; i < layer.fields.size(); ++i) {
        const std::string_view cell = reply.Text();
        layer.cells.emplace_back(cell.data(), cell.size());
      }
      for (int64_t count = reply.Number(); count > 0; --count) {
        layer.lines.push_back({row, reply.Points()});
        const size_t size = layer.lines.back().points.size();
        if (size < 2) return absl::InternalError("linecover-gdal sent a broken line");
        point_count += size;
        if (point_count > kMaxPoints) return Invalid("more than ", kMaxPoints, " points");
      }
    } else {
      return absl::InternalError("linecover-gdal sent a broken reply");
    }
  }
}

}  // namespace

absl::StatusOr<std::vector<Layer>> ReadLayers(const Reading& reading, gdal::Wanted wanted,
                                              std::string& reply) {
  GpxRoutes routes;
  ASSIGN_OR_RETURN(const std::string request, MakeRequest(reading, wanted, routes));
  RETURN_IF_ERROR(gdal::Call(request, reading.context, reply));
  ASSIGN_OR_RETURN(std::vector<Layer> layers, ParseReply(reply, reading));
  routes.Reshape(layers);
  // GeoJSON has no standard way to say this, so the exporter has a member of its own for it.
  if (!layers.empty() &&
      absl::StrContains(reading.file.bytes.substr(0, 100), R"("frame":"planar")")) {
    layers[0].crs = "planar";
  }
  return layers;
}

std::string DescribeOthers(const std::vector<Layer>& layers) {
  constexpr std::array<const char*, 3> kNouns = {"point", "polygon", "empty feature"};
  std::vector<std::string> parts;
  for (size_t kind = 0; kind < kNouns.size(); ++kind) {
    size_t count = 0;
    for (const Layer& layer : layers) count += layer.others[kind];
    if (count > 0) parts.push_back(Count(count, kNouns[kind]));
  }
  return absl::StrJoin(parts, " and ");
}

}  // namespace linecover
