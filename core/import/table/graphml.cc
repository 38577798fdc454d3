// GraphML, above all as OSMnx writes it.

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/hash/hash.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "core/import/limits.h"
#include "core/import/shared/rows.h"
#include "core/import/shared/text.h"
#include "core/import/shared/xml.h"

namespace linecover {
namespace {

// The columns that come from an <edge> itself. Its <data> follow.
enum Column { kId, kSource, kTarget, kOneway, kLength, kGeometry };

struct Document {
  std::optional<Table> arcs;
  std::vector<bool> directed;
  absl::flat_hash_map<std::string, Point> nodes;
  std::string crs;
};

class Parser : public XmlHandler {
 public:
  Document& document() { return document_; }

  absl::Status Start(absl::string_view name, const char** attributes, int64_t line) override {
    const auto attribute = [&](absl::string_view wanted) {
      return std::string(FindAttribute(attributes, wanted));
    };
    if (name == "key") return AddKey(attribute("id"), attribute("attr.name"), attribute("for"));
    if (name == "hyperedge") return Invalid("hyperedges cannot be read");
    if (name == "data") {
      key_ = attribute("key");
    } else if (name == "graph") {
      if (document_.arcs) return Invalid("the file holds more than one graph");
      document_.arcs.emplace(header_, "line");
      directed_ = attribute("edgedefault") != "undirected";
    } else if (name == "node") {
      node_ = attribute("id");
      x_ = y_ = std::nullopt;
    } else if (name == "edge") {
      cells_ = defaults_;
      cells_[kId] = attribute("id");
      cells_[kSource] = attribute("source");
      cells_[kTarget] = attribute("target");
      const std::string directed = attribute("directed");
      edge_directed_ = directed.empty() ? directed_ : directed == "true";
      edge_line_ = line;
    }
    return absl::OkStatus();
  }

  absl::Status End(absl::string_view name, absl::string_view text) override {
    if (name == "data" || name == "default") return SetValue(Trim(text), name == "default");
    if (name == "node" && x_ && y_) document_.nodes[node_] = {*x_, *y_};
    if (document_.nodes.size() > 2 * kMaxEdges) return Invalid("over ", 2 * kMaxEdges, " nodes");
    if (name != "edge") return absl::OkStatus();
    if (!document_.arcs || cells_.empty()) return Invalid("an <edge> is out of place");
    document_.directed.push_back(edge_directed_);
    const std::vector<std::string> cells = std::exchange(cells_, {});
    return document_.arcs->AddRow({cells.begin(), cells.end()}, edge_line_);
  }

 private:
  struct Key {
    std::string name;
    int column = kNone;
  };

  absl::Status AddKey(const std::string& id, const std::string& name, const std::string& domain) {
    if (document_.arcs) return Invalid("a <key> comes after the <graph>");
    if (keys_.size() >= kMaxColumns) return Invalid("more than ", kMaxColumns, " keys");
    key_ = id;
    Key& key = keys_[id] = {name, kNone};
    if (domain == "node" || domain == "graph") return absl::OkStatus();
    const auto known = std::find(header_.begin() + kOneway, header_.end(), name);
    key.column = name == "id" ? kId : static_cast<int>(known - header_.begin());
    if (key.column == std::ssize(header_)) {
      header_.push_back(name == "source" || name == "target" ? "data_" + name : name);
      defaults_.emplace_back();
    }
    return absl::OkStatus();
  }

  absl::Status SetValue(absl::string_view text, bool is_default) {
    const auto found = keys_.find(key_);
    if (found == keys_.end()) return Invalid("no <key> has the id ", Quote(key_));
    const Key& key = found->second;
    const absl::string_view value = text == "nan" ? "" : text;
    if (is_default || !cells_.empty()) {
      std::vector<std::string>& cells = is_default ? defaults_ : cells_;
      if (key.column != kNone && key.column < std::ssize(cells)) cells[key.column] = Std(value);
    } else if (key.name == "crs") {
      document_.crs = Std(value);
    } else if (key.name == "x" || key.name == "y") {
      const std::optional<double> number = ParseNumber(value);
      if (!number) return Invalid(key.name, " is ", Quote(value), ", which is not a number");
      (key.name == "x" ? x_ : y_) = number;
    }
    return absl::OkStatus();
  }

  Document document_;
  std::vector<std::string> header_ = {"id", "source", "target", "oneway", "length", "geometry"};
  std::vector<std::string> defaults_ = std::vector<std::string>(header_.size());
  absl::flat_hash_map<std::string, Key> keys_;
  bool directed_ = true;
  // Of the element that is open.
  std::string key_;
  std::string node_;
  std::optional<double> x_;
  std::optional<double> y_;
  std::vector<std::string> cells_;
  bool edge_directed_ = true;
  int64_t edge_line_ = 0;
};

// Early versions of OSMnx wrote the CRS as a Python dictionary of PROJ's parameters.
std::string NormaliseCrs(const std::string& crs) {
  const std::string text = !absl::StartsWith(crs, "{'") ? crs
                                                        : absl::StrReplaceAll(crs, {{"{'", "+"},
                                                                                    {", '", " +"},
                                                                                    {"': True", ""},
                                                                                    {"': '", "="},
                                                                                    {"': ", "="},
                                                                                    {"'", ""},
                                                                                    {"}", ""}});
  return absl::EqualsIgnoreCase(text.substr(0, 15), "+init=epsg:4326") ? "EPSG:4326" : text;
}

// From its source to its target. Empty if the nodes have no positions.
absl::StatusOr<Polyline> LineOf(const Document& document, const Table& arcs, int arc) {
  if (document.nodes.empty()) return Polyline();
  Polyline ends;
  for (const int column : {kSource, kTarget}) {
    const auto node = document.nodes.find(arcs.cell(arc, column));
    if (node == document.nodes.end()) {
      return Invalid("node ", Quote(arcs.cell(arc, column)), " has no x and y");
    }
    ends.push_back(node->second);
  }
  if (arcs.cell(arc, kGeometry).empty()) return ends;
  ASSIGN_OR_RETURN(Lines parts, ParseWkt(arcs.cell(arc, kGeometry)));
  if (parts.size() != 1) return Invalid("the geometry is not one line");
  FitEnds(parts[0].points, ends[0], ends[1]);
  return parts[0].points;
}

// Something that the two arcs of one street share, and parallel streets do not.
size_t Fingerprint(const Polyline& line, absl::string_view length) {
  size_t sum = 0;
  for (size_t i = 1; i + 1 < line.size(); ++i) sum += absl::HashOf(line[i].x, line[i].y);
  // Lengths are sums in either order, so they are compared in steps that no round number borders.
  return sum != 0 ? sum : absl::HashOf(std::floor(ParseNumber(length).value_or(0) * 10 + 0.31831));
}

struct Street {
  int arc = 0;
  bool paired = false;
  Polyline line;
};

absl::StatusOr<std::vector<Street>> PairArcs(const Document& document, const Table& arcs,
                                             const Reading& reading) {
  std::vector<Street> streets;
  absl::flat_hash_map<std::tuple<absl::string_view, absl::string_view, size_t>, std::vector<size_t>>
      waiting;
  for (int arc = 0; arc < arcs.row_count(); ++arc) {
    RETURN_IF_ERROR(reading.Poll(arc));
    absl::StatusOr<Polyline> line = LineOf(document, arcs, arc);
    if (!line.ok()) return At(arcs.Place(arc), line.status());
    const bool oneway =
        FindKey({absl::AsciiStrToLower(arcs.cell(arc, kOneway))}, "true yes 1") != kNone;
    if (document.directed[arc] && !oneway) {
      const size_t print = Fingerprint(*line, arcs.cell(arc, kLength));
      const auto twins = waiting.find({arcs.cell(arc, kTarget), arcs.cell(arc, kSource), print});
      if (twins != waiting.end() && !twins->second.empty()) {
        streets[twins->second.back()].paired = true;
        twins->second.pop_back();
        continue;
      }
      waiting[{arcs.cell(arc, kSource), arcs.cell(arc, kTarget), print}].push_back(streets.size());
    }
    streets.push_back({arc, false, *std::move(line)});
  }
  return streets;
}

// Whether the edges' own ids tell them apart. OSMnx's only tell parallel arcs apart.
bool HasUniqueIds(const Table& arcs) {
  absl::flat_hash_map<absl::string_view, int> counts;
  for (int arc = 0; arc < arcs.row_count(); ++arc) {
    if (arcs.cell(arc, kId).empty() || ++counts[arcs.cell(arc, kId)] > 1) return false;
  }
  return true;
}

}  // namespace

absl::StatusOr<Network> ReadGraphMl(const Reading& reading) {
  ASSIGN_OR_RETURN(const std::string text, DecodeXml(reading));
  Parser parser;
  RETURN_IF_ERROR(ParseXml(text, parser, reading.context));
  const Document& document = parser.document();
  if (!document.arcs) return Invalid("the file holds no <graph>");
  const Table& arcs = *document.arcs;
  ASSIGN_OR_RETURN(std::vector<Street> streets, PairArcs(document, arcs, reading));
  if (const size_t pairs = arcs.row_count() - streets.size()) {
    reading.Note("read ", Count(pairs, "pair"), " of opposite arcs as one two-way edge each");
  }

  std::vector<std::string> header = arcs.header();
  if (reading.options.length_unit.empty() && reading.options.fields.length.empty()) {
    header[kLength] = "length_m";
  }
  Table table(header, "line");
  Lines lines;
  CrsHint hint = {NormaliseCrs(document.crs), true, 0};
  const bool own_ids = HasUniqueIds(arcs);
  const int from = FindKey(arcs.keys(), "from");
  const int to = FindKey(arcs.keys(), "to");
  absl::flat_hash_map<std::string, int> parallels;
  for (Street& street : streets) {
    RETURN_IF_ERROR(reading.Poll(street.arc));
    std::vector<absl::string_view> cells(header.size());
    for (int i = 0; i < std::ssize(cells); ++i) cells[i] = arcs.cell(street.arc, i);
    std::string id = absl::StrCat(cells[kSource], "_", cells[kTarget]);
    absl::StrAppend(&id, "_", parallels[id]++);
    if (!own_ids) cells[kId] = id;
    if (cells[kOneway].empty() && document.directed[street.arc])
      cells[kOneway] = street.paired ? "0" : "1";
    // In OSMnx's undirected graphs, only these tell which way a street runs.
    if (from != kNone && to != kNone && cells[from] == cells[kTarget] &&
        cells[to] == cells[kSource] && ParseFlag(cells[kOneway]).value_or(false)) {
      std::swap(cells[kSource], cells[kTarget]);
      std::ranges::reverse(street.line);
    }
    cells[kGeometry] = "";
    hint.length_m += ParseNumber(cells[kLength]).value_or(0);
    if (!street.line.empty()) lines.push_back({table.row_count(), std::move(street.line)});
    RETURN_IF_ERROR(table.AddRow(cells, arcs.number(street.arc)));
  }
  Columns columns(table, reading);
  ASSIGN_OR_RETURN(EdgeProperties properties, EdgeProperties::Find(columns, true, reading));
  ASSIGN_OR_RETURN(const Frame frame, PlaceLines(lines, hint, reading));
  return LinkRows(columns, {kSource, kTarget}, properties, lines, frame, reading);
}

}  // namespace linecover
