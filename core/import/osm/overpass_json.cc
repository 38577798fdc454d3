// The JSON of the Overpass API and of OpenStreetMap's own, with `out geom` or without.

#include <nlohmann/json.hpp>

#include "core/import/osm/extract.h"
#include "core/import/shared/json.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

using Json = nlohmann::json;

// Empty if it is missing or null.
const Json& MemberOf(const Json& object, const char* key) {
  static const Json kNothing;
  const auto found = object.find(key);
  return found != object.end() ? *found : kNothing;
}

std::optional<OsmLocation> PlaceOf(const Json& object) {
  if (!object.contains("lon") || !object.contains("lat")) return std::nullopt;
  return OsmLocation::At(object["lon"].get<double>(), object["lat"].get<double>());
}

absl::StatusOr<int64_t> IdOf(const Json& value) {
  if (!value.is_number_integer()) return Invalid("an id is missing or is not a whole number");
  return value.get<int64_t>();
}

absl::StatusOr<std::vector<OsmWayNode>> NodesOf(const Json& way) {
  std::vector<OsmWayNode> nodes;
  for (const Json& id : MemberOf(way, "nodes")) {
    ASSIGN_OR_RETURN(nodes.emplace_back().id, IdOf(id));
  }
  const Json& places = MemberOf(way, "geometry");
  if (nodes.empty()) nodes.resize(places.size());
  if (!places.empty() && places.size() != nodes.size())
    return Invalid("its geometry and its nodes differ in number");
  for (size_t i = 0; i < places.size(); ++i) nodes[i].location = PlaceOf(places.at(i));
  return nodes;
}

absl::Status AddElement(const Json& element, OsmExtract& extract) {
  const std::string type = element.value("type", "");
  if (IsAmong(type, {"area", "count"})) return absl::OkStatus();
  if (!IsAmong(type, {"node", "way", "relation"}))
    return Invalid("its type ", Quote(type), " is not node, way or relation");
  ASSIGN_OR_RETURN(const int64_t id, IdOf(MemberOf(element, "id")));
  TagList tags;
  for (const auto& tag : MemberOf(element, "tags").items()) {
    tags.Add(tag.key(),
             tag.value().is_string() ? tag.value().get<std::string>() : tag.value().dump());
  }
  if (MemberOf(element, "visible") == false) {
    ++extract.deleted_count;
  } else if (type == "node") {
    extract.AddNode(id, PlaceOf(element), tags);
  } else if (type == "way") {
    ASSIGN_OR_RETURN(const std::vector<OsmWayNode> nodes, NodesOf(element));
    extract.AddWay(id, nodes, tags);
  } else {
    std::vector<OsmMember> members;
    for (const Json& member : MemberOf(element, "members")) {
      ASSIGN_OR_RETURN(const int64_t ref, IdOf(MemberOf(member, "ref")));
      members.push_back({member.value("type", "")[0], ref, member.value("role", "")});
    }
    extract.AddRelation(members, tags);
  }
  return extract.CheckSize();
}

}  // namespace

absl::Status GatherOverpassJson(const Reading& reading, OsmExtract& extract) {
  Json rest;
  RETURN_IF_ERROR(ForEachJsonItem(
      reading, "elements", [&](const Json& element) { return AddElement(element, extract); },
      rest));
  if (const Json& remark = MemberOf(rest, "remark"); remark.is_string()) {
    WarnOfRemark(remark.get<std::string>(), reading);
  }
  return absl::OkStatus();
}

}  // namespace linecover
