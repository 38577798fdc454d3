#include "tests/fuzz/targets.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/str_split.h"
#include "core/import/reader.h"
#include "core/import/shared/encoding.h"
#include "core/import/unpack.h"
#include "core/import/vector/kml.h"
#include "tests/core/import/drawing.h"

namespace linecover {
namespace {

using Breach = std::optional<std::string>;
using ReadFunction = absl::StatusOr<Network> (*)(const Reading&);

bool IsUtf8(absl::string_view text) { return Utf8Prefix(text) == text.size(); }

Breach Judge(const absl::StatusOr<Network>& network) {
  if (!network.ok()) {
    if (absl::IsInvalidArgument(network.status())) return std::nullopt;
    return network.status().ToString();
  }
  for (EdgeId id = 0; id < network->edge_count(); ++id) {
    const Edge& edge = network->edge(id);
    if (!IsUtf8(network->edge_name(id)) || !IsUtf8(network->vertex_name(edge.source)) ||
        !IsUtf8(network->vertex_name(edge.target)) || !IsUtf8(network->road_class(id)) ||
        !IsUtf8(network->street_name(id))) {
      return "a name is not UTF-8";
    }
    if (edge.length < 0 || edge.demand < 0) return "an amount is negative";
  }
  return std::nullopt;
}

// What follows "~~~" is a sidecar. No CRS is left to the file, since that would start GDAL.
absl::StatusOr<Network> Read(ReadFunction read, const std::string& bytes, ImportOptions options) {
  const std::pair<absl::string_view, absl::string_view> parts =
      absl::StrSplit(bytes, absl::MaxSplits("~~~", 1));
  const Context context;
  ImportReport report;
  if (read == ReadGraphMl) options.crs = "planar";
  Reading reading = {
      {"map", parts.first, DetectFormat("", parts.first)}, {}, options, context, report};
  if (!parts.second.empty()) {
    reading.sidecars.push_back({"side", parts.second, DetectFormat("", parts.second)});
  }
  return read(reading);
}

// Pairs of bytes are points on a coarse lattice, so lines often touch, overlap and nearly meet.
Breach FuzzTopology(const std::string& bytes) {
  if (bytes.empty()) return std::nullopt;
  ImportOptions options;
  options.crs = (bytes[0] & 1) != 0 ? "planar" : "EPSG:4326";
  options.join_crossings = (bytes[0] & 2) != 0;
  options.snap_tolerance_m = (bytes[0] >> 2 & 7) * 0.3;
  const double step = options.crs == "planar" ? 0.4 : 4e-6;
  std::string table = "WKT\n\"LINESTRING (0 0";
  for (size_t i = 1; i + 1 < bytes.size() && i < 200; i += 2) {
    const std::string point = absl::StrCat((bytes[i] & 31) * step, " ", (bytes[i + 1] & 31) * step);
    absl::StrAppend(&table, ",", point);
    if ((bytes[i] & 0x60) == 0)
      absl::StrAppend(&table, ")\"\n\"LINESTRING (", (bytes[i + 1] >> 3 & 31) * step, " ",
                      (bytes[i - 1] & 31) * step);
  }
  return Judge(Read(ReadEdgeList, table + ",0 1e-5)\"\n", options));
}

// Bits are cells. Every path must keep the robot's radius.
Breach FuzzGridCells(const std::string& bytes) {
  if (bytes.size() < 3) return std::nullopt;
  const int width = 1 + (bytes[0] & 31);
  const int scale = 1 + (bytes[1] >> 4 & 3);
  const int height = std::min(32, static_cast<int>(bytes.size() - 2) * 8 / width);
  const Drawing drawing(width * scale, height * scale, [&](Point at) {
    const int bit = static_cast<int>(at.y) / scale * width + static_cast<int>(at.x) / scale;
    return (bytes[2 + bit / 8] >> bit % 8 & 1) == 0;
  });
  ImportOptions options;
  options.robot_radius_m = (bytes[1] & 15) * 0.25;
  if ((bytes[0] & 32) != 0) options.min_spur_m = (bytes[0] >> 6 & 3) * 4;
  const absl::StatusOr<Network> network = Read(ReadGrid, drawing.ToMovingAi(), options);
  if (network.ok() &&
      drawing.Clearance(*network, 4) < std::max(options.robot_radius_m, 0.3) - 1e-6) {
    return "a path is too near an obstacle";
  }
  return Judge(network);
}

Breach FuzzDescription(const std::string& bytes) {
  size_t size = 0;
  for (const auto& [name, value] : FieldsOfDescription(bytes)) size += name.size() + value.size();
  return size > bytes.size() ? Breach("the fields are longer than their text") : std::nullopt;
}

// With a mark of ED-269, since any other file would start GDAL.
Breach FuzzZones(const std::string& bytes) {
  const Context context;
  const ImportOptions options;
  ImportReport report;
  const std::string text = R"({"horizontalProjection":0,"features":)" + bytes + "}";
  const absl::StatusOr<std::vector<Zone>> zones =
      ReadZones({{"zones", text}, {}, options, context, report}, Frame::kGeographic);
  if (!zones.ok()) return Judge(zones.status());
  for (const Zone& zone : *zones) {
    if (!IsUtf8(zone.name) || zone.area.empty()) return "a zone has a broken name or no area";
  }
  return std::nullopt;
}

Breach FuzzRoutes(const std::string& bytes) {
  const Context context;
  const ImportOptions options;
  ImportReport report;
  const absl::StatusOr<GivenRoutes> routes = ReadGivenRoutes(
      {{"routes", bytes, Format::kTable}, {}, options, context, report}, Frame::kPlanar);
  if (!routes.ok()) return Judge(routes.status());
  for (const Track& track : routes->tracks) {
    if (!std::ranges::is_sorted(track.times_s)) return "a track goes back in time";
  }
  return std::nullopt;
}

Breach FuzzArchive(const std::string& bytes) {
  constexpr size_t kBudget = size_t{1} << 20;
  const Context context;
  Unpacker unpacker(context, kBudget);
  std::vector<FileView> files;
  const absl::Status status = unpacker.Unpack({"map.gz", bytes}, files);
  if (!status.ok()) return Judge(status);
  size_t size = 0;
  for (const FileView& file : files) size += file.bytes.size();
  return size > kBudget + bytes.size() ? Breach("the budget was passed") : std::nullopt;
}

}  // namespace

std::optional<std::string> RunFuzzTarget(const std::string& name, const std::string& bytes) {
  if (name == "table") return Judge(Read(ReadEdgeList, bytes, {}));
  if (name == "carplib") return Judge(Read(ReadCarplib, bytes, {}));
  if (name == "graphml") return Judge(Read(ReadGraphMl, bytes, {}));
  if (name == "osm_text") return Judge(Read(ReadOsm, bytes.substr(0, bytes.find("OSMHeader")), {}));
  if (name == "nav2") return Judge(Read(ReadNav2, bytes, {}));
  if (name == "lif") return Judge(Read(ReadLif, bytes, {}));
  if (name == "rmf") return Judge(Read(ReadRmf, bytes, {}));
  if (name == "json_table") return Judge(Read(ReadJsonTable, bytes, {}));
  if (name == "description") return FuzzDescription(bytes);
  if (name == "zones") return FuzzZones(bytes);
  if (name == "routes") return FuzzRoutes(bytes);
  if (name == "topology") return FuzzTopology(bytes);
  if (name == "grid_cells") return FuzzGridCells(bytes);
  if (name == "archive") return FuzzArchive(bytes);
  if (name != "grid_file") return "there is no target called " + name;
  ImportOptions options;
  options.resolution_m = 0.5;
  return Judge(Read(ReadGrid, bytes, options));
}

}  // namespace linecover
