#include "server/store/stored.h"

#include <vector>

namespace linecover {
namespace {

// What the allocator adds to a block.
constexpr size_t kBlockBytes = 16;

template <typename T>
size_t BytesOf(const std::vector<T>& items) {
  return items.capacity() * sizeof(T) + kBlockBytes;
}

size_t HeapBytesOf(const std::string& text) {
  return text.capacity() <= std::string().capacity() ? 0 : text.capacity() + kBlockBytes;
}

size_t BytesOf(const Selection& selection) {
  size_t bytes = BytesOf(selection.edge_ids) + BytesOf(selection.road_classes);
  for (const std::string& id : selection.edge_ids) bytes += HeapBytesOf(id);
  for (const Polygon& polygon : selection.polygons) {
    for (const std::vector<Point>& ring : polygon) bytes += BytesOf(ring);
  }
  return bytes;
}

}  // namespace

size_t BytesOf(const Network& network) {
  constexpr size_t kBytesPerName = sizeof(std::string) + 24;  // With its slots in the index.
  constexpr size_t kBytesPerEdge =
      sizeof(Edge) + 2 * sizeof(int32_t) + sizeof(size_t) + kBytesPerName;
  size_t bytes = network.edge_count() * kBytesPerEdge +
                 network.vertex_count() * (sizeof(Point) + kBytesPerName);
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    bytes += network.shape(id).size_bytes() + HeapBytesOf(network.edge_name(id));
    // The edges of a street mostly follow each other, and share its name.
    const std::string& street = network.street_name(id);
    if (id == 0 || &street != &network.street_name(id - 1))
      bytes += sizeof(std::string) + HeapBytesOf(street);
  }
  for (const TurnRestriction& restriction : network.restrictions()) {
    bytes += sizeof restriction + BytesOf(restriction.passes);
  }
  for (VertexId id = 0; id < network.vertex_count(); ++id) {
    bytes += HeapBytesOf(network.vertex_name(id));
  }
  const size_t terrain = network.terrain() ? BytesOf(network.terrain()->cells) : 0;
  // Its tables grew by doubling.
  return sizeof network + bytes + bytes / 4 + terrain + network.backdrop().png.size();
}

size_t BytesOf(const Plan& plan) {
  constexpr size_t kBytesInCache = 512;  // Its ids, and its entries there.
  const Request& request = plan.request;
  size_t bytes = sizeof(StoredPlan) + kBytesInCache + BytesOf(plan.done) + BytesOf(plan.skipped) +
                 BytesOf(plan.regions) + BytesOf(plan.teams) + BytesOf(plan.timings) +
                 BytesOf(request.fleet.teams) + BytesOf(request.scope.closed) +
                 BytesOf(request.depots.fixed) + BytesOf(request.depots.candidates);
  if (request.scope.cover) bytes += BytesOf(*request.scope.cover);
  for (const Zone& zone : request.scope.no_fly) {
    for (const Polyline& ring : zone.area) bytes += sizeof zone + BytesOf(ring);
  }
  for (const Region& region : plan.regions) {
    bytes += BytesOf(region.edges) + BytesOf(region.tours);
    for (const Tour& tour : region.tours) {
      bytes += BytesOf(tour.steps);
      for (const Step& step : tour.steps)
        bytes += step.path ? 4 * kBlockBytes + BytesOf(*step.path) : 0;
    }
  }
  for (const Itinerary& team : plan.teams) {
    bytes += BytesOf(team.regions) + BytesOf(team.drives);
    for (const Drive& drive : team.drives) bytes += BytesOf(drive.steps);
    if (team.start) bytes += BytesOf(team.start->robots);
  }
  for (const std::string& warning : plan.warnings)
    bytes += sizeof(std::string) + HeapBytesOf(warning);
  if (plan.base_warning) bytes += HeapBytesOf(plan.base_warning->description);
  return bytes;
}

}  // namespace linecover
