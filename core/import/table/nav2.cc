// The route graph of Nav2's route server. It is GeoJSON in form, but its coordinates are metres
// whatever its CRS claims, and an edge is one-way from the node `startid` to the node `endid`,
// wherever its own line may lie.

#include <nlohmann/json.hpp>

#include "absl/container/flat_hash_map.h"
#include "core/import/shared/json.h"
#include "core/import/shared/rows.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

class RouteGraph {
 public:
  absl::Status Add(const nlohmann::json& feature) {
    const int64_t number = count_++;
    const nlohmann::json& properties = feature.at("properties");
    const auto id = [&](const char* key) {
      const nlohmann::json& value = properties.at(key);
      return value.is_string() ? value.get<std::string>() : value.dump();
    };
    if (properties.contains("startid"))
      return edges_.AddRow({id("id"), id("startid"), id("endid"), "1"}, number);
    if (feature.at("geometry").value("type", "") != "Point")
      return Invalid("it is neither a node nor has a startid");
    const nlohmann::json& place = feature["geometry"].at("coordinates");
    const Point point = {place.at(0).get<double>(), place.at(1).get<double>()};
    if (nodes_.size() >= size_t{2} * kMaxEdges) return Invalid("over ", 2 * kMaxEdges, " nodes");
    if (nodes_.try_emplace(id("id"), point).first->second == point) return absl::OkStatus();
    return Invalid("node ", Quote(id("id")), " is given twice, in different places");
  }

  absl::StatusOr<Network> Build(const Reading& reading) {
    constexpr std::array kEnds = {1, 2};
    Lines lines;
    for (int row = 0; row < edges_.row_count(); ++row) {
      RowLine& line = lines.emplace_back(RowLine{row, {}});
      for (const int end : kEnds) {
        const auto node = nodes_.find(edges_.cell(row, end));
        if (node == nodes_.end())
          return Invalid(edges_.Place(row), ": there is no node ", Quote(edges_.cell(row, end)));
        line.points.push_back(node->second);
      }
    }
    // Its columns are the reader's own, so no option for columns applies.
    ImportOptions options;
    options.doubled_rows = reading.options.doubled_rows;
    options.credit = reading.options.credit;
    const Reading own = {reading.file, {}, options, reading.context, reading.report};
    Columns columns(edges_, own);
    ASSIGN_OR_RETURN(EdgeProperties properties, EdgeProperties::Find(columns, false, own));
    return LinkRows(columns, kEnds, properties, lines, Frame::kPlanar, own);
  }

 private:
  Table edges_ = Table({"id", "source", "target", "oneway"}, "feature");
  absl::flat_hash_map<std::string, Point> nodes_;
  int64_t count_ = 0;
};

}  // namespace

absl::StatusOr<Network> ReadNav2(const Reading& reading) {
  RouteGraph graph;
  nlohmann::json rest;
  RETURN_IF_ERROR(ForEachJsonItem(
      reading, "features", [&](const nlohmann::json& feature) { return graph.Add(feature); },
      rest));
  return graph.Build(reading);
}

}  // namespace linecover
