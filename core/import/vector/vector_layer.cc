// From the lines of a GIS file to a network.

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "core/import/limits.h"
#include "core/import/shared/encoding.h"
#include "core/import/shared/rows.h"
#include "core/import/shared/text.h"
#include "core/import/table/point_list.h"
#include "core/import/vector/kml.h"
#include "core/import/vector/layers.h"

namespace linecover {
namespace {

bool HasPoints(const std::vector<Layer>& layers) {
  return std::ranges::any_of(layers, [](const Layer& layer) { return layer.others[0] > 0; });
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
                   others.empty() ? "" : " and ", "no lines",
                   HasPoints(layers) ? ToReadTowers() : "",
                   reading.report.warnings.empty() ? "" : "; " + reading.report.warnings.back());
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

// The columns of a table that is put together from layers.
class Header {
 public:
  explicit Header(bool folds) : folds_(folds) {}

  size_t ColumnOf(const std::string& name) {
    // Of KML's own fields, a description may have the same in capitals.
    const bool own = IsOneOf(name, "name id description");
    const auto [entry, is_new] =
        columns_.try_emplace(own && folds_ ? absl::AsciiStrToLower(name) : name, names_.size());
    if (is_new) names_.push_back(name);
    return entry->second;
  }
  const std::vector<std::string>& names() const { return names_; }

 private:
  bool folds_;
  absl::flat_hash_map<std::string, size_t> columns_;
  std::vector<std::string> names_;
};

// One table of all the layers' features that have lines, with every field that any has, and if
// `described` those in their descriptions too.
absl::StatusOr<Table> Merge(const std::vector<Layer>& layers, bool described, Lines& lines,
                            const Reading& reading) {
  CellDecoder decoder(reading);
  Header header(described);
  std::vector<std::vector<size_t>> columns;
  for (const Layer& layer : layers) {
    std::vector<size_t>& own = columns.emplace_back();
    for (const std::string& field : layer.fields)
      own.push_back(header.ColumnOf(decoder.Decode(field, layer)));
    for (size_t i = 0; described && i < layer.cells.size(); ++i) {
      if (!IsOneOf(layer.fields[i % layer.fields.size()], "description")) continue;
      for (const auto& [name, value] : FieldsOfDescription(layer.cells[i]))
        header.ColumnOf(Printable(name));
      if (header.names().size() > kMaxColumns) break;
    }
    if (header.names().size() > kMaxColumns) return Invalid("more than ", kMaxColumns, " fields");
  }
  Table table(header.names(), "feature");
  std::vector<std::string> cells;
  for (size_t index = 0; index < layers.size(); ++index) {
    const Layer& layer = layers[index];
    int last_row = kNone;
    for (const RowLine& line : layer.lines) {
      if (std::exchange(last_row, line.row) != line.row) {
        RETURN_IF_ERROR(reading.Poll(table.row_count()));
        cells.assign(header.names().size(), "");
        auto cell = layer.cells.begin() + line.row * std::ssize(layer.fields);
        for (const size_t column : columns[index]) cells[column] = decoder.Decode(*cell++, layer);
        if (described) {
          for (auto& [name, value] :
               FieldsOfDescription(std::string(cells[header.ColumnOf("description")]))) {
            // ArcGIS labels a placemark with any field, such as its length.
            std::string& own = cells[header.ColumnOf(Printable(name))];
            if (own.empty() || (IsOneOf(name, "name") && !value.empty() && ParseNumber(own)))
              own = std::move(value);
          }
        }
        RETURN_IF_ERROR(table.AddRow({cells.begin(), cells.end()}, layers.size() == 1
                                                                       ? layer.numbers[line.row]
                                                                       : table.row_count()));
      }
      lines.push_back({table.row_count() - 1, line.points, line.heights});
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

bool HasDescribedFields(const Layer& layer) {
  for (size_t i = 0; i < layer.cells.size(); ++i) {
    if (IsOneOf(layer.fields[i % layer.fields.size()], "description") &&
        !FieldsOfDescription(layer.cells[i]).empty())
      return true;
  }
  return false;
}

// Nothing if the points do not say that they are towers.
absl::StatusOr<std::optional<Network>> ReadTowerLayer(const Reading& reading) {
  std::deque<std::string> replies;
  ASSIGN_OR_RETURN(std::vector<Layer> layers, ReadLayers(reading, gdal::Wanted::kPoints, replies));
  std::erase_if(layers, [](const Layer& layer) { return layer.lines.empty(); });
  Lines points;
  ASSIGN_OR_RETURN(const Table table,
                   Merge(layers, std::ranges::any_of(layers, HasDescribedFields), points, reading));
  if (points.empty() || !ListsTowers(table, reading.options.fields)) return std::nullopt;
  Columns columns(table, reading);
  return LinkTowers(columns, std::move(points), {layers[0].crs}, reading);
}

absl::StatusOr<Network> ReadLines(const std::vector<Layer>& layers, bool described,
                                  const Reading& reading) {
  Lines lines;
  ASSIGN_OR_RETURN(const Table table, Merge(layers, described, lines, reading));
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

}  // namespace

absl::StatusOr<Network> ReadVectorLayer(const Reading& reading) {
  const ImportReport before = reading.report;
  std::deque<std::string> replies;
  ASSIGN_OR_RETURN(std::vector<Layer> layers, ReadLayers(reading, gdal::Wanted::kLines, replies));
  if (HasPoints(layers) &&
      std::ranges::all_of(layers, [](const Layer& layer) { return layer.lines.empty(); })) {
    reading.report = before;
    ASSIGN_OR_RETURN(std::optional<Network> towers, ReadTowerLayer(reading));
    if (towers) return *std::move(towers);
  }
  RETURN_IF_ERROR(ChooseLayers(layers, reading));
  // A KML file that was converted to another format keeps its descriptions.
  if (std::ranges::none_of(layers, HasDescribedFields)) return ReadLines(layers, false, reading);
  return ReadOrDoWithout(
      reading, "the fields in the descriptions", [&] { return ReadLines(layers, true, reading); },
      [&] { return ReadLines(layers, false, reading); });
}

}  // namespace linecover
