// From an OpenStreetMap file to a network with an edge for each pair of consecutive nodes.

#include <algorithm>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "core/import/osm/extract.h"
#include "core/import/osm/restrictions.h"
#include "core/import/shared/edge_properties.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// Needs `nodes` in the order of their ids. Null if the file lacks it.
OsmNode* FindNode(std::vector<OsmNode>& nodes, int64_t id, OsmNode* previous = nullptr) {
  // A way's nodes were often made one after another.
  if (previous != nullptr && previous != &nodes.back() && previous[1].id == id) return previous + 1;
  const auto found =
      std::ranges::partition_point(nodes, [&](const OsmNode& node) { return node.id < id; });
  return found != nodes.end() && found->id == id ? &*found : nullptr;
}

absl::Status Gather(const Reading& reading, OsmExtract& extract) {
  if (reading.file.format == Format::kOverpassJson) return GatherOverpassJson(reading, extract);
  const bool pbf = absl::StrContains(reading.file.bytes.substr(0, 32), "OSMHeader");
  return pbf ? GatherPbf(reading, extract) : GatherXml(reading, extract);
}

struct Tally {
  int clipped_ways = 0;
  int clipped_segments = 0;
  int restricted_ways = 0;
  double restricted_m = 0;
  int reversible_ways = 0;
  int repeated_ways = 0;
  absl::flat_hash_map<int32_t, VertexId> on_antimeridian;  // By latitude.
};

absl::StatusOr<VertexId> VertexOf(OsmNode& node, NetworkBuilder& builder, Tally& tally) {
  // A way across 180 degrees is mapped as two, which end at a node on either side.
  VertexId& vertex = std::abs(node.location.x) < 1'799'999'990
                         ? node.vertex
                         : tally.on_antimeridian.try_emplace(node.location.y, kNone).first->second;
  if (vertex == kNone) {
    ASSIGN_OR_RETURN(vertex, builder.AddVertex(absl::StrCat(node.id), node.location.point()));
  }
  return vertex;
}

absl::Status AddWay(PlacedWay& placed, OsmExtract& extract, const Reading& reading,
                    NetworkBuilder& builder, Tally& tally) {
  const OsmWay& way = *placed.way;
  placed.edges.assign(way.nodes.size() - 1, kNone);
  const bool restricted = way.rules.restricted;
  const bool left_out = restricted && reading.options.restricted_ways == RestrictedWays::kLeaveOut;
  const int clipped_before = tally.clipped_segments;
  OsmNode* to = FindNode(extract.nodes, way.nodes[0]);
  for (size_t i = 1; i < way.nodes.size(); ++i) {
    OsmNode* from = std::exchange(to, FindNode(extract.nodes, way.nodes[i], to));
    if (way.nodes[i] == way.nodes[i - 1]) continue;
    if (from == nullptr || to == nullptr) {
      ++tally.clipped_segments;
      continue;
    }
    const double length_m =
        DistanceM(Frame::kGeographic, from->location.point(), to->location.point());
    if (restricted) tally.restricted_m += length_m;
    if (left_out) {
      ++reading.report.dropped_count;
      continue;
    }
    EdgeInput edge;
    edge.name = absl::StrCat(way.id, "_", i - 1);
    ASSIGN_OR_RETURN(edge.source, VertexOf(*from, builder, tally));
    ASSIGN_OR_RETURN(edge.target, VertexOf(*to, builder, tally));
    edge.length_m = length_m;
    edge.required = !restricted && way.wanted;
    edge.rules = {way.rules.speed_limit_mps, way.rules.limits};
    // A limit at a point holds for the edges on both its sides.
    for (const OsmNode* end : {from, to}) {
      if (const auto own = extract.node_limits.find(end->id); own != extract.node_limits.end())
        edge.rules.limits = Stricter(edge.rules.limits, own->second);
    }
    edge.oneway = way.rules.coverage != Access::kBoth;
    edge.transport = way.rules.transport;
    edge.kind = way.rules.kind;
    edge.road_class = way.road_class;
    edge.street_name = way.name;
    if (way.rules.coverage == Access::kBackward) Reverse(edge);
    ASSIGN_OR_RETURN(placed.edges[i - 1], builder.AddEdge(edge));
  }
  if (tally.clipped_segments > clipped_before) ++tally.clipped_ways;
  if (restricted) ++tally.restricted_ways;
  if (way.rules.reversible) ++tally.reversible_ways;
  return absl::OkStatus();
}

absl::Status AddBarriers(const OsmExtract& extract, const Reading& reading,
                         NetworkBuilder& builder) {
  size_t count = 0;
  for (const auto& [id, robots] : extract.barriers) {
    const std::optional<VertexId> vertex = builder.network().FindVertex(absl::StrCat(id));
    if (!vertex) continue;
    RETURN_IF_ERROR(builder.AddBarrier(*vertex, robots));
    ++count;
  }
  if (count > 0) reading.Note("took ", Count(count, "barrier"));
  return absl::OkStatus();
}

void ReportUnheeded(OsmExtract& extract, const Network& network, const Reading& reading) {
  const auto has = [&](int64_t node) { return network.FindVertex(absl::StrCat(node)).has_value(); };
  for (const auto& [from, to] : extract.ferries) {
    if (has(from) && has(to)) extract.unheeded.Add("crossing", "a ferry, which is not taken");
  }
  extract.unheeded.Report(reading);
}

absl::Status NoWayIsWanted(const OsmExtract& extract) {
  const std::string other =
      extract.other_profile ? absl::StrCat(" to ", ProfileName(*extract.other_profile), ",") : "";
  return Invalid("the file holds ", Count(extract.way_count, "way"), ", and none is wanted; set ",
                 OptionName("profile"), other, " or ", OptionName("highway_classes"));
}

void Report(const Tally& tally, const Reading& reading) {
  if (!FollowsStreets(reading.options.profile) && reading.options.roads.empty()) {
    reading.Note("the map has no roads, so transport robots are taken to follow the lines");
  }
  reading.report.dropped_count += tally.clipped_segments;
  if (tally.clipped_ways > 0) {
    reading.Note("the extract is clipped: left out ", Count(tally.clipped_segments, "segment"),
                 " of ", Count(tally.clipped_ways, "way"), ", whose nodes the file lacks");
  }
  if (tally.restricted_ways > 0) {
    const bool kept = reading.options.restricted_ways == RestrictedWays::kTravelOnly;
    reading.Warn(WhyRestricted(reading.options.profile), Count(tally.restricted_ways, "way"),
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
  OsmExtract extract = {reading.options};
  RETURN_IF_ERROR(Gather(reading, extract));
  const auto by_id = [](const OsmNode& a, const OsmNode& b) { return a.id < b.id; };
  if (!std::is_sorted(extract.nodes.begin(), extract.nodes.end(), by_id)) {
    std::stable_sort(extract.nodes.begin(), extract.nodes.end(), by_id);
    reading.Note("the nodes were not in the order of their ids, which does no harm");
  }
  if (extract.ways.empty()) return NoWayIsWanted(extract);
  if (extract.deleted_count > 0)
    reading.Note("left out ", Count(extract.deleted_count, "deleted object"));
  reading.Note("took ", extract.ways.size(), " of ", Count(extract.way_count, "way"));
  for (const std::string& highway : reading.options.highway_classes) {
    if (std::none_of(extract.ways.begin(), extract.ways.end(),
                     [&](const OsmWay& way) { return way.road_class == highway; })) {
      reading.Warn("no way has the highway class ", Quote(highway));
    }
  }

  NetworkBuilder builder(Frame::kGeographic);
  builder.Reserve(extract.segment_count);
  Tally tally;
  PlacedWays placed;
  for (const OsmWay& way : extract.ways) {
    RETURN_IF_ERROR(reading.Poll(placed.size()));
    const auto [entry, is_new] = placed.try_emplace(way.id, PlacedWay{&way, {}});
    if (!is_new) {
      ++tally.repeated_ways;
    } else if (const absl::Status status = AddWay(entry->second, extract, reading, builder, tally);
               !status.ok()) {
      return At(absl::StrCat("way ", way.id), status);
    }
  }
  if (builder.network().edge_count() == 0 && tally.clipped_ways > 0) {
    return Invalid("the file lacks the nodes of its ways; export it with them");
  }
  Report(tally, reading);
  ReportUnheeded(extract, builder.network(), reading);
  RETURN_IF_ERROR(AddOsmRestrictions(extract, placed, reading, builder));
  RETURN_IF_ERROR(AddBarriers(extract, reading, builder));
  return FinishNetwork(std::move(builder), kOsmCredit, reading);
}

}  // namespace linecover
