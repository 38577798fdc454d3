// The navigation graph of Open-RMF, in YAML or JSON. Each level lists its vertices as [x, y,
// {...}], and its one-way lanes as [from, to, {...}] by the positions of those. Vertices that name
// the same lift are joined from each level to the next.

#include <yaml-cpp/yaml.h>

#include <map>

#include "absl/container/flat_hash_set.h"
#include "core/import/limits.h"
#include "core/import/routes/route_graph.h"
#include "core/import/shared/encoding.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// Empty if it is not there, or is not a plain value.
std::string OptionOf(const YAML::Node& item, const char* key) {
  if (item.size() < 3 || !item[2].IsMap()) return "";
  const YAML::Node value = item[2][key];
  return value.IsDefined() && value.IsScalar() ? Printable(value.Scalar(), 200) : "";
}

class Rmf {
 public:
  explicit Rmf(const Reading& reading) : reading_(reading) {}

  absl::Status AddLevel(const std::string& name, const YAML::Node& level) {
    std::vector<std::string> ids;
    for (const YAML::Node& vertex : level["vertices"]) {
      const std::string place = absl::StrCat("line ", vertex.Mark().line + 1);
      RETURN_IF_ERROR(Spend());
      if (!vertex.IsSequence() || vertex.size() < 2)
        return Invalid(place, ": a vertex needs x and y");
      if (vertex.size() > 2 && !vertex[2].IsMap()) {
        return Invalid("this is a building of the traffic editor, in pixels; give the navigation ",
                       "graph that building_map_generator makes of it");
      }
      std::string id = OptionOf(vertex, "name");
      if (id.empty() || !names_.insert(id).second) id = absl::StrCat(name, ":", ids.size());
      RETURN_IF_ERROR(
          At(place, graph_.AddNode(id, {vertex[0].as<double>(), vertex[1].as<double>()}, name)));
      if (const std::string lift = OptionOf(vertex, "lift"); !lift.empty())
        lifts_[lift].emplace_back(name, id);
      ids.push_back(std::move(id));
    }
    for (const YAML::Node& lane : level["lanes"]) {
      const std::string place = absl::StrCat("line ", lane.Mark().line + 1);
      RETURN_IF_ERROR(Spend());
      if (!lane.IsSequence() || lane.size() < 2)
        return Invalid(place, ": a lane needs two vertices");
      const auto from = lane[0].as<size_t>();
      const auto to = lane[1].as<size_t>();
      if (std::max(from, to) >= ids.size())
        return Invalid(place, ": level ", Quote(name), " has no vertex ", std::max(from, to));
      for (const char* key : {"door_name", "dock_name", "mutex", "orientation_constraint"}) {
        if (const std::string value = OptionOf(lane, key);
            !value.empty() && ParseNumber(value) != 0)
          graph_.unheeded().Add("lane", Quote(key));
      }
      RouteEdge edge = {absl::StrCat(lane_count_++), ids[from], ids[to], place};
      edge.speed_limit_mps = ParseNumber(OptionOf(lane, "speed_limit")).value_or(0);
      RETURN_IF_ERROR(graph_.AddEdge(std::move(edge)));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<Network> Build() && {
    for (const auto& [lift, stops] : lifts_) {
      for (size_t i = 1; i < stops.size(); ++i) {
        if (stops[i - 1].first == stops[i].first) continue;
        for (const auto& [from, to] : {std::pair(i - 1, i), std::pair(i, i - 1)}) {
          RETURN_IF_ERROR(graph_.AddEdge({absl::StrCat(lane_count_++),
                                          stops[from].second,
                                          stops[to].second,
                                          "lift " + Quote(lift),
                                          {},
                                          /*required=*/false}));
        }
        graph_.unheeded().Add("ride", "a lift, which is planned to take no time");
      }
    }
    return std::move(graph_).Build(reading_);
  }

 private:
  // YAML's aliases could make a small file stand for any number of items.
  absl::Status Spend() {
    if (++items_ > reading_.file.bytes.size()) return Invalid("its aliases repeat too much");
    return reading_.Poll(items_);
  }

  const Reading& reading_;
  RouteGraph graph_;
  absl::flat_hash_set<std::string> names_;
  std::map<std::string, std::vector<std::pair<std::string, std::string>>> lifts_;  // Level, vertex.
  int lane_count_ = 0;  // Open-RMF numbers the lanes through all levels.
  size_t items_ = 0;
};

}  // namespace

absl::StatusOr<Network> ReadRmf(const Reading& reading) try {
  if (reading.file.bytes.size() > kMaxRmfBytes)
    return Invalid("it is over the limit of ", kMaxRmfBytes >> 20, " MiB for its format");
  ASSIGN_OR_RETURN(const std::string text, DecodeText(reading.file, reading));
  const YAML::Node file = YAML::Load(text);
  if (!file.IsMap() || !file["levels"].IsDefined() || !file["levels"].IsMap())
    return Invalid("it has no \"levels\" by their names");
  Rmf rmf(reading);
  for (const auto& level : file["levels"])
    RETURN_IF_ERROR(rmf.AddLevel(Printable(level.first.as<std::string>(), 100), level.second));
  return std::move(rmf).Build();
} catch (const YAML::Exception& error) {
  return Invalid("line ", error.mark.line + 1, ": ", Printable(error.msg, 300));
}

}  // namespace linecover
