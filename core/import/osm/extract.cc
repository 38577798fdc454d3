#include "core/import/osm/extract.h"

#include <cmath>
#include <limits>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "core/import/limits.h"
#include "core/import/shared/row_rules.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// An id that no real node has, and that ways share where they meet.
int64_t IdOfPlace(OsmLocation location) {
  constexpr int64_t kRows = 1'800'000'001;
  return -1 - ((int64_t{location.x} + 1'800'000'000) * kRows + location.y + 900'000'000);
}

// What a relation forbids to the traffic of these modes, the most specific first. Sets
// `conditional` if that holds only at times.
absl::string_view RestrictionFor(Tags tags, Words modes, bool& conditional) {
  const bool on_wheels = *modes.begin() != "foot";
  for (const absl::string_view exempt : absl::StrSplit(tags("except"), absl::ByAnyChar(";,"))) {
    if (IsAmong(absl::StripAsciiWhitespace(exempt), modes)) return {};
  }
  absl::string_view kind;
  bool typed = false;
  for (const absl::string_view mode : modes) {
    const std::string key = absl::StrCat("restriction:", mode);
    if (kind.empty()) kind = tags(key);
    typed = typed || tags("type") == key;
    conditional = conditional || !tags(key + ":conditional").empty();
  }
  if (typed || (on_wheels && tags("type") == "restriction")) {
    if (kind.empty()) kind = tags("restriction");
    conditional = conditional || !tags("restriction:conditional").empty();
  }
  if (!absl::StartsWith(kind, "no_") && !absl::StartsWith(kind, "only_")) return {};
  if (!absl::EndsWith(kind, "_on_red") && FirstTag(tags, {"hour_on", "day_on", "time"}).empty())
    return kind;
  conditional = true;
  return {};
}

}  // namespace

std::optional<OsmLocation> OsmLocation::At(double lon, double lat) {
  if (!IsValid(Frame::kGeographic, {lon, lat}) || std::abs(lon) > 180) return std::nullopt;
  return OsmLocation{static_cast<int32_t>(std::lround(lon * 1e7)),
                     static_cast<int32_t>(std::lround(lat * 1e7))};
}

void OsmExtract::AddNode(int64_t id, std::optional<OsmLocation> location, Tags tags) {
  if (location) nodes.push_back({id, *location});
  if (const Robots robots = JudgeBarrier(tags, options); robots != Robots::kNeither) {
    barriers.emplace_back(id, robots);
  } else if (!FirstTag(tags, {"barrier", "maxheight", "maxwidth", "maxweight"}).empty() &&
             FollowsStreets(options.profile)) {
    if (const VehicleSize limits = SizeLimitsOf(tags); limits != VehicleSize())
      node_limits[id] = limits;
  }
}

void OsmExtract::AddWay(int64_t id, std::span<const OsmWayNode> way_nodes, Tags tags) {
  ++way_count;
  if (!IsWayWanted(tags, options)) {
    if (tags("route") == "ferry" && way_nodes.size() > 1 && FollowsStreets(options.profile))
      ferries.emplace_back(way_nodes.front().id.value_or(0), way_nodes.back().id.value_or(0));
    for (int i = 0; i <= static_cast<int>(OsmProfile::kRailway) && ways.empty() && !other_profile;
         ++i) {
      ImportOptions other;
      other.profile = static_cast<OsmProfile>(i);
      if (other.profile != options.profile && IsWayWanted(tags, other))
        other_profile = other.profile;
    }
    return;
  }
  if (way_nodes.size() < 2) return;
  CountUnheededTags(tags, "way", options, unheeded);
  OsmWay& way = ways.emplace_back(OsmWay{id,
                                         JudgeWay(tags, options),
                                         Printable(ClassOfWay(tags, options.profile)),
                                         Printable(tags("name"), kMaxLabelBytes - 8),
                                         {}});
  way.wanted = std::ranges::all_of(options.cover_where, [&](const std::string& condition) {
    const auto [key, values] = SplitCondition(condition);
    return IsAmongValues(tags(key), values);
  });
  for (const OsmWayNode& node : way_nodes) {
    constexpr int64_t kNoNode = std::numeric_limits<int64_t>::min();
    way.nodes.push_back(node.id.value_or(node.location ? IdOfPlace(*node.location) : kNoNode));
    if (node.location) nodes.push_back({way.nodes.back(), *node.location});
  }
  segment_count += way.nodes.size() - 1;
}

void OsmExtract::AddRelation(std::span<const OsmMember> members, Tags tags) {
  if (!absl::StartsWith(tags("type"), "restriction") || !FollowsStreets(options.profile)) return;
  bool conditional = false;
  const absl::string_view motor =
      RestrictionFor(tags, {"motorcar", "motor_vehicle", "vehicle"}, conditional);
  absl::string_view own = motor;
  if (options.profile == OsmProfile::kCycle)
    own = RestrictionFor(tags, {"bicycle", "vehicle"}, conditional);
  if (options.profile == OsmProfile::kWalk) own = RestrictionFor(tags, {"foot"}, conditional);
  if (conditional) ++conditional_count;
  const auto add = [&](absl::string_view kind, Robots robots) {
    if (kind.empty()) return;
    restrictions.push_back({absl::StartsWith(kind, "only_"),
                            absl::EndsWith(kind, "_u_turn"),
                            robots,
                            {members.begin(), members.end()}});
  };
  if (own == motor) return add(motor, Robots::kAll);
  add(motor, Robots::kTransport);
  add(own, Robots::kCoverage);
}

absl::Status OsmExtract::CheckSize() const {
  if (nodes.size() > kMaxOsmNodes || barriers.size() > kMaxOsmNodes)
    return Invalid("more than ", kMaxOsmNodes, " nodes");
  if (segment_count > kMaxEdges) return Invalid("more than ", kMaxEdges, " edges");
  if (restrictions.size() > kMaxEdges)
    return Invalid("more than ", kMaxEdges, " turn restrictions");
  return absl::OkStatus();
}

absl::string_view TagList::operator()(absl::string_view key) const {
  for (const auto& [own, value] : tags_) {
    if (own == key) return value;
  }
  return {};
}

void WarnOfRemark(absl::string_view remark, const Reading& reading) {
  if (!absl::StrContains(remark, "error")) return;
  reading.Warn("the file says that it is incomplete: ", Printable(Trim(remark), 300));
}

}  // namespace linecover
