#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/graph/edge_rules.h"
#include "core/graph/geometry.h"
#include "core/graph/name_table.h"
#include "core/graph/terrain.h"
#include "core/graph/units.h"

namespace linecover {

// The directions in which an edge may be used. Forward is from source to target.
enum class Access : uint8_t { kClosed = 0, kForward = 1, kBackward = 2, kBoth = 3 };

inline bool Allows(Access access, bool backward) {
  return (static_cast<int>(access) & (backward ? 2 : 1)) != 0;
}

// How hard one direction of an edge is for a coverage robot, as multiples of level ground.
struct Effort {
  float cover_time = 1;
  float cover_energy = 1;
  float travel_time = 1;
  float travel_energy = 1;
  friend bool operator==(const Effort&, const Effort&) = default;
};

// A road is only for transport robots. In a network that has any, they keep to those.
enum class EdgeKind : uint8_t { kLine, kRoad, kRoadWithoutStops };

struct Edge {
  VertexId source = kNone;
  VertexId target = kNone;
  Length length = 0;
  Load demand = 0;
  bool required = true;
  bool oneway = false;               // For coverage robots: source to target only.
  Access transport = Access::kBoth;  // For transport robots.
  std::array<Effort, 2> effort;      // Forward, backward.
  int32_t priority = 0;              // 1 is covered first, and 0, which is none, last.
  EdgeKind kind = EdgeKind::kLine;
};

// What a map says of an edge in words, and its rules. Any of it may be empty.
struct EdgeLabels {
  std::string road_class;
  std::string street_name;
  std::string backward_name = {};
  EdgeRules rules = {};
};

// An edge in one direction.
struct Pass {
  EdgeId edge = kNone;
  bool backward = false;
  Kerb kerb = Kerb::kNone;  // Of a cover, if that is known.
  friend auto operator<=>(const Pass&, const Pass&) = default;
};

// Twice its edge, plus one if it is backward.
inline int32_t NumberOf(Pass pass) { return 2 * pass.edge + (pass.backward ? 1 : 0); }
inline Pass PassOf(int32_t number) { return {number >> 1, (number & 1) != 0}; }

// The kinds of robot that a rule of the road is for.
enum class Robots : uint8_t { kNeither = 0, kCoverage = 1, kTransport = 2, kAll = 3 };

inline Robots operator|(Robots a, Robots b) {
  return static_cast<Robots>(static_cast<int>(a) | static_cast<int>(b));
}
inline bool Includes(Robots set, Robots kind) { return (set | kind) == set; }

// Two or more passes that may not be made one after another. That of a loop is always forward, and
// stands for both directions.
struct TurnRestriction {
  std::vector<Pass> passes;
  Robots robots = Robots::kAll;
};

// What a benchmark file says of the job. A request's own values come first.
struct Presets {
  std::optional<VertexId> depot;  // The base and only depot.
  std::optional<double> payload;
  bool unlimited_range = false;
  bool minimise_distance = false;
};

// A picture of the ground to draw plans over, such as the image of a grid map.
struct Backdrop {
  std::string png;  // Empty if there is none.
  // Where its outer corners lie in the network's frame.
  Point top_left;
  Point top_right;
  Point bottom_left;
};

// An immutable multigraph, safe to share between threads. Loops, parallel edges and zero lengths
// are all allowed. NetworkBuilder makes one.
class Network {
 public:
  int vertex_count() const { return vertex_names_.size(); }
  int edge_count() const { return static_cast<int>(edges_.size()); }
  Frame frame() const { return frame_; }
  const Presets& presets() const { return presets_; }
  const Backdrop& backdrop() const { return backdrop_; }
  // Null if it has none.
  const std::shared_ptr<const Terrain>& terrain() const { return terrain_; }
  bool has_roads() const { return has_roads_; }
  // What the map's source asks to be shown with it; empty if that is not known.
  const std::string& credit() const { return credit_; }

  const Edge& edge(EdgeId id) const { return edges_[id]; }
  std::span<const Edge> edges() const { return edges_; }
  const std::string& edge_name(EdgeId id) const { return edge_names_[id]; }
  const std::string& vertex_name(VertexId id) const { return vertex_names_[id]; }
  // Such as "residential"; empty if the input gave none. Several have semicolons between them.
  const std::string& road_class(EdgeId id) const { return class_names_[edge_classes_[id]]; }
  // Such as "Mill Lane"; likewise.
  const std::string& street_name(EdgeId id) const { return street_names_[edge_streets_[id]]; }
  bool has_street_names() const { return street_names_.size() > 1 || !street_names_[0].empty(); }
  // The map's id for the way from target to source, if it has one of its own; else empty.
  const std::string& backward_name(EdgeId id) const { return TextAt(backward_names_, id); }
  bool has_backward_names() const { return !backward_names_.empty(); }
  EdgeLabels labels(EdgeId id) const {
    return {road_class(id), street_name(id), backward_name(id), rules(id)};
  }
  const EdgeRules& rules(EdgeId id) const { return rule_sets_[rule_set_of(id)]; }
  // The rules that differ. The first is that of an edge without any.
  std::span<const EdgeRules> rule_sets() const { return rule_sets_; }
  int rule_set_of(EdgeId id) const { return id < std::ssize(edge_rules_) ? edge_rules_[id] : 0; }
  bool has_rules() const { return rule_sets_.size() > 1; }
  // What a robot's own map calls the frame of a vertex, such as its floor; empty if it is not
  // known.
  const std::string& map_id(VertexId id) const { return TextAt(map_ids_, id); }
  bool has_map_ids() const { return !map_ids_.empty(); }

  // In the order of their passes, each once.
  std::span<const TurnRestriction> restrictions() const { return restrictions_; }
  // The robots that can only turn back at a vertex.
  Robots barrier(VertexId id) const {
    return id < std::ssize(barriers_) ? barriers_[id] : Robots::kNeither;
  }
  bool has_barriers() const { return !barriers_.empty(); }
  // Where a pass starts and ends.
  VertexId tail(Pass pass) const { return head({pass.edge, !pass.backward}); }
  VertexId head(Pass pass) const {
    return pass.backward ? edge(pass.edge).source : edge(pass.edge).target;
  }

  // Needs a frame other than kUnplaced, as does Line.
  Point position(VertexId id) const { return positions_[id]; }
  // The points between an edge's ends, from source to target.
  std::span<const Point> shape(EdgeId id) const;
  // An edge's ends and the points between them, in the order of travel.
  std::vector<Point> Line(EdgeId id, bool backward = false) const;

  std::optional<VertexId> FindVertex(std::string_view name) const;
  // Of a line that was cut, the first piece.
  std::optional<EdgeId> FindEdge(std::string_view name) const;

  // A point on an edge: on the segment of its Line that starts at `segment`, short of its end.
  struct CutPoint {
    EdgeId edge = kNone;
    int segment = 0;
    Point point;
  };
  // A copy in which edges are cut at `cuts`, which are in the order of the edges and along each.
  // The pieces follow each other and keep their edge's name; they share its length and demand. The
  // vertex at an edge's Nth cut is named EDGE@N.
  Network Cut(std::span<const CutPoint> cuts) const;
  Network WithTerrain(Terrain terrain) && {
    terrain_ = std::make_shared<const Terrain>(std::move(terrain));
    return std::move(*this);
  }

 private:
  friend class NetworkBuilder;
  Network() = default;

  // These lists end with their last text that is not empty.
  static const std::string& TextAt(const std::vector<std::string>& texts, size_t index);
  static void SetText(std::vector<std::string>& texts, size_t index, const std::string& text);

  Frame frame_ = Frame::kUnplaced;
  Presets presets_;
  Backdrop backdrop_;
  std::shared_ptr<const Terrain> terrain_;
  bool has_roads_ = false;
  std::vector<Edge> edges_;
  NameTable edge_names_;
  NameTable vertex_names_;
  std::vector<std::string> class_names_;
  std::vector<int32_t> edge_classes_;
  std::vector<std::string> street_names_;
  std::vector<int32_t> edge_streets_;
  std::vector<std::string> backward_names_;
  std::vector<std::string> map_ids_;
  std::vector<EdgeRules> rule_sets_ = std::vector<EdgeRules>(1);
  std::vector<int32_t> edge_rules_;  // Up to the last edge that has any.
  std::vector<TurnRestriction> restrictions_;
  std::vector<Robots> barriers_;  // Up to the last vertex that has one.
  std::string credit_;
  std::vector<Point> positions_;
  std::vector<Point> shape_points_;
  std::vector<size_t> shape_starts_ = {0};
};

struct NetworkSummary {
  Length length = 0;
  Length required_length = 0;
  int oneway_count = 0;
  int component_count = 0;  // Ignoring directions, and vertices without edges.
  Length largest_component_length = 0;
  int barrier_count = 0;
  Length road_length = 0;  // The other lengths and the components leave the roads out.
};

NetworkSummary Summarise(const Network& network);

}  // namespace linecover
