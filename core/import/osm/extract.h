#pragma once

// What is wanted of an OpenStreetMap file, whatever its encoding. One pass gathers it, so the order
// of its objects is free.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/import/osm/way_rules.h"
#include "core/import/reader.h"

namespace linecover {

// In units of 100 nanodegrees, as OpenStreetMap keeps them.
struct OsmLocation {
  int32_t x = 0;
  int32_t y = 0;

  // Nothing if that is not on the Earth.
  static std::optional<OsmLocation> At(double lon, double lat);
  Point point() const { return {x / 1e7, y / 1e7}; }
};

struct OsmNode {
  int64_t id = 0;
  OsmLocation location;
  VertexId vertex = kNone;  // Once it has one.
};

// A way's node. Some tools write its location there, and some leave out its id.
struct OsmWayNode {
  std::optional<int64_t> id;
  std::optional<OsmLocation> location;
};

struct OsmWay {
  int64_t id = 0;
  WayRules rules;
  std::string road_class;
  std::string name;
  std::vector<int64_t> nodes;
  bool wanted = true;  // By `cover_where`.
};

struct OsmMember {
  char type = 0;  // 'n', 'w' or 'r'.
  int64_t id = 0;
  std::string role;
};

// A relation's turn restriction for some robots.
struct OsmRestriction {
  bool only = false;
  bool about_u_turn = false;
  Robots robots = Robots::kNeither;
  std::vector<OsmMember> members;
};

struct OsmExtract {
  const ImportOptions& options;
  std::vector<OsmNode> nodes = {};  // All of them.
  std::vector<std::pair<int64_t, Robots>> barriers = {};
  std::vector<OsmWay> ways = {};
  std::vector<OsmRestriction> restrictions = {};
  size_t way_count = 0;
  size_t segment_count = 0;
  size_t conditional_count = 0;  // Restrictions that hold only at times.
  size_t deleted_count = 0;
  std::vector<std::pair<int64_t, int64_t>> ferries = {};  // The nodes at their ends.
  absl::flat_hash_map<int64_t, VehicleSize> node_limits = {};
  Unheeded unheeded = {};
  std::optional<OsmProfile> other_profile = {};  // One that has ways here, while this one has none.

  void AddNode(int64_t id, std::optional<OsmLocation> location, Tags tags);
  void AddWay(int64_t id, std::span<const OsmWayNode> way_nodes, Tags tags);
  void AddRelation(std::span<const OsmMember> members, Tags tags);
  absl::Status CheckSize() const;
};

// Tags as a text format lists them.
class TagList {
 public:
  void Clear() { tags_.clear(); }
  void Add(std::string key, std::string value) {
    tags_.emplace_back(std::move(key), std::move(value));
  }
  absl::string_view operator()(absl::string_view key) const;

 private:
  std::vector<std::pair<std::string, std::string>> tags_;
};

// Warns of what a server wrote into its answer, such as that it timed out.
void WarnOfRemark(absl::string_view remark, const Reading& reading);

// Each reads one encoding.
absl::Status GatherPbf(const Reading& reading, OsmExtract& extract);
absl::Status GatherXml(const Reading& reading, OsmExtract& extract);
absl::Status GatherOverpassJson(const Reading& reading, OsmExtract& extract);

}  // namespace linecover
