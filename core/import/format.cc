#include "core/import/format.h"

#include <algorithm>
#include <array>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/import/limits.h"
#include "core/import/shared/table.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

constexpr size_t kHeadBytes = size_t{16} << 10;

// By the name of the root element. `head` is in lower case.
Format DetectXml(absl::string_view head) {
  while (absl::StartsWith(head, "<?") || absl::StartsWith(head, "<!")) {
    const size_t end = absl::StartsWith(head, "<!--") ? head.find("-->") : 1;
    head.remove_prefix(std::min(head.find('<', end), head.size()));
  }
  absl::ConsumePrefix(&head, "<");
  absl::string_view root = head.substr(0, head.find_first_of(" \t\r\n/>"));
  root.remove_prefix(root.find(':') + 1);
  if (root == "osm" || root == "osmchange") return Format::kOsm;
  if (root == "graphml") return Format::kGraphMl;
  if (root == "kml") return Format::kKml;
  return root == "gpx" ? Format::kGpx : Format::kUnknown;
}

// By the members that only one kind of file has.
Format DetectJson(absl::string_view head, absl::string_view bytes) {
  const auto has = [&](const char* text) { return absl::StrContains(head, text); };
  if (!has("\"features\"") && has("\"elements\"")) return Format::kOverpassJson;
  if (!has("\"features\"") && !has("\"featurecollection\"")) {
    if (has("\"layouts\"") || has("\"lifversion\"")) return Format::kLif;
    if (has("\"levels\"") && absl::StrContains(bytes, "\"lanes\"")) return Format::kRmf;
    const bool one_feature = has("\"feature\"") && !has("\"geo_shape\"");
    if ((has("\"meta\"") && has("\"view\"")) ||
        (!one_feature && (has("\"records\"") || has("\"results\""))))
      return Format::kJsonTable;
  }
  if (has("\"esrigeometry") && !has("\"coordinates\"") && !has("\"featurecollection\""))
    return Format::kEsriJson;
  // A route graph may list thousands of nodes before its first edge.
  const bool routes = absl::StrContains(bytes, "\"startid\"") || has("\"startid\"");
  // Nav2's tools write a frame for each node, or claim Web Mercator. Street layers have such ids
  // too.
  const bool of_nav2 = has("\"frame\"") || has(":3857");
  return routes && of_nav2 && has("\"point\"") ? Format::kNav2 : Format::kGeoJson;
}

// Pairs of lines, each a code and its value. Those of code 999 are comments.
bool IsDxf(absl::string_view head) {
  if (absl::StartsWith(head, "autocad binary dxf")) return true;
  absl::string_view code = Trim(TakeLine(head));
  for (; code == "999"; code = Trim(TakeLine(head))) TakeLine(head);
  return code == "0" && Trim(TakeLine(head)) == "section";
}

bool IsRmf(absl::string_view head, absl::string_view bytes) {
  return (absl::StartsWith(head, "levels:") || absl::StrContains(head, "\nlevels:") ||
          absl::StrContains(bytes, "\nlevels:")) &&
         (absl::StrContains(head, "lanes:") || absl::StrContains(bytes, " lanes:"));
}

// By the keywords that start its lines.
Format DetectText(absl::string_view head) {
  bool image = false;
  bool resolution = false;
  bool height = false;
  while (!head.empty()) {
    const absl::string_view line = Trim(TakeLine(head));
    if (line == "map" && height) return Format::kMovingAi;
    height |= absl::StartsWith(line, "height");
    if (!absl::StrContains(line, ':')) continue;
    const std::string key = ColumnKey(line.substr(0, line.find(':')));
    if (FindKey({key}, "aristasreq edgesreq requirededges listaaristasreq edgereqlist reqedges") !=
        kNone) {
      return Format::kCarplib;
    }
    image |= key == "image";
    resolution |= key == "resolution";
  }
  return image && resolution ? Format::kRosMap : Format::kTable;
}

}  // namespace

Format DetectFormat(absl::string_view name, absl::string_view bytes) {
  const std::string extension = Extension(name);
  // A Shapefile's index starts as the Shapefile does, and others of its parts are plain text.
  if (FindKey({extension}, "shx dbf prj cpg qix sbn sbx qmd") != kNone) return Format::kUnknown;
  if (extension == "gdbtable") return Format::kGeodatabase;
  if (FindKey({extension}, "gdbtablx gdbindexes atx spx freelist horizon") != kNone)
    return Format::kUnknown;
  // Unpacker has opened every other archive.
  if (absl::StartsWith(bytes, "PK\x03\x04")) return Format::kWorkbook;
  if (absl::StartsWith(bytes, {"\0\0\x27\x0A", 4})) return Format::kShapefile;
  if (absl::StartsWith(bytes, "SQLite format 3")) return Format::kGeoPackage;
  if (absl::StartsWith(bytes, "fgb\3fgb")) return Format::kFlatGeobuf;
  if (absl::StartsWith(bytes, "\x89PNG")) return Format::kImage;
  if (absl::StrContains(bytes.substr(0, 32), "\x09OSMHeader")) return Format::kOsm;
  if (bytes.size() > 2 && bytes[0] == 'P' && absl::StrContains("2356", bytes[1]) &&
      absl::ascii_isspace(bytes[2])) {
    return Format::kImage;
  }

  // What is left of the head without its zeros and marks is the same in every encoding.
  std::string ascii;
  size_t controls = 0;
  for (const char c : bytes.substr(0, kHeadBytes)) {
    if (c == 0 || !absl::ascii_isascii(c)) continue;
    if (absl::ascii_iscntrl(c) && !absl::ascii_isspace(c)) ++controls;
    ascii += absl::ascii_tolower(c);
  }
  const absl::string_view head = Trim(ascii);
  if (absl::StartsWith(head, "<")) return DetectXml(head);
  if (IsDxf(head)) return Format::kDxf;
  if (absl::StartsWith(head, "[") && absl::StartsWith(Trim(head.substr(1)), "{"))
    return Format::kJsonTable;
  if (!absl::StartsWith(head, "{") && IsRmf(head, bytes.substr(0, kMaxRmfBytes)))
    return Format::kRmf;
  if (extension == "yaml" || extension == "yml") return Format::kRosMap;
  if (absl::StartsWith(head, "{") || extension == "geojson") return DetectJson(head, bytes);
  const bool utf16 = absl::StartsWith(bytes, "\xFF\xFE") || absl::StartsWith(bytes, "\xFE\xFF");
  if (!utf16 && controls > 1 + head.size() / 20) return Format::kUnknown;
  return DetectText(head);
}

const char* FormatName(Format format) {
  constexpr std::array<const char*, static_cast<int>(Format::kUnknown) + 1> kNames = {
      "ROS map",
      "Shapefile",
      "file geodatabase",
      "GeoPackage",
      "FlatGeobuf",
      "OpenStreetMap",
      "KML",
      "GPX",
      "GraphML",
      "Overpass JSON",
      "Nav2 route graph",
      "LIF layout",
      "Esri JSON",
      "GeoJSON",
      "Open-RMF graph",
      "DXF",
      "workbook",
      "CARPLIB",
      "Moving AI map",
      "edge list",
      "JSON table",
      "image",
      "unknown"};
  return kNames[static_cast<int>(format)];
}

}  // namespace linecover
