#include "core/import/flight/terrain_files.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "core/graph/box_tree.h"
#include "core/import/shared/text.h"
#include "core/import/unpack.h"
#include "core/import/vector/gdal/client.h"
#include "core/import/vector/gdal/wire.h"

namespace linecover {
namespace {

constexpr double kMarginM = 6000;  // Around the lines, for launch sites and ways around zones.
constexpr double kLargestVoidM2 = 10e6;
constexpr double kMetresInADegree = kEarthRadiusM * std::numbers::pi / 180;

Point MetresInAUnit(Frame frame, double y) {
  if (frame != Frame::kGeographic) return {1, 1};
  return {kMetresInADegree * std::max(0.01, std::cos(y * std::numbers::pi / 180)),
          kMetresInADegree};
}

Box BoxOfLines(const Network& network) {
  Box box = Box::Around(network.position(network.edge(0).source),
                        network.position(network.edge(0).source));
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    if (network.edge(id).kind != EdgeKind::kLine) continue;
    for (const Point point : network.Line(id)) box.Include({point, point});
  }
  return box;
}

bool IsTiff(absl::string_view bytes) {
  return bytes.size() > 4 &&
         ((absl::StartsWith(bytes, "II") && (bytes[2] == '*' || bytes[2] == '+')) ||
          (absl::StartsWith(bytes, "MM") && (bytes[3] == '*' || bytes[3] == '+')));
}

// Each gets a name of our own, but for the corner that a tile's name states.
absl::Status PutRasters(const InputFile& file, Unpacker& unpacker, gdal::Writer& rasters,
                        int64_t& count) {
  std::vector<FileView> members;
  RETURN_IF_ERROR(unpacker.Unpack({file.name, file.bytes}, members));
  const int64_t before = count;
  for (const FileView& member : members) {
    const std::string base = absl::AsciiStrToUpper(BaseName(member.name));
    std::string name = "ground.tif";
    if (!IsTiff(member.bytes)) {
      if (Extension(member.name) != "hgt") continue;
      name = base.substr(0, 7);
      if (name.size() < 7 || !absl::StrContains("NS", name[0]) ||
          !absl::StrContains("EW", name[3]) ||
          std::ranges::count_if(name, absl::ascii_isdigit) != 5)
        return Invalid(Quote(member.name), " does not start with its corner, as N49E011.hgt does");
      name += ".hgt";
    }
    absl::string_view world;
    for (const FileView& other : members) {
      if (absl::EqualsIgnoreCase(BaseName(other.name), base.substr(0, base.rfind('.')) + ".tfw"))
        world = other.bytes;
    }
    rasters.PutAll(Printable(member.name, 200), name, Std(member.bytes), Std(world));
    ++count;
  }
  return count > before ? absl::OkStatus()
                        : Invalid("this is neither an SRTM tile (.hgt) nor a GeoTIFF");
}

class VoidFiller {
 public:
  VoidFiller(Terrain& terrain, size_t largest)
      : terrain_(terrain), largest_(largest), seen_(terrain.cells.size()) {}

  // Returns how many cells it fills, and the first of the largest void.
  std::pair<size_t, size_t> FillAll() {
    size_t filled = 0;
    std::pair<size_t, size_t> largest;
    for (size_t cell = 0; cell < seen_.size(); ++cell) {
      if (seen_[cell] || terrain_.cells[cell] != Terrain::kUnknown) continue;
      const std::vector<size_t> cells = EnclosedAround(cell);
      filled += cells.size();
      largest = std::max(largest, {cells.size(), cell});
      Fill(cells);
    }
    return {filled, largest.second};
  }

 private:
  std::array<size_t, 4> Beside(size_t cell) const {
    return {cell - 1, cell + 1, cell - terrain_.columns, cell + terrain_.columns};
  }

  // None if the void is too large, or reaches the border: that is ground which no file covers.
  std::vector<size_t> EnclosedAround(size_t first) {
    const auto columns = static_cast<size_t>(terrain_.columns);
    std::vector<size_t> cells;
    std::vector<size_t> next = {first};
    seen_[first] = true;
    bool enclosed = true;
    while (!next.empty()) {
      for (const size_t cell : std::exchange(next, {})) {
        enclosed = enclosed && cells.size() < largest_ && cell > columns &&
                   cell + columns < seen_.size() && (cell + 1) % columns > 1;
        if (enclosed) cells.push_back(cell);
        for (const size_t other : Beside(cell)) {
          if (other >= seen_.size() || seen_[other] || terrain_.cells[other] != Terrain::kUnknown)
            continue;
          seen_[other] = true;
          next.push_back(other);
        }
      }
    }
    return enclosed ? cells : std::vector<size_t>();
  }

  // Ring by ring from the rim, each cell takes the mean of its known neighbours.
  void Fill(std::vector<size_t> ring) {
    while (!ring.empty()) {
      std::vector<std::pair<size_t, uint16_t>> found;
      for (const size_t cell : std::exchange(ring, {})) {
        int sum = 0;
        int count = 0;
        for (const size_t other : Beside(cell)) {
          sum += terrain_.cells[other];
          count += terrain_.cells[other] != Terrain::kUnknown ? 1 : 0;
        }
        if (count > 0) found.emplace_back(cell, sum / count);
      }
      for (const auto& [cell, height] : found) terrain_.cells[cell] = height;
      for (const auto& [cell, height] : found) {
        for (const size_t other : Beside(cell)) {
          if (terrain_.cells[other] == Terrain::kUnknown) ring.push_back(other);
        }
      }
      std::ranges::sort(ring);
      ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
    }
  }

  Terrain& terrain_;
  const size_t largest_;
  std::vector<bool> seen_;
};

absl::StatusOr<Terrain> ParseTerrain(const std::string& bytes, Point unit_m, ImportReport& report) {
  gdal::Scanner reply(bytes);
  const gdal::Tag tag = reply.NextTag();
  if (tag == gdal::Tag::kError) return Invalid(Printable(std::string(reply.Text())));
  Terrain terrain;
  const std::vector<Point> grid = reply.List<Point>();
  terrain.columns = static_cast<int>(reply.Number());
  const bool coarsened = reply.Number() != 0;
  terrain.cells = reply.List<uint16_t>();
  if (tag != gdal::Tag::kTerrain || grid.size() != 2 || !(grid[1].x > 0 && grid[1].y > 0) ||
      terrain.columns < 2 || terrain.cells.size() % terrain.columns != 0 ||
      terrain.cells.size() / terrain.columns < 2)
    return absl::InternalError("linecover-gdal sent a broken terrain");
  terrain.origin = grid[0];
  terrain.step = grid[1];
  terrain.rows = static_cast<int>(terrain.cells.size() / terrain.columns);
  std::set<std::string> datums;
  while (!reply.done()) datums.insert(Printable(std::string(reply.Text()), 100));
  const bool unknown = datums.erase("") > 0;
  if (!unknown) terrain.datum = Printable(absl::StrJoin(datums, " and "), 250);
  if (datums.size() + (unknown ? 1 : 0) > 1) {
    report.warnings.push_back(absl::StrCat(
        "the elevation files may differ in their vertical datum (", absl::StrJoin(datums, ", "),
        unknown ? ", and none stated" : "", "), and none was converted"));
  }
  const double cell_m = terrain.step.y * unit_m.y;
  if (coarsened) {
    report.warnings.push_back(absl::StrFormat(
        "the terrain is too fine for so large a map: it keeps the highest point of each %.1f m",
        cell_m));
  }
  report.notes.push_back(absl::StrFormat(
      "terrain: %d x %d heights, %.1f m apart, above %s", terrain.columns, terrain.rows, cell_m,
      unknown ? "a datum that the files do not state" : terrain.datum));
  return terrain;
}

}  // namespace

absl::StatusOr<Terrain> ReadTerrain(const std::vector<InputFile>& files, const Network& network,
                                    const Context& context, ImportReport& report) {
  Unpacker unpacker(context);
  gdal::Writer rasters;
  int64_t count = 0;
  for (const InputFile& file : files)
    RETURN_IF_ERROR(At(Printable(file.name), PutRasters(file, unpacker, rasters, count)));
  const bool geographic = network.frame() == Frame::kGeographic;
  const auto [low, high] = BoxOfLines(network);
  if (geographic && high.x - low.x > 180)
    return Invalid("elevation cannot be read for a map across 180 degrees");
  const Point unit_m = MetresInAUnit(network.frame(), (low.y + high.y) / 2);
  const Point margin = {kMarginM / unit_m.x, kMarginM / unit_m.y};
  const std::vector<Point> boxes = {
      low, high, {low.x - margin.x, low.y - margin.y}, {high.x + margin.x, high.y + margin.y}};
  gdal::Writer request;
  request.PutAll(gdal::Tag::kTerrain, int64_t{geographic}, boxes, count);
  request.bytes() += std::exchange(rasters.bytes(), {});
  std::string reply;
  RETURN_IF_ERROR(gdal::Call(request.bytes(), context, reply));
  ASSIGN_OR_RETURN(Terrain terrain, ParseTerrain(reply, unit_m, report));

  const double cell_m2 = terrain.step.x * unit_m.x * terrain.step.y * unit_m.y;
  const auto [filled, first] =
      VoidFiller(terrain, static_cast<size_t>(std::min(1e9, kLargestVoidM2 / cell_m2))).FillAll();
  if (filled > 0) {
    const size_t row = first / terrain.columns;
    report.warnings.push_back(absl::StrFormat(
        "the terrain has voids of %.2f km² in all, the largest at (%.5f, %.5f). They were filled "
        "from their "
        "rims, so a peak within one is not known",
        static_cast<double>(filled) * cell_m2 / 1e6,
        terrain.origin.x + terrain.step.x * static_cast<double>(first % terrain.columns),
        terrain.origin.y + terrain.step.y * static_cast<double>(row)));
  }
  return terrain;
}

}  // namespace linecover
