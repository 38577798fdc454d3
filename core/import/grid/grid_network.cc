// From an occupancy grid to the network of its corridors.

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/import/grid/chains.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// In cells. Even a robot of no size keeps this far from obstacles.
constexpr double kLeastRadius = 0.3;
// In cells, so that rounded coordinates still keep the radius.
constexpr double kMargin = 0.02;

absl::Status NoCorridors(const OccupancyGrid& grid, const ClearanceMap& clearance, double radius) {
  double widest = 0;
  for (int cell = 0; cell < clearance.size(); ++cell) widest = std::max(widest, clearance.at(cell));
  if (widest == 0) {
    return Invalid("the map has no free cells; white is free, unless negate is set or ",
                   OptionName("unknown_is_free"));
  }
  if (widest < radius) {
    return Invalid("the robot fits nowhere: the greatest clearance is ", widest * grid.resolution_m,
                   " m; lower ", OptionName("robot_radius_m"));
  }
  return Invalid("the free space has no corridors to follow; to keep short ones, lower ",
                 OptionName("min_spur_m"));
}

}  // namespace

absl::StatusOr<Network> ReadGrid(const Reading& reading) {
  const ImportOptions& options = reading.options;
  ASSIGN_OR_RETURN(const OccupancyGrid grid, ReadOccupancyGrid(reading));
  const auto count = [&](Cell kind) {
    return std::count(grid.cells.begin(), grid.cells.end(), kind);
  };
  reading.Note(grid.width, " x ", grid.height, " cells of ", grid.resolution_m,
               " m: ", count(Cell::kFree), " free, ", count(Cell::kOccupied), " occupied and ",
               count(Cell::kUnknown), " unknown");

  const double radius = options.robot_radius_m / grid.resolution_m;
  std::optional<double> min_spur;
  if (options.min_spur_m) min_spur = *options.min_spur_m / grid.resolution_m;
  ASSIGN_OR_RETURN(const ClearanceMap clearance,
                   ClearanceMap::Measure(grid, options.unknown_is_free, reading.context));
  ASSIGN_OR_RETURN(std::vector<Chain> chains, TraceVoronoi(clearance, radius, reading.context));
  if (chains.size() > kMaxEdges) return Invalid("more than ", kMaxEdges, " edges");
  ASSIGN_OR_RETURN(const int pruned, PruneSpurs(chains, clearance, min_spur, reading.context));
  if (chains.empty()) return NoCorridors(grid, clearance, radius);
  reading.report.dropped_count += pruned;
  if (pruned > 0) {
    reading.Note("pruned ", Count(pruned, "spur"), "; to keep more or fewer, set ",
                 OptionName("min_spur_m"));
  }
  if (radius == 0) {
    reading.Note("the robot has no size, so paths take every gap; to close the narrow ones, set ",
                 OptionName("robot_radius_m"));
  }
  const double kept_clear = std::max(radius, kLeastRadius) + kMargin;
  MergeJunctions(chains, clearance, kept_clear);

  NetworkBuilder builder(Frame::kPlanar);
  absl::flat_hash_map<int, size_t> numbers;
  const auto vertex = [&](int cell) {
    const size_t number = numbers.try_emplace(cell, numbers.size()).first->second;
    return builder.AddVertex(absl::StrCat(number), grid.ToMap(clearance.centre(cell)));
  };
  for (const Chain& chain : chains) {
    RETURN_IF_ERROR(reading.context.Check());
    EdgeInput edge;
    edge.name = absl::StrCat(builder.network().edge_count());
    ASSIGN_OR_RETURN(edge.source, vertex(chain.front()));
    ASSIGN_OR_RETURN(edge.target, vertex(chain.back()));
    const std::vector<Point> line = Smooth(chain, clearance, kept_clear);
    for (size_t i = 1; i + 1 < line.size(); ++i) edge.shape.push_back(grid.ToMap(line[i]));
    RETURN_IF_ERROR(builder.AddEdge(edge).status());
  }
  ASSIGN_OR_RETURN(Backdrop backdrop, BackdropOf(grid));
  builder.SetBackdrop(std::move(backdrop));
  return FinishNetwork(std::move(builder), "", reading);
}

}  // namespace linecover
