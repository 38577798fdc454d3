#include "core/import/shared/doubled_edges.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/hash/hash.h"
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

// Opens `edge` in the directions that its double is open in.
void Absorb(Edge other, Edge& edge) {
  const bool opposite = other.source != edge.source;
  const int transport = static_cast<int>(other.transport);
  const int turned = opposite ? transport % 2 * 2 + transport / 2 : transport;
  edge.transport = static_cast<Access>(static_cast<int>(edge.transport) | turned);
  edge.required = edge.required || other.required;
  if (edge.oneway && opposite) edge.effort[1] = other.effort[0];
  edge.oneway = edge.oneway && other.oneway && !opposite;
}

NetworkBuilder Merge(const Network& network, const std::vector<EdgeId>& firsts) {
  std::vector<Edge> edges(network.edges().begin(), network.edges().end());
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    if (firsts[id] != kNone) Absorb(edges[id], edges[firsts[id]]);
  }
  NetworkBuilder merged(network.frame());
  for (VertexId id = 0; id < network.vertex_count(); ++id) {
    merged.RestoreVertex(network.vertex_name(id),
                         network.frame() == Frame::kUnplaced ? Point() : network.position(id));
  }
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    if (firsts[id] != kNone) continue;
    merged.RestoreEdge(network.edge_name(id), edges[id], network.road_class(id),
                       network.street_name(id), network.shape(id));
  }
  return merged;
}

}  // namespace

void SettleDoubledEdges(KnownDoubles known, const Reading& reading, NetworkBuilder& builder) {
  const DoubledRows asked = reading.options.doubled_rows;
  if (asked == DoubledRows::kKeep) return;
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
  if (merged == 0) return;
  reading.Note("merged ", Count(merged, "edge"), " into the street that each doubles");
  reading.report.dropped_count += static_cast<int>(merged);
  builder = Merge(network, firsts);
}

}  // namespace linecover
