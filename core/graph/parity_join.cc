#include "core/graph/parity_join.h"

#include <algorithm>
#include <utility>

#include "core/graph/digraph.h"

namespace linecover {
namespace {

// A path whose inner nodes have no other edges, so that one choice decides all of it. If it is
// taken, the join holds the edges marked true; if not, those marked false.
struct Chain {
  WeightedEdge ends;  // The weight is what taking it adds, and may be negative.
  std::vector<std::pair<int, bool>> edges;
};

// Settles what needs no matching: dead ends, and nodes with two edges.
class Reducer {
 public:
  Reducer(const std::vector<WeightedEdge>& edges, std::vector<bool>& odd)
      : edges_(edges), odd_(odd), gone_(edges.size()), degrees_(odd.size()) {
    std::vector<Arc> arcs;
    for (int i = 0; i < std::ssize(edges); ++i) {
      if (edges[i].a == edges[i].b) continue;
      arcs.push_back({.tail = Node(edges[i].a), .head = Node(edges[i].b), .cost = {}, .tag = i});
      arcs.push_back({.tail = Node(edges[i].b), .head = Node(edges[i].a), .cost = {}, .tag = i});
    }
    for (const Arc& arc : arcs) ++degrees_[arc.tail];
    graph_ = Digraph(static_cast<int>(odd.size()), arcs);
  }

  // Removes dead ends, adding to `join` the edges that their parity forces.
  void StripDeadEnds(std::vector<int>& join) {
    for (const Node start : Ids<Node>(graph_.node_count())) {
      for (Node node = start; degrees_[node] == 1;) {
        const Arc& arc = *TakeArc(node);
        if (odd_[node]) {
          join.push_back(arc.tag);
          odd_[node] = false;
          odd_[arc.head].flip();
        }
        --degrees_[node];
        node = arc.head;
        --degrees_[node];
      }
    }
  }

  // Turns all that is left into chains, as if none were taken.
  std::vector<Chain> Chains() {
    std::vector<Chain> chains;
    for (const bool rings : {false, true}) {
      for (const Node start : Ids<Node>(graph_.node_count())) {
        if (degrees_[start] == 2 && !rings) continue;
        while (const Arc* arc = TakeArc(start)) chains.push_back(Follow(arc));
      }
    }
    return chains;
  }

 private:
  const Arc* TakeArc(Node node) {
    for (const Arc& arc : graph_.ArcsFrom(node)) {
      if (gone_[arc.tag]) continue;
      gone_[arc.tag] = true;
      return &arc;
    }
    return nullptr;
  }

  Chain Follow(const Arc* arc) {
    Chain chain{.ends = {.a = arc->tail.value()}, .edges = {}};
    for (bool with_first = true;; arc = TakeArc(arc->head)) {
      chain.edges.emplace_back(arc->tag, with_first);
      chain.ends.weight += with_first ? edges_[arc->tag].weight : -edges_[arc->tag].weight;
      if (degrees_[arc->head] != 2 || arc->head == chain.ends.a) {
        if (!with_first) odd_[arc->head].flip();
        chain.ends.b = arc->head.value();
        return chain;
      }
      if (odd_[arc->head]) with_first = !with_first;
      odd_[arc->head] = false;
    }
  }

  const std::vector<WeightedEdge>& edges_;
  std::vector<bool>& odd_;
  std::vector<bool> gone_;
  std::vector<int> degrees_;
  Digraph graph_;
};

// Lets any even number of `ports` pair off at no cost. A large clique is built as a row of small
// ones, so that the size stays linear.
void AddJunction(std::vector<int> ports, int& node_count, std::vector<WeightedEdge>& gadget) {
  constexpr size_t kMaxClique = 6;
  const auto add_clique = [&](const std::vector<int>& nodes) {
    for (size_t i = 0; i < nodes.size(); ++i) {
      for (size_t j = 0; j < i; ++j) gadget.push_back({nodes[i], nodes[j], 0});
    }
  };
  while (ports.size() > kMaxClique) {
    std::vector<int> clique(ports.end() - 3, ports.end());
    ports.resize(ports.size() - 3);
    clique.push_back(node_count++);
    ports.push_back(node_count++);
    gadget.push_back({clique.back(), ports.back(), 0});
    add_clique(clique);
  }
  add_clique(ports);
}

}  // namespace

// Each chain becomes two ports joined at its weight. The ports at a node can pair off for free,
// with one spare if parity asks for it, so the chains in a perfect matching are exactly a join.
std::optional<std::vector<int>> MinimumParityJoin(const std::vector<WeightedEdge>& edges,
                                                  std::vector<bool> odd, const Context& context) {
  std::vector<int> join;
  Reducer reducer(edges, odd);
  reducer.StripDeadEnds(join);
  const std::vector<Chain> chains = reducer.Chains();

  std::vector<WeightedEdge> gadget;
  std::vector<std::vector<int>> ports(odd.size());
  int node_count = 0;
  for (const Chain& chain : chains) {
    gadget.push_back({node_count, node_count + 1, chain.ends.weight});
    ports[chain.ends.a].push_back(node_count++);
    ports[chain.ends.b].push_back(node_count++);
  }
  for (size_t node = 0; node < odd.size(); ++node) {
    if ((ports[node].size() % 2 == 1) != odd[node]) ports[node].push_back(node_count++);
    AddJunction(std::move(ports[node]), node_count, gadget);
  }
  const std::optional<std::vector<int>> matched =
      MinimumPerfectMatching(node_count, gadget, [&] { return context.stopped(); });
  if (!matched) return std::nullopt;

  std::vector<bool> taken(gadget.size());
  for (const int edge : *matched) taken[edge] = true;
  for (size_t i = 0; i < chains.size(); ++i) {
    for (const auto& [edge, when_taken] : chains[i].edges) {
      if (when_taken == taken[i]) join.push_back(edge);
    }
  }
  return join;
}

// A block's own problem has one more node, which stands for all outside it and takes any parity.
// What a join has in and around a block solves that problem, and each edge between two blocks
// counts half in both.
std::optional<int64_t> ParityJoinBound(const std::vector<WeightedEdge>& edges,
                                       const std::vector<bool>& odd, int block_nodes,
                                       const Context& context) {
  constexpr int kEdgesPerCutEdge = 50;
  const int nodes = static_cast<int>(odd.size());
  int size = nodes;
  while (size > block_nodes) size = (size + 1) / 2;
  const auto is_cut = [&](const WeightedEdge& edge) { return edge.a / size != edge.b / size; };
  if (nodes == 0) return 0;
  if (std::ranges::count_if(edges, is_cut) > std::ssize(edges) / kEdgesPerCutEdge) size = nodes;

  std::vector<std::vector<WeightedEdge>> blocks((nodes + size - 1) / size);
  for (const WeightedEdge& edge : edges) {
    if (is_cut(edge)) {
      for (const int end : {edge.a, edge.b})
        blocks[end / size].push_back({end % size, size, edge.weight / 2});
    } else {
      blocks[edge.a / size].push_back({edge.a % size, edge.b % size, edge.weight});
    }
  }
  std::vector<std::optional<int64_t>> weights(blocks.size());
  context.ParallelFor(static_cast<int>(blocks.size()), [&](int block) {
    std::vector<bool> own(size + 1);
    for (int node = block * size; node < std::min(nodes, (block + 1) * size); ++node) {
      own[node % size] = odd[node];
      if (odd[node]) own[size].flip();
    }
    const std::optional<std::vector<int>> join = MinimumParityJoin(blocks[block], own, context);
    if (!join) return;
    int64_t weight = 0;
    for (const int edge : *join) weight += blocks[block][edge].weight;
    weights[block] = weight;
  });
  int64_t total = 0;
  for (const std::optional<int64_t>& weight : weights) {
    if (!weight) return std::nullopt;
    total += *weight;
  }
  return total;
}

}  // namespace linecover
