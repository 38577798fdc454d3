#include "core/import/osm/restrictions.h"

#include <algorithm>
#include <optional>

#include "core/import/shared/text.h"

namespace linecover {
namespace {

enum class Outcome { kAdded, kElsewhere, kBroken };

// No real restriction has nearly so many members.
constexpr size_t kMaxMembers = 64;

// A walk along the via members.
struct Via {
  int64_t first_node = 0;
  int64_t last_node = 0;
  std::vector<EdgeId> edges = {};
};

std::vector<EdgeId> EdgesAt(const PlacedWay& placed, int64_t node) {
  std::vector<EdgeId> edges;
  for (size_t i = 0; i < placed.edges.size(); ++i) {
    const bool touches = placed.way->nodes[i] == node || placed.way->nodes[i + 1] == node;
    if (touches && placed.edges[i] != kNone) edges.push_back(placed.edges[i]);
  }
  return edges;
}

// From `node` along each of `ways` from end to end, in whatever order they join.
std::optional<Via> FollowWays(int64_t node, std::vector<const PlacedWay*> ways) {
  Via via = {node, node};
  while (!ways.empty()) {
    const auto next = std::ranges::find_if(ways, [&](const PlacedWay* each) {
      return each->way->nodes.front() == via.last_node || each->way->nodes.back() == via.last_node;
    });
    if (next == ways.end()) return std::nullopt;
    const auto& [way, edges] = **next;
    const bool forward = way->nodes.front() == via.last_node;
    for (size_t i = 0; i < edges.size(); ++i) {
      const EdgeId edge = edges[forward ? i : edges.size() - 1 - i];
      if (edge != kNone) via.edges.push_back(edge);
    }
    via.last_node = forward ? way->nodes.back() : way->nodes.front();
    ways.erase(next);
  }
  return via;
}

class RestrictionPlacer {
 public:
  RestrictionPlacer(const OsmRestriction& restriction, const PlacedWays& ways,
                    NetworkBuilder& builder)
      : restriction_(restriction), ways_(ways), builder_(builder) {}

  Outcome Place() {
    if (restriction_.members.size() > kMaxMembers) return Outcome::kBroken;
    std::vector<int64_t> nodes;
    for (const OsmMember& member : restriction_.members) {
      if (member.role == "via" && member.type == 'n') nodes.push_back(member.id);
    }
    if (CountWays("from") == 0 || CountWays("to") == 0 ||
        (CountWays("via") == 0 ? nodes.size() != 1 : !nodes.empty())) {
      return Outcome::kBroken;
    }
    const std::vector<const PlacedWay*> through = WaysOf("via");
    if (WaysOf("from").empty() || WaysOf("to").empty() || through.size() < CountWays("via")) {
      return Outcome::kElsewhere;
    }
    for (const PlacedWay* way : through) {
      nodes.insert(nodes.end(), {way->way->nodes.front(), way->way->nodes.back()});
    }
    bool added = false;
    for (const int64_t node : nodes) {
      const std::optional<Via> via = FollowWays(node, through);
      if (via && Add(*via)) added = true;
    }
    return added ? Outcome::kAdded : Outcome::kBroken;
  }

 private:
  size_t CountWays(absl::string_view role) const {
    return std::ranges::count_if(restriction_.members, [&](const OsmMember& member) {
      return member.type == 'w' && member.role == role;
    });
  }

  // Those that are in the network.
  std::vector<const PlacedWay*> WaysOf(absl::string_view role) const {
    std::vector<const PlacedWay*> found;
    for (const OsmMember& member : restriction_.members) {
      const auto way = ways_.find(member.id);
      if (member.type == 'w' && member.role == role && way != ways_.end())
        found.push_back(&way->second);
    }
    return found;
  }

  std::vector<EdgeId> EdgesAfter(const PlacedWay* from, EdgeId last, const Via& via) const {
    std::vector<EdgeId> next;
    for (const PlacedWay* to : WaysOf("to")) {
      for (const EdgeId edge : EdgesAt(*to, via.last_node)) {
        // From a way to itself, a restriction is about turning back, or else about going on.
        const bool about_back = restriction_.about_u_turn || !restriction_.only;
        if (to != from || !via.edges.empty() || (edge == last) == about_back) next.push_back(edge);
      }
    }
    return next;
  }

  // A way should end at the junction. Where it does not, the restriction holds from both sides.
  bool Add(const Via& via) {
    const std::optional<VertexId> vertex =
        builder_.network().FindVertex(absl::StrCat(via.first_node));
    if (!vertex) return false;
    bool added = false;
    for (const PlacedWay* from : WaysOf("from")) {
      for (const EdgeId edge : EdgesAt(*from, via.first_node)) {
        RestrictionInput input = {
            {edge}, *vertex, EdgesAfter(from, edge, via), restriction_.only, restriction_.robots};
        input.path.insert(input.path.end(), via.edges.begin(), via.edges.end());
        if (builder_.AddRestriction(input).ok()) added = true;
      }
    }
    return added;
  }

  const OsmRestriction& restriction_;
  const PlacedWays& ways_;
  NetworkBuilder& builder_;
};

}  // namespace

absl::Status AddOsmRestrictions(const OsmExtract& extract, const PlacedWays& ways,
                                const Reading& reading, NetworkBuilder& builder) {
  size_t added = 0;
  size_t broken = 0;
  for (const OsmRestriction& restriction : extract.restrictions) {
    RETURN_IF_ERROR(reading.context.Check());
    const Outcome outcome = RestrictionPlacer(restriction, ways, builder).Place();
    if (outcome == Outcome::kAdded) ++added;
    if (outcome == Outcome::kBroken) ++broken;
  }
  if (!extract.restrictions.empty()) {
    reading.Note("took ", added, " of ", Count(extract.restrictions.size(), "turn restriction"),
                 "; ", extract.restrictions.size() - added - broken,
                 " name ways that are not in the network");
  }
  if (broken > 0) {
    reading.Warn("plans will not obey ", Count(broken, "broken turn restriction"),
                 ", whose members are missing or do not meet");
  }
  if (extract.conditional_count > 0) {
    reading.Warn("plans will not obey ",
                 Count(extract.conditional_count, "conditional turn restriction"));
  }
  return absl::OkStatus();
}

}  // namespace linecover
