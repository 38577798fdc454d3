#include "core/model/cost_model.h"

#include <utility>

namespace linecover {

void CostModel::SetWind(const Network& network, Drift travel, Drift cover) {
  travel_drift = travel;
  std::vector<std::array<float, 4>> table(network.edge_count());
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    const std::vector<Point> line = network.Line(id);
    for (int use = 0; use < 4; ++use) {
      table[id][use] = static_cast<float>(
          (use < 2 ? travel : cover).AirFactor(network.frame(), line, use % 2 == 1));
    }
  }
  air_factors = std::make_shared<const std::vector<std::array<float, 4>>>(std::move(table));
}

Expense CostModel::Fly(const Network& network, VertexId from, VertexId to) const {
  const Point a = network.position(from);
  const Point b = network.position(to);
  const Distance length(FromMetres(DistanceM(network.frame(), a, b)));
  const int64_t air = std::llround(length.real() * travel_drift.AirFactor(network.frame(), a, b));
  return {Duration(air), Energy(air)};
}

}  // namespace linecover
