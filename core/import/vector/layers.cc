#include "core/import/vector/layers.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "core/import/limits.h"
#include "core/import/shared/json.h"
#include "core/import/shared/text.h"
#include "core/import/shared/xml.h"
#include "core/import/vector/dxf.h"
#include "core/import/vector/gdal/client.h"
#include "core/import/vector/kml.h"
#include "core/import/vector/recordings.h"

namespace linecover {
namespace {

using gdal::Tag;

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

// GDAL reads a feature whose type has another letter case, but leaves it out when it settles the
// types of the fields, and then cuts its fractions off.
void RespellFeatures(std::string& text) {
  constexpr absl::string_view kKey = "\"type\"";
  constexpr absl::string_view kFeature = "\"Feature\"";
  for (size_t at = text.find(Std(kKey)); at != std::string::npos; at = text.find(Std(kKey), at)) {
    at = std::min(text.find_first_not_of(" \t\r\n:", at + kKey.size()), text.size());
    if (absl::StartsWithIgnoreCase(absl::string_view(text).substr(at), kFeature))
      text.replace(at, kFeature.size(), Std(kFeature));
  }
}

// The same befalls a feature of any other type, which no respelling in place can mend.
void WarnOfUntypedFeatures(absl::string_view text, const Reading& reading) {
  const auto count = [&](absl::string_view word) {
    int64_t found = 0;
    for (size_t at = 0; (at = text.find(word, at)) != absl::string_view::npos; at += word.size())
      ++found;
    return found;
  };
  // A field may have either name, and a CRS has properties too.
  const int64_t all = std::min(count("\"geometry\""), count("\"properties\"") - count("\"crs\""));
  if (const int64_t untyped = all - count("\"Feature\""); untyped > 0) {
    reading.Warn("the type \"Feature\" is missing on ", Count(untyped, "feature"),
                 ", whose properties may be lost or rounded; add it");
  }
}

absl::StatusOr<std::string> MakeRequest(const Reading& reading, gdal::Wanted wanted,
                                        Recordings& recordings) {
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
    request.PutAll(driver, chose_file || format == Format::kDxf ? "" : reading.options.layer, name,
                   1, name, Std(bytes));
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
  } else if (format == Format::kDxf) {
    if (absl::StartsWith(bytes, "AutoCAD Binary"))
      return Invalid("this is binary DXF; save it as ASCII DXF");
    put("DXF", "map.dxf", absl::StripPrefix(bytes, "\xEF\xBB\xBF"));
  } else if (format == Format::kWorkbook) {
    absl::StrContains(bytes, "xl/workbook.xml") ? put("XLSX", "map.xlsx", bytes)
                                                : put("ODS", "map.ods", bytes);
  } else if (json) {
    ASSIGN_OR_RETURN(std::string text, DecodeJson(reading));
    RespellFeatures(text);
    if (format == Format::kGeoJson) WarnOfUntypedFeatures(text, reading);
    if (ExceededTransferLimit(text)) {
      reading.Warn("the file says that it is incomplete: its server stopped at its transfer limit");
    }
    format == Format::kEsriJson ? put("ESRIJSON", "map.json", Trim(text))
                                : put("GeoJSON", "map.geojson", Trim(text));
  } else if (format == Format::kKml || format == Format::kGpx) {
    ASSIGN_OR_RETURN(const std::string text, DecodeXml(reading));
    RETURN_IF_ERROR(ParseXml(text, recordings, reading.context));
    format == Format::kKml ? put("LIBKML", "map.kml", text) : put("GPX", "map.gpx", text);
  } else {
    return Invalid(
        "this is not GeoJSON, Esri JSON, a Shapefile, a file geodatabase, a GeoPackage, "
        "FlatGeobuf, KML, GPX or DXF");
  }
  return std::move(request.bytes());
}

absl::StatusOr<std::vector<Layer>> ParseReply(const std::string& bytes, gdal::Wanted wanted,
                                              const Reading& reading) {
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
        const RowLine& line =
            layer.lines.emplace_back(RowLine{row, reply.List<Point>(), reply.List<double>()});
        const size_t size = line.points.size();
        if (size < (wanted == gdal::Wanted::kPoints ? 1 : 2) ||
            (!line.heights.empty() && line.heights.size() != size))
          return absl::InternalError("linecover-gdal sent a broken line");
        point_count += size;
        if (point_count > kMaxPoints) return Invalid("more than ", kMaxPoints, " points");
      }
    } else {
      return absl::InternalError("linecover-gdal sent a broken reply");
    }
  }
}

absl::StatusOr<std::vector<Layer>> ReadOneFile(const Reading& reading, gdal::Wanted wanted,
                                               std::string& reply) {
  Recordings recordings;
  ASSIGN_OR_RETURN(const std::string request, MakeRequest(reading, wanted, recordings));
  RETURN_IF_ERROR(gdal::Call(request, reading.context, reply));
  ASSIGN_OR_RETURN(std::vector<Layer> layers, ParseReply(reply, wanted, reading));
  if (wanted == gdal::Wanted::kLines) recordings.Amend(layers, reading);
  if (reading.file.format == Format::kDxf && !layers.empty() && !layers[0].lines.empty())
    RETURN_IF_ERROR(TidyDrawing(layers[0], reading));
  // GeoJSON has no standard way to say this, so the exporter has a member of its own for it.
  if (!layers.empty() &&
      absl::StrContains(reading.file.bytes.substr(0, 100), R"("frame":"planar")")) {
    layers[0].crs = "planar";
  }
  return layers;
}

}  // namespace

absl::StatusOr<std::vector<Layer>> ReadLayers(const Reading& reading, gdal::Wanted wanted,
                                              std::deque<std::string>& replies) {
  const std::vector<FileView> files =
      reading.file.format == Format::kKml ? FollowKmlLinks(reading) : std::vector<FileView>();
  if (files.size() < 2) return ReadOneFile(reading, wanted, replies.emplace_back());
  ImportOptions options = reading.options;
  options.layer.clear();
  const std::string& chosen = reading.options.layer;
  const bool all = chosen.empty() || absl::StartsWith(BaseName(reading.file.name), chosen + ".");
  std::vector<Layer> layers;
  size_t size = 0;
  for (const FileView& file : files) {
    absl::StatusOr<std::vector<Layer>> own = ReadOneFile(
        {file, {}, options, reading.context, reading.report}, wanted, replies.emplace_back());
    if (!own.ok()) return At(Printable(file.name), own.status());
    size += replies.back().size();
    if (size > 2 * kMaxUnpackedBytes)
      return Invalid("the layers hold more than ", kMaxUnpackedBytes >> 19, " MiB");
    for (Layer& layer : *own) {
      if (all || absl::EqualsIgnoreCase(layer.name, chosen)) layers.push_back(std::move(layer));
    }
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
