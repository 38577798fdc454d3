// From the lines of a GIS file to a network.

#include <algorithm>
#include <utility>

#include "core/import/limits.h"
#include "core/import/shared/encoding.h"
#include "core/import/shared/rows.h"
#include "core/import/shared/text.h"
#include "core/import/vector/layers.h"

namespace linecover {
namespace {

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
  std::string reply;
  ASSIGN_OR_RETURN(std::vector<Layer> layers, ReadLayers(reading, gdal::Wanted::kLines, reply));
  RETURN_IF_ERROR(ChooseLayers(layers, reading));
  Lines lines;
  ASSIGN_OR_RETURN(const Table table, Merge(layers, lines, reading));
  ASSIGN_OR_RETURN(const Frame frame, PlaceLines(lines, {layers[0].crs, false, 0}, reading));

  const FieldNames& fields = reading.options.fields;
  const bool named_ends = NamesEnds(table, fields);
  Columns columns(table, reading);
  // A layer's own length field is often stale, or in the units of its CRS.
  const bool with_length = named_ends && FindKey(table.keys(), "lengthm") != kNone;
  ASSIGN_OR_RETURN(EdgeProperties properties, EdgeProperties::Find(columns, with_length, reading));
  if (!named_ends) return JoinRows(columns, properties, std::move(lines), frame, reading);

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
