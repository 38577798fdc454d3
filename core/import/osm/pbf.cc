// OpenStreetMap PBF, through libosmium. Only this file includes it, for it is slow to build.

#include <algorithm>
#include <exception>
#include <osmium/io/pbf_input.hpp>
#include <osmium/osm/node.hpp>
#include <osmium/osm/relation.hpp>
#include <osmium/osm/way.hpp>

#include "core/import/limits.h"
#include "core/import/osm/extract.h"

namespace linecover {
namespace {

std::optional<OsmLocation> LocationOf(osmium::Location location) {
  if (!location.valid()) return std::nullopt;
  return OsmLocation{location.x(), location.y()};
}

auto TagsOf(const osmium::OSMObject& object) {
  return [&object](absl::string_view key) -> absl::string_view {
    for (const osmium::Tag& tag : object.tags()) {
      if (tag.key()[0] == key[0] && key == tag.key()) return tag.value();
    }
    return {};
  };
}

void AddBuffer(const osmium::memory::Buffer& buffer, OsmExtract& extract) {
  for (const osmium::Node& node : buffer.select<osmium::Node>()) {
    extract.AddNode(node.id(), LocationOf(node.location()), TagsOf(node));
  }
  std::vector<OsmWayNode> nodes;
  for (const osmium::Way& way : buffer.select<osmium::Way>()) {
    nodes.clear();
    for (const osmium::NodeRef& node : way.nodes())
      nodes.push_back({node.ref(), LocationOf(node.location())});
    if (way.visible()) extract.AddWay(way.id(), nodes, TagsOf(way));
  }
  std::vector<OsmMember> members;
  for (const osmium::Relation& relation : buffer.select<osmium::Relation>()) {
    members.clear();
    for (const osmium::RelationMember& member : relation.members()) {
      members.push_back({osmium::item_type_to_char(member.type()), member.ref(), member.role()});
    }
    if (relation.visible()) extract.AddRelation(members, TagsOf(relation));
  }
}

}  // namespace

absl::Status GatherPbf(const Reading& reading, OsmExtract& extract) try {
  const absl::string_view bytes = reading.file.bytes;
  osmium::thread::Pool pool(std::min(reading.context.concurrency(), 2));
  osmium::io::Reader reader(osmium::io::File(bytes.data(), bytes.size(), "pbf"), pool,
                            osmium::osm_entity_bits::nwr, osmium::io::read_meta::no);
  if (reader.header().has_multiple_object_versions()) {
    return Invalid("this is a history or change file; load a plain extract");
  }
  size_t unpacked = 0;
  while (const osmium::memory::Buffer buffer = reader.read()) {
    RETURN_IF_ERROR(reading.context.Check());
    // PBF is packed within, and libosmium's form of it is several times the size.
    unpacked += buffer.committed();
    if (unpacked > 8 * kMaxUnpackedBytes)
      return Invalid("it unpacks to more than ", kMaxUnpackedBytes >> 27, " GiB");
    AddBuffer(buffer, extract);
    RETURN_IF_ERROR(extract.CheckSize());
  }
  reader.close();
  return absl::OkStatus();
} catch (const std::exception& error) {
  return Invalid("the OpenStreetMap data is damaged: ", error.what());
}

}  // namespace linecover
