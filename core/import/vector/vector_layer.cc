// GeoJSON, Shapefile, GeoPackage, FlatGeobuf, KML and GPX, through GDAL.

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "core/import/limits.h"
#include "core/import/shared/encoding.h"
#include "core/import/shared/rows.h"
#include "core/import/shared/text.h"
#include "core/import/shared/xml.h"
#include "core/import/vector/gdal/client.h"
#include "core/import/vector/gdal/wire.h"

namespace linecover {
namespace {

using gdal::Tag;

absl::Status CheckJsonNesting(absl::string_view text) {
  int depth = 0;
  bool quoted = false;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '\\') ++i;
    if (c == '"') quoted = !quoted;
    if (quoted) continue;
    if (c == ']' || c == '}') depth = std::max(depth - 1, 0);
    if ((c == '[' || c == '{') && ++depth > kMaxNesting) {
      return Invalid("at byte ", i, ", the JSON is nested over ", kMaxNesting, " deep");
    }
  }
  return absl::OkStatus();
}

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

absl::StatusOr<std::string> MakeRequest(const Reading& reading) {
  gdal::Writer request;
  request.Put(Tag::kRead);
  // The name is ours, because GDAL reads connection strings and paths out of names.
  const auto put = [&](const char* driver, const char* name, absl::string_view bytes) {
    const bool one_layer =
        reading.file.format == Format::kGeoJson || reading.file.format == Format::kFlatGeobuf;
    const bool names_file =
        absl::StartsWith(BaseName(reading.file.name), reading.options.layer + ".");
    const bool chose_file = names_file && (one_layer || !reading.sidecars.empty());
    request.PutAll(driver, chose_file ? "" : reading.options.layer, name, 1, name, Std(bytes));
  };
  const Format format = reading.file.format;
  if (format == Format::kShapefile) {
    RETURN_IF_ERROR(PutShapefiles(reading, request));
  } else if (format == Format::kGeoPackage) {
    put("GPKG", "map.gpkg", reading.file.bytes);
  } else if (format == Format::kFlatGeobuf) {
    put("FlatGeobuf", "map.fgb", reading.file.bytes);
  } else if (format == Format::kGeoJson) {
    ASSIGN_OR_RETURN(const std::string text, DecodeText(reading.file, reading));
    RETURN_IF_ERROR(CheckJsonNesting(text));
    put("GeoJSON", "map.geojson", Trim(text));
  } else {
    ASSIGN_OR_RETURN(const std::string text, DecodeXml(reading));
    XmlHandler check_only;
    RETURN_IF_ERROR(ParseXml(text, check_only, reading.context));
    format == Format::kKml ? put("LIBKML", "map.kml", text) : put("GPX", "map.gpx", text);
  }
  return std::move(request.bytes());
}

struct Layer {
  std::string name;
  std::string crs;
  std::string encoding;
  std::vector<std::string> fields;
  std::vector<int64_t> numbers;
  std::vector<absl::string_view> cells;  // Feature by feature, in the reply.
  Lines lines;
  std::array<int64_t, 3> others = {};  // As for Tag::kOthers.
};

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

// Such as "2 points and 1 polygon"; empty if the layers hold nothing but lines.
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

// Keeps the layers that make the map: the one with lines, or all of them in KML and GPX, where they
// are only folders, routes and tracks.
absl::Status ChooseLayers(std::vector<Layer>& layers, const Reading& reading) {
  const bool folders = reading.file.format == Format::kKml || reading.file.format == Format::kGpx;
  std::vector<std::string> names;
  for (const Layer& layer : layers) {
    if (!layer.lines.empty()) names.push_back(layer.name);
  }
  if (names.empty()) {
    const std::string others = DescribeOthers(layers);
    return Invalid(reading.options.layer.empty() ? "the file" : "the layer", " holds ", others,
                   others.empty() ? "" : " and ", "no lines");
  }
  if (names.size() > 1 && !folders) {
    return Invalid("the layers ", QuoteList(names), " all have lines; choose one with ",
                   OptionName("layer"));
  }
  if (layers.size() > 1) reading.Note("read the lines of ", QuoteList(names));
  if (!folders) std::erase_if(layers, [](const Layer& layer) { return layer.lines.empty(); });
  if (const std::string others = DescribeOthers(layers); !others.empty()) {
    reading.Warn("left out ", others, ", which cannot be edges");
  }
  for (const Layer& layer : layers) {
    for (const int64_t count : layer.others)
      reading.report.dropped_count += static_cast<int>(count);
  }
  std::erase_if(layers, [](const Layer& layer) { return layer.lines.empty(); });
  return absl::OkStatus();
}

// Brings a layer's text to UTF-8. Only a Shapefile's can rightly be in another encoding.
class CellDecoder {
 public:
  explicit CellDecoder(const Reading& reading)
      : reading_(reading),
        forced_(reading.file.format == Format::kShapefile ? reading.options.encoding : "") {}

  std::string Decode(absl::string_view cell, const Layer& layer) {
    const bool ascii =
        std::all_of(cell.begin(), cell.end(), [](char c) { return (c & 0x80) == 0; });
    if (ascii || (forced_.empty() && Utf8Prefix(cell) == cell.size())) return std::string(cell);
    const std::string& known = forced_.empty() ? layer.encoding : forced_;
    const absl::StatusOr<std::string> text = ToUtf8(cell, known.empty() ? "windows-1252" : known);
    std::string result = text.ok() ? *text : Printable(cell);
    if ((known.empty() || !text.ok()) && !std::exchange(warned_, true)) {
      reading_.Warn("some text is in an unknown encoding, and was read as in ", Quote(result),
                    "; if that looks wrong, set ", OptionName("encoding"));
    }
    return result;
  }

 private:
  const Reading& reading_;
  std::string forced_;
  bool warned_ = false;
};

// One table of all the layers' features, with every field that any has. Moves their lines out.
absl::StatusOr<Table> Merge(std::vector<Layer>& layers, Lines& lines, const Reading& reading) {
  CellDecoder decoder(reading);
  std::vector<std::string> header;
  std::vector<std::vector<size_t>> columns;
  for (const Layer& layer : layers) {
    std::vector<size_t>& own = columns.emplace_back();
    for (const std::string& field : layer.fields) {
      const std::string name = decoder.Decode(field, layer);
      own.push_back(std::find(header.begin(), header.end(), name) - header.begin());
      if (own.back() == header.size()) header.push_back(name);
    }
    if (header.size() > kMaxColumns) return Invalid("more than ", kMaxColumns, " fields");
  }
  Table table(header, "feature");
  for (size_t index = 0; index < layers.size(); ++index) {
    Layer& layer = layers[index];
    for (RowLine& line : layer.lines) {
      lines.push_back({table.row_count() + line.row, std::move(line.points)});
    }
    std::vector<std::string> cells(header.size());
    auto cell = layer.cells.begin();
    for (const int64_t number : layer.numbers) {
      RETURN_IF_ERROR(reading.Poll(table.row_count()));
      for (const size_t column : columns[index]) cells[column] = decoder.Decode(*cell++, layer);
      RETURN_IF_ERROR(table.AddRow({cells.begin(), cells.end()},
                                   layers.size() == 1 ? number : table.row_count()));
    }
  }
  return table;
}

// Whether the fields name the vertices: because the options say so, or as in an edge list.
bool NamesEnds(const Table& table, const FieldNames& fields) {
  const auto has = [&](const char* key) { return FindKey(table.keys(), key) != kNone; };
  return !fields.source.empty() || !fields.target.empty() ||
         (has("source") && has("target") && has("lengthm"));
}

}  // namespace

absl::StatusOr<Network> ReadVectorLayer(const Reading& reading) {
  ASSIGN_OR_RETURN(const std::string request, MakeRequest(reading));
  std::string reply;
  RETURN_IF_ERROR(gdal::Call(request, reading.context, reply));
  ASSIGN_OR_RETURN(std::vector<Layer> layers, ParseReply(reply, reading));
  RETURN_IF_ERROR(ChooseLayers(layers, reading));
  Lines lines;
  ASSIGN_OR_RETURN(const Table table, Merge(layers, lines, reading));
  CrsHint hint = {layers[0].crs, false, 0};
  // GeoJSON has no standard way to say this, so the exporter has a member of its own for it.
  if (absl::StrContains(reading.file.bytes.substr(0, 100), R"("frame":"planar")"))
    hint.crs = "planar";
  ASSIGN_OR_RETURN(const Frame frame, PlaceLines(lines, hint, reading));

  const FieldNames& fields = reading.options.fields;
  const bool named_ends = NamesEnds(table, fields);
  Columns columns(table, reading);
  // A layer's own length field is often stale, or in the units of its CRS.
  const bool with_length = named_ends && FindKey(table.keys(), "lengthm") != kNone;
  ASSIGN_OR_RETURN(const EdgeProperties properties,
                   EdgeProperties::Find(columns, with_length, reading));
  if (!named_ends) return JoinRows(table, properties, lines, frame, reading);

  ASSIGN_OR_RETURN(const int source, columns.Find("source", fields.source, "source_field"));
  ASSIGN_OR_RETURN(const int target, columns.Find("target", fields.target, "target_field"));
  if (source == kNone || target == kNone) {
    return Invalid("set both ", OptionName("source_field"), " and ", OptionName("target_field"));
  }
  for (int i = 0; i < std::ssize(lines); ++i) {
    if (lines[i].row == i) continue;
    return Invalid(table.Place(lines[i].row), ": an edge between two vertices must be one line");
  }
  return LinkRows(columns, {source, target}, properties, lines, frame, reading);
}

}  // namespace linecover
