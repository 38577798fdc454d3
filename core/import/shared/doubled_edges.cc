#include "core/import/shared/doubled_edges.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/hash/hash.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// The two directions of a street may have had their lengths summed in opposite orders. With the
// same bends, they may also have been rounded.
constexpr Length kLengthSlack = 20;

// For each edge, the first edge that it doubles, or kNone.
std::vector<EdgeId> FindDoubles(const Network& network) {
  struct Key {
    std::pair<VertexId, VertexId> ends;
    size_t shape = 0;  // The same in either direction.
    Length length = 0;
    EdgeId id = kNone;
  };
  std::vector<Key> keys;
  keys.reserve(network.edge_count());
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    const Edge& edge = network.edge(id);
    Key& key = keys.emplace_back(Key{std::minmax(edge.source, edge.target), 0, edge.length, id});
    for (const Point point : network.shape(id)) key.shape += absl::HashOf(point.x, point.y);
  }
  std::ranges::sort(keys, {},
                    [](const Key& key) { return std::tie(key.ends, key.shape, key.length); });
  std::vector<EdgeId> firsts(keys.size(), kNone);
  for (auto begin = keys.begin(); begin != keys.end();) {
    const auto end = std::find_if(begin, keys.end(), [&](const Key& key) {
      return key.ends != begin->ends || key.shape != begin->shape ||
             key.length > begin->length + kLengthSlack + (key.shape != 0 ? key.length / 100 : 0);
    });
    const EdgeId first = std::ranges::min_element(begin, end, {}, &Key::id)->id;
    for (; begin != end; ++begin) firsts[begin->id] = begin->id == first ? kNone : first;
  }
  return firsts;
}

// Whether two doubles are the two directions of one street.
bool ArePair(KnownDoubles known, const Edge& a, const Edge& b) {
  return a.source == b.target && (known == KnownDoubles::kOneWayPairs ||
                                  (known == KnownDoubles::kTwoWayPairs && !a.oneway && !b.oneway));
}

// An edge and its doubles as one street, which does not depend on their order. It is open wherever
// one of them is, and has the work of all.
class Street {
 public:
  Street(const Network& network, EdgeId first) : network_(network), edge_(network.edge(first)) {
    labels_.backward_name = network.backward_name(first);
    Add(first);
  }

  void Add(EdgeId id) {
    const Edge& other = network_.edge(id);
    const bool opposite = other.source != edge_.source;
    const int transport = static_cast<int>(other.transport);
    const int turned = opposite ? transport % 2 * 2 + transport / 2 : transport;
    edge_.transport = static_cast<Access>(static_cast<int>(edge_.transport) | turned);
    edge_.required = edge_.required || other.required;
    AddRules(opposite ? network_.rules(id).Reversed() : network_.rules(id), other, opposite);
    if (edge_.oneway && opposite) {
      edge_.effort[1] = other.effort[0];
      if (other.oneway) labels_.backward_name = network_.edge_name(id);
    }
    edge_.oneway = edge_.oneway && other.oneway && !opposite;
    if (edge_.priority == 0 || (other.priority != 0 && other.priority < edge_.priority))
      edge_.priority = other.priority;
    if (labels_.street_name.empty()) labels_.street_name = network_.street_name(id);
    demands_.insert(other.demand);
    for (const absl::string_view each :
         absl::StrSplit(network_.road_class(id), ';', absl::SkipEmpty()))
      classes_.insert(each);
  }

  // A demand that rows repeat counts once, and different ones add up.
  absl::Status AddTo(NetworkBuilder& builder, EdgeId first) {
    edge_.demand = std::accumulate(demands_.begin(), demands_.end(), Load{0});
    labels_.road_class = absl::StrJoin(classes_, ";");
    for (size_t i = 0; i < windows_.size(); ++i) {
      if (!windows_[i].contains("")) labels_.rules.windows[i] = absl::StrJoin(windows_[i], "; ");
    }
    if (ToDemand(edge_.demand) > kMaxDemand) {
      return Invalid("the rows that double ", Quote(network_.edge_name(first)),
                     " have a demand of over ", kMaxDemand);
    }
    builder.RestoreEdge(network_.edge_name(first), edge_, labels_, network_.shape(first));
    return absl::OkStatus();
  }

  // Whether the whole, or a kerb, has rows for several times.
  bool HasSeveralWindows() const {
    return std::ranges::any_of(windows_, [](const auto& own) { return own.size() > 1; });
  }

 private:
  // `rules` are as seen from this street's source.
  void AddRules(const EdgeRules& rules, const Edge& other, bool opposite) {
    EdgeRules& own = labels_.rules;
    for (const bool backward : {false, true}) {
      if (other.oneway && backward != opposite) continue;
      own.speed_limit_mps[backward] =
          Stricter(own.speed_limit_mps[backward], rules.speed_limit_mps[backward]);
    }
    own.limits = Stricter(own.limits, rules.limits);
    if (!other.required) return;
    own.kerbs = static_cast<Kerb>(static_cast<int>(own.kerbs) | static_cast<int>(rules.kerbs));
    own.passes = std::max(own.passes, rules.passes);
    for (const Kerb kerb : {Kerb::kNone, Kerb::kLeft, Kerb::kRight}) {
      if (rules.kerbs == kerb || (rules.kerbs == Kerb::kBoth && kerb != Kerb::kNone))
        windows_[static_cast<int>(kerb)].insert(rules.WindowOf(kerb));
    }
  }

  const Network& network_;
  std::array<std::set<std::string>, 3> windows_;
  Edge edge_;
  EdgeLabels labels_;
  std::set<Load> demands_;
  std::set<absl::string_view> classes_;
};

absl::StatusOr<NetworkBuilder> Merge(const Network& network, const std::vector<EdgeId>& firsts,
                                     const Reading& reading) {
  size_t repeated = 0;
  absl::flat_hash_map<EdgeId, std::vector<EdgeId>> doubles;
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    if (firsts[id] != kNone) doubles[firsts[id]].push_back(id);
  }
  NetworkBuilder merged(network.frame());
  merged.RestoreVertices(network);
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    if (firsts[id] != kNone) continue;
    const auto others = doubles.find(id);
    if (others == doubles.end()) {
      merged.RestoreEdge(network.edge_name(id), network.edge(id), network.labels(id),
                         network.shape(id));
      continue;
    }
    Street street(network, id);
    for (const EdgeId other : others->second) street.Add(other);
    RETURN_IF_ERROR(street.AddTo(merged, id));
    if (street.HasSeveralWindows()) ++repeated;
  }
  if (repeated > 0) {
    reading.Warn("on ", Count(repeated, "street"), ", one kerb has rows for several times and is ",
                 "covered once, in any of them; to cover it each time, plan each day with ",
                 OptionName("cover_where"));
  }
  return merged;
}

}  // namespace

absl::Status SettleDoubledEdges(KnownDoubles known, const Reading& reading,
                                NetworkBuilder& builder) {
  DoubledRows asked = reading.options.doubled_rows;
  // A schedule has a row for each kerb and day.
  const FieldNames& fields = reading.options.fields;
  if (asked == DoubledRows::kDetect && !(fields.kerb.empty() && fields.window.empty()))
    asked = DoubledRows::kMerge;
  if (asked == DoubledRows::kKeep) return absl::OkStatus();
  const Network& network = builder.network();
  std::vector<EdgeId> firsts = FindDoubles(network);
  size_t merged = 0;
  size_t kept = 0;
  std::string example;
  absl::flat_hash_map<EdgeId, std::vector<EdgeId>> unpaired;  // By the first of their kind.
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    if (firsts[id] == kNone) continue;
    if (asked == DoubledRows::kMerge) {
      ++merged;
      continue;
    }
    std::vector<EdgeId>& others = unpaired.try_emplace(firsts[id], 1, firsts[id]).first->second;
    if (!others.empty() && ArePair(known, network.edge(others.back()), network.edge(id))) {
      firsts[id] = others.back();
      others.pop_back();
      ++merged;
      continue;
    }
    others.push_back(id);
    if (++kept == 1)
      example =
          absl::StrCat(Quote(network.edge_name(id)), " and ", Quote(network.edge_name(firsts[id])));
    firsts[id] = kNone;
  }
  if (kept > 0) {
    reading.Warn("kept ", Count(kept, "edge"),
                 " with the ends, length and shape of another, such as ", example,
                 "; if such a pair is one street, to be covered once, set ",
                 OptionName("doubled_rows"), " to merge");
  }
  if (merged == 0) return absl::OkStatus();
  reading.Note("merged ", Count(merged, "edge"), " into the street that each doubles");
  reading.report.dropped_count += static_cast<int>(merged);
  ASSIGN_OR_RETURN(builder, Merge(network, firsts, reading));
  return absl::OkStatus();
}

}  // namespace linecover
