#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/graph/network.h"
#include "core/graph/restriction_set.h"

namespace linecover {

// With these limits, no sum of costs in a plan can overflow.
inline constexpr int kMaxEdges = 5'000'000;
inline constexpr double kMaxEdgeLengthM = 1e7;
inline constexpr double kMaxNetworkLengthM = 1e9;
inline constexpr double kMaxDemand = 1e8;
inline constexpr int kMaxPriority = 1'000'000;
inline constexpr double kMinEffort = 0.01;
inline constexpr double kMaxEffort = 100;
inline constexpr double kLeastLimit = 0.01;  // Of a speed or a size.
inline constexpr double kMostLimit = 10'000;
inline constexpr size_t kMaxNameBytes = 256;
inline constexpr size_t kMaxLabelBytes = 1024;  // Of a street's name, and of the credit.

// An edge as its reader found it.
struct EdgeInput {
  std::string name;
  VertexId source = kNone;
  VertexId target = kNone;
  std::optional<double> length_m;  // Default: measured along its points.
  double demand = 0;
  bool required = true;
  bool oneway = false;
  std::optional<Access> transport;  // Default: as for coverage robots.
  std::array<Effort, 2> effort;
  std::string road_class;
  std::vector<Point> shape;  // Without the two ends.
  std::string street_name = {};
  int priority = 0;
  std::string backward_name = {};
  EdgeKind kind = EdgeKind::kLine;  // A road is never required.
  EdgeRules rules = {};
};

// Checks and collects the parts of a Network. Errors are INVALID_ARGUMENT and name the cause; the
// caller adds the place, such as a line or a field path. A refused part leaves the builder usable.
class NetworkBuilder {
 public:
  explicit NetworkBuilder(Frame frame) { network_.frame_ = frame; }

  // Makes room for about this many edges, and as many vertices. It only saves time.
  void Reserve(size_t edge_count);

  // Adds a vertex, or finds the one of that name. Unless the frame is kUnplaced, a new vertex needs
  // a position, and a known one may not be given a position over a metre from its first.
  absl::StatusOr<VertexId> AddVertex(std::string_view name, std::optional<Point> position = {});

  absl::StatusOr<EdgeId> AddEdge(const EdgeInput& input);

  // After the edges that it names.
  absl::Status AddRestriction(const RestrictionInput& input);
  // Beside any that the vertex has.
  absl::Status AddBarrier(VertexId vertex, Robots robots);

  absl::Status SetMapId(VertexId vertex, const std::string& map_id);
  absl::Status SetCredit(std::string credit);
  void SetPresets(const Presets& presets) { network_.presets_ = presets; }
  void SetTerrain(std::shared_ptr<const Terrain> terrain) {
    network_.terrain_ = std::move(terrain);
  }
  void SetBackdrop(Backdrop backdrop) { network_.backdrop_ = std::move(backdrop); }

  // These copy the parts of a network that was built before. They apply no limits, so what was
  // stored always opens, and they take the repeated names of a line that was cut. False if a name
  // clashes or an end is not a vertex.
  bool RestoreVertex(std::string_view name, Point position, const std::string& map_id = "");
  // All of them, with their barriers, into a builder that has none.
  void RestoreVertices(const Network& network);
  bool RestoreEdge(std::string_view name, const Edge& edge, const EdgeLabels& labels,
                   std::span<const Point> shape);
  bool RestoreRestriction(TurnRestriction restriction);

  // What has been added so far.
  const Network& network() const { return network_; }

  // Refuses a network without edges, or whose restrictions come to too many.
  absl::StatusOr<Network> Build() &&;

 private:
  absl::StatusOr<Length> Measure(const EdgeInput& input) const;
  // All of an edge but its name.
  void Append(const Edge& edge, const EdgeLabels& labels, std::span<const Point> shape);

  Network network_;
  absl::flat_hash_map<std::string, int32_t> classes_;
  absl::flat_hash_map<std::string, int32_t> streets_;
  absl::flat_hash_map<EdgeRules, int32_t> rule_sets_;
  RestrictionSet restrictions_;
  Length total_length_ = 0;
};

}  // namespace linecover
