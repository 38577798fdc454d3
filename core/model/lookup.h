#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/base/fault.h"
#include "core/graph/point_index.h"
#include "core/model/job.h"

namespace linecover {

// The largest set of vertices between any two of which a transport robot can drive. Ascending.
std::vector<VertexId> MainNetwork(const Network& network, const Job& job);

// Finds what a request names in a network, and records a fault for what is not there.
class Lookup {
 public:
  // Both must outlive it.
  Lookup(const Network& network, std::vector<Fault>& faults);

  // The edges of that id: one, or the pieces of a line that was cut, or else those of the way
  // whose edges are ID_0, ID_1 and so on. None after a fault.
  std::vector<EdgeId> Edges(const std::string& id, const std::string& field);

  // For each edge, whether `selection` holds it.
  std::vector<bool> Select(const Selection& selection, const std::string& field);

  // kNone after a fault. A point goes to the nearest vertex, unless one that is only a little
  // further lies on the transport robots' main network, which the roles of `job` define. With
  // roads, it goes only to where tours may start.
  VertexId Vertex(const Place& place, const std::string& field, const Job& job);

  // The same for a coverage robot, which need not be on that network.
  VertexId NearestVertex(const Place& place, const std::string& field);

  // Of what was named and is not there, though enough else is.
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Snapper {
    std::vector<VertexId> vertices;
    std::unique_ptr<PointIndex> index;
  };

  std::vector<EdgeId> EdgesOfWay(const std::string& id);
  bool CheckPoint(Point point, const std::string& field);
  std::pair<VertexId, double> Snap(const Snapper& snapper, Point point) const;
  std::vector<VertexId> AllVertices() const;
  Snapper MakeSnapper(std::vector<VertexId> vertices) const;
  void SelectPolygon(const Polygon& polygon, const std::string& field, std::vector<bool>& selected);

  const Network& network_;
  std::vector<Fault>& faults_;
  std::vector<std::string> warnings_;
  absl::flat_hash_map<std::string, std::vector<EdgeId>> ways_;  // Filled when first needed.
  Snapper anywhere_;
  Snapper main_;
  Snapper stops_;
  std::vector<Point> middles_;  // Of all edges, in order of y.
  std::vector<EdgeId> middle_edges_;
};

}  // namespace linecover
