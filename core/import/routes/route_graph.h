#pragma once

// What the route graphs of indoor robots have in common: nodes in metres, and one-way edges of
// which two opposite ones are one two-way edge.

#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/import/shared/unheeded.h"

namespace linecover {

struct RouteEdge {
  std::string id;
  std::string from;
  std::string to;
  std::string place;    // In its file, for messages.
  Polyline shape = {};  // Without its two ends.
  bool required = true;
  double speed_limit_mps = 0;
};

class RouteGraph {
 public:
  absl::Status AddNode(const std::string& id, Point position, const std::string& map_id);
  // Its nodes may come later.
  absl::Status AddEdge(RouteEdge edge);
  Unheeded& unheeded() { return unheeded_; }

  absl::StatusOr<Network> Build(const Reading& reading) &&;

 private:
  struct Node {
    Point position;
    std::string map_id;
  };

  absl::Status AddTo(NetworkBuilder& builder, RouteEdge& edge) const;

  absl::flat_hash_map<std::string, Node> nodes_;
  std::vector<RouteEdge> edges_;
  size_t point_count_ = 0;
  Unheeded unheeded_;
};

}  // namespace linecover
