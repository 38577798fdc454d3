#include "core/model/patch.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "core/graph/disjoint_sets.h"
#include "core/graph/medoid.h"

namespace linecover {

Weight WorkOf(const Problem& problem, LinkId link) {
  Weight work;
  for (const TaskId task : problem.links[link].tasks()) work += problem.tasks[task].work;
  return work;
}

Patch::Patch(const Problem& problem, std::span<const LinkId> links, const Works& works) {
  // For much of the network, a table of all sites is several times quicker.
  const bool dense = 32 * links.size() > problem.vertices.size();
  IdVector<Site, Node> table(dense ? problem.vertices.size() : 0);
  absl::flat_hash_map<Site, Node> map(dense ? 0 : links.size());
  const auto node_of = [&](Site site) {
    Node& node = dense ? table[site] : map[site];
    if (node == kNone) {
      node = Node(std::ssize(sites));
      sites.push_back(site);
      layout.push_back(problem.layout[site]);
    }
    return node;
  };
  std::vector<Arc> arcs;
  arcs.reserve(2 * links.size());
  pieces.reserve(links.size());
  const auto add = [&](const Piece& piece, Distance length) {
    const auto tag = static_cast<int32_t>(pieces.size());
    arcs.push_back({piece.a, piece.b, Cost::Level(length), tag});
    arcs.push_back({piece.b, piece.a, Cost::Level(length), tag});
    pieces.push_back(piece);
    work += piece.work;
  };
  Distance total_length(1);
  for (const LinkId id : links) {
    const Link& link = problem.links[id];
    add({node_of(link.a), node_of(link.b), works.empty() ? WorkOf(problem, id) : works[id], id},
        link.length);
    total_length += link.length;
  }
  const int node_count = static_cast<int>(sites.size());
  DisjointSets parts(node_count);
  for (const Piece& piece : pieces) parts.Join(piece.a.value(), piece.b.value());
  for (int node = 1; node < node_count; ++node) {
    if (parts.Join(node - 1, node)) add({Node(node - 1), Node(node), {}, {}}, total_length);
  }
  graph = Digraph(node_count, arcs);
}

Patch::Patch(const Problem& problem, std::vector<Site> own_sites, std::vector<Piece> own_pieces)
    : sites(std::move(own_sites)), pieces(std::move(own_pieces)) {
  for (const Site site : sites) layout.push_back(problem.layout[site]);
  std::vector<Arc> arcs;
  arcs.reserve(2 * pieces.size());
  for (int32_t tag = 0; tag < std::ssize(pieces); ++tag) {
    const Piece& piece = pieces[tag];
    arcs.push_back({piece.a, piece.b, Cost::Level(piece.work), tag});
    arcs.push_back({piece.b, piece.a, Cost::Level(piece.work), tag});
    work += piece.work;
  }
  graph = Digraph(static_cast<int>(sites.size()), arcs);
}

Site Patch::Medoid(int max_searches, Site start) const {
  std::vector<double> weights(sites.size());
  Point mean;
  double total = 0;
  for (const Piece& piece : pieces) {
    const double weight = work > Weight() ? piece.work.real() : 1;
    for (const Node end : {piece.a, piece.b}) {
      weights[end] += weight;
      mean = {mean.x + weight * layout[end].x, mean.y + weight * layout[end].y};
      total += weight;
    }
  }
  auto first = std::ranges::find(sites, start) - sites.begin();
  if (first == std::ssize(sites)) {
    const auto off_centre = [&](Point point) {
      const double x = point.x - mean.x / total;
      const double y = point.y - mean.y / total;
      return x * x + y * y;
    };
    first = std::ranges::min_element(layout, {}, off_centre) - layout.begin();
  }
  return sites[FindMedoid(graph, weights, Node(first), max_searches)];
}

}  // namespace linecover
