// OpenStreetMap XML and PBF, through libosmium. Only this file includes it, for it is slow to
// build.

#include <algorithm>
#include <exception>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>
#include <osmium/osm/node.hpp>
#include <osmium/osm/way.hpp>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "core/import/limits.h"
#include "core/import/osm/way_rules.h"
#include "core/import/reader.h"
#include "core/import/shared/edge_properties.h"
#include "core/import/shared/text.h"
#include "core/import/shared/xml.h"

namespace linecover {
namespace {

struct Node {
  int64_t id = 0;
  osmium::Location location;
  VertexId vertex = kNone;  // Once it has one.
};

struct Way {
  int64_t id = 0;
  WayRules rules;
  std::string highway;
  std::vector<int64_t> nodes;
};

// Every node and the wanted ways. One pass gathers them, so their order in the file is free.
struct Extract {
  std::vector<Node> nodes;
  std::vector<Way> ways;
  size_t way_count = 0;
  size_t segment_count = 0;

  void Add(const osmium::Way& way, const ImportOptions& options) {
    ++way_count;
    const auto tag = [&](const char* key) -> absl::string_view {
      return way.tags().get_value_by_key(key, "");
    };
    const std::optional<WayRules> rules = JudgeWay(tag, options);
    if (!rules || !way.visible() || way.nodes().size() < 2) return;
    Way& kept = ways.emplace_back(Way{way.id(), *rules, Printable(tag("highway")), {}});
    for (const osmium::NodeRef& node : way.nodes()) {
      kept.nodes.push_back(node.ref());
      // Some tools write the locations on the ways, and leave the nodes out.
      if (node.location().valid()) nodes.push_back({node.ref(), node.location()});
    }
    segment_count += kept.nodes.size() - 1;
  }

  // Needs `nodes` in the order of their ids. Null if the file lacks it.
  Node* Find(int64_t id, Node* previous = nullptr) {
    // A way's nodes were often made one after another.
    if (previous != nullptr && previous != &nodes.back() && previous[1].id == id)
      return previous + 1;
    const auto found = std::partition_point(nodes.begin(), nodes.end(),
                                            [&](const Node& node) { return node.id < id; });
    return found != nodes.end() && found->id == id ? &*found : nullptr;
  }
};

absl::StatusOr<Extract> Gather(const Reading& reading) try {
  absl::string_view bytes = reading.file.bytes;
  const bool pbf = absl::StrContains(bytes.substr(0, 32), "OSMHeader");
  std::string text;
  if (!pbf) {
    ASSIGN_OR_RETURN(text, DecodeXml(reading));
    bytes = text;
  }
  osmium::thread::Pool pool(std::min(reading.context.concurrency(), 2));
  osmium::io::Reader reader(osmium::io::File(bytes.data(), bytes.size(), pbf ? "pbf" : "osm"), pool,
                            osmium::osm_entity_bits::node | osmium::osm_entity_bits::way,
                            osmium::io::read_meta::no);
  if (reader.header().has_multiple_object_versions()) {
    return Invalid("this is a history or change file; load a plain extract");
  }
  Extract extract;
  size_t unpacked = 0;
  while (const osmium::memory::Buffer buffer = reader.read()) {
    RETURN_IF_ERROR(reading.context.Check());
    // PBF is packed within, and libosmium's form of it is several times the size.
    unpacked += buffer.committed();
    if (unpacked > 8 * kMaxUnpackedBytes)
      return Invalid("it unpacks to more than ", kMaxUnpackedBytes >> 27, " GiB");
    for (const osmium::Node& node : buffer.select<osmium::Node>()) {
      if (node.location().valid()) extract.nodes.push_back({node.id(), node.location()});
    }
    for (const osmium::Way& way : buffer.select<osmium::Way>()) extract.Add(way, reading.options);
    if (extract.nodes.size() > kMaxOsmNodes) return Invalid("more than ", kMaxOsmNodes, " nodes");
    if (extract.segment_count > kMaxEdges) return Invalid("more than ", kMaxEdges, " edges");
  }
  reader.close();
  return extract;
} catch (const std::exception& error) {
  return Invalid("the OpenStreetMap data is damaged: ", error.what());
}

struct Tally {
  int clipped_ways = 0;
  int clipped_segments = 0;
  int restricted_ways = 0;
  double restricted_m = 0;
  int reversible_ways = 0;
  int repeated_ways = 0;
};

Point PositionOf(const Node& node) { return {node.location.lon(), node.location.lat()}; }

absl::StatusOr<VertexId> VertexOf(Node& node, NetworkBuilder& builder) {
  if (node.vertex == kNone) {
    ASSIGN_OR_RETURN(node.vertex, builder.AddVertex(absl::StrCat(node.id), PositionOf(node)));
  }
  return node.vertex;
}

absl::Status AddWay(const Way& way, Extract& extract, const Reading& reading,
                    NetworkBuilder& builder, Tally& tally) {
  const bool restricted = way.rules.restricted;
  const bool left_out = restricted && reading.options.restricted_ways == RestrictedWays::kLeaveOut;
  const int clipped_before = tally.clipped_segments;
  Node* to = extract.Find(way.nodes[0]);
  for (size_t i = 1; i < way.nodes.size(); ++i) {
    Node* from = std::exchange(to, extract.Find(way.nodes[i], to));
    if (way.nodes[i] == way.nodes[i - 1]) continue;
    if (from == nullptr || to == nullptr) {
      ++tally.clipped_segments;
      continue;
    }
    const double length_m = DistanceM(Frame::kGeographic, PositionOf(*from), PositionOf(*to));
    if (restricted) tally.restricted_m += length_m;
    if (left_out) {
      ++reading.report.dropped_count;
      continue;
    }
    EdgeInput edge;
    edge.name = absl::StrCat(way.id, "_", i - 1);
    ASSIGN_OR_RETURN(edge.source, VertexOf(*from, builder));
    ASSIGN_OR_RETURN(edge.target, VertexOf(*to, builder));
    edge.length_m = length_m;
    edge.required = !restricted;
    edge.oneway = way.rules.coverage != Access::kBoth;
    edge.transport = way.rules.transport;
    edge.road_class = way.highway;
    if (way.rules.coverage == Access::kBackward) Reverse(edge);
    RETURN_IF_ERROR(builder.AddEdge(edge).status());
  }
  if (tally.clipped_segments > clipped_before) ++tally.clipped_ways;
  if (restricted) ++tally.restricted_ways;
  if (way.rules.reversible) ++tally.reversible_ways;
  return absl::OkStatus();
}

void Report(const Tally& tally, const Reading& reading) {
  reading.report.dropped_count += tally.clipped_segments;
  if (tally.clipped_ways > 0) {
    reading.Note("the extract is clipped: left out ", Count(tally.clipped_segments, "segment"),
                 " of ", Count(tally.clipped_ways, "way"), ", whose nodes the file lacks");
  }
  if (tally.restricted_ways > 0) {
    const bool kept = reading.options.restricted_ways == RestrictedWays::kTravelOnly;
    reading.Warn("access tags restrict ", Count(tally.restricted_ways, "way"),
                 absl::StrFormat(" (%.2f km): ", tally.restricted_m / 1000),
                 kept ? "not covered, but open to coverage robots for travel" : "left out",
                 "; to change that, set ", OptionName("restricted_ways"));
  }
  if (tally.reversible_ways > 0) {
    reading.Note("oneway=reversible on ", Count(tally.reversible_ways, "way"),
                 ": two-way for coverage robots, and closed to transport robots");
  }
  if (tally.repeated_ways > 0) {
    reading.Warn("passed over ", Count(tally.repeated_ways, "way"), " whose id came before");
  }
}

}  // namespace

absl::StatusOr<Network> ReadOsm(const Reading& reading) {
  ASSIGN_OR_RETURN(Extract extract, Gather(reading));
  const auto by_id = [](const Node& a, const Node& b) { return a.id < b.id; };
  if (!std::is_sorted(extract.nodes.begin(), extract.nodes.end(), by_id)) {
    std::stable_sort(extract.nodes.begin(), extract.nodes.end(), by_id);
    reading.Note("the nodes were not in the order of their ids, which does no harm");
  }
  if (extract.ways.empty()) {
    return Invalid("the file holds ", Count(extract.way_count, "way"), ", and none is wanted; set ",
                   OptionName("profile"), " or ", OptionName("highway_classes"));
  }
  reading.Note("took ", extract.ways.size(), " of ", Count(extract.way_count, "way"));
  for (const std::string& highway : reading.options.highway_classes) {
    if (std::none_of(extract.ways.begin(), extract.ways.end(),
                     [&](const Way& way) { return way.highway == highway; })) {
      reading.Warn("no way has the highway class ", Quote(highway));
    }
  }

  NetworkBuilder builder(Frame::kGeographic);
  builder.Reserve(extract.segment_count);
  Tally tally;
  absl::flat_hash_set<int64_t> seen;
  for (const Way& way : extract.ways) {
    RETURN_IF_ERROR(reading.Poll(seen.size()));
    if (!seen.insert(way.id).second) {
      ++tally.repeated_ways;
    } else if (const absl::Status status = AddWay(way, extract, reading, builder, tally);
               !status.ok()) {
      return At(absl::StrCat("way ", way.id), status);
    }
  }
  if (builder.network().edge_count() == 0 && tally.clipped_ways > 0) {
    return Invalid("the file lacks the nodes of its ways; export it with them");
  }
  Report(tally, reading);
  return std::move(builder).Build();
}

}  // namespace linecover
