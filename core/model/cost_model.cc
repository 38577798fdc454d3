#include "core/model/cost_model.h"

#include <algorithm>
#include <utility>

namespace linecover {

void CostModel::FindAirFactors(const Network& network) {
  const bool climbs = airspace && airspace->band();
  if (!climbs && travel_pace.drift.calm()) return;
  const Frame frame = network.frame();
  std::vector<std::array<float, 4>> table(network.edge_count(), {1, 1, 1, 1});
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    if (network.edge(id).kind != EdgeKind::kLine) continue;
    const std::vector<Point> line = network.Line(id);
    FlightPath path = climbs ? airspace->Along(line) : FlightPath();
    const auto length = static_cast<double>(LengthOfPath(frame, path));
    for (int use = 0; use < 4; ++use, std::ranges::reverse(path)) {
      const FlightPace& pace = use < 2 ? travel_pace : cover_pace;
      table[id][use] =
          static_cast<float>(length > 0 ? static_cast<double>(pace.Of(frame, path)) / length
                                        : pace.drift.AirFactor(frame, line, use % 2 == 1));
    }
  }
  air_factors = std::make_shared<const std::vector<std::array<float, 4>>>(std::move(table));
}

Expense CostModel::Fly(const Network& network, VertexId from, VertexId to,
                       const FlightPath* path) const {
  const Point a = network.position(from);
  const Point b = network.position(to);
  const Distance length(FromMetres(DistanceM(network.frame(), a, b)));
  const int64_t air =
      path != nullptr
          ? travel_pace.Of(network.frame(), *path)
          : std::llround(length.real() * travel_pace.drift.AirFactor(network.frame(), a, b));
  return {Duration(air), Energy(air)};
}

}  // namespace linecover
