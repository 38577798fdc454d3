#include "core/tours/postman.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/graph/dijkstra.h"
#include "core/graph/disjoint_sets.h"
#include "core/graph/flow.h"
#include "core/graph/parity_join.h"

namespace linecover {
namespace {

// Mending parity along a one-way road also means finding a way back.
constexpr int64_t kOneWayParityFactor = 3;
// Matching ten times as many takes over twenty times as long.
constexpr int kMostExactNodes = 100'000;

int64_t LeastCost(const Road& road) { return std::min(road.costs[0], road.costs[1]); }

Road Untagged(Road road) {
  road.tag = kNone;
  return road;
}

void Fix(Road& road, bool backward) { road.costs[backward ? 0 : 1] = kInfinite; }

// The graph of `roads`, each arc tagged with twice its road's position, plus one if backward.
Digraph GraphOf(int node_count, const std::vector<Road>& roads, bool ignore_directions) {
  std::vector<Arc> arcs;
  arcs.reserve(2 * roads.size());
  for (int i = 0; i < std::ssize(roads); ++i) {
    for (const bool backward : {false, true}) {
      const int64_t cost = ignore_directions ? LeastCost(roads[i]) : roads[i].costs[backward];
      if (cost == kInfinite) continue;
      arcs.push_back({roads[i].tail(backward), roads[i].head(backward), Cost::Level(Weight(cost)),
                      2 * i + backward});
    }
  }
  return {node_count, arcs};
}

// Adds untagged duties along a minimum spanning tree of the duties' components. The tree's paths
// are found where the components' Voronoi cells meet. Returns false if the roads are not connected.
bool Connect(PostmanProblem& problem) {
  DisjointSets components(problem.node_count);
  std::vector<bool> on_duty(problem.node_count);
  int apart = 0;
  for (const Road& duty : problem.duties) {
    for (const Node end : {duty.a, duty.b}) {
      if (!on_duty[end]) ++apart;
      on_duty[end] = true;
    }
    if (components.Join(duty.a.value(), duty.b.value())) --apart;
  }
  if (apart <= 1) return true;
  const Digraph graph = GraphOf(problem.node_count, problem.roads, true);
  Dijkstra search;
  search.Start(graph);
  for (const Node node : Ids<Node>(problem.node_count)) {
    if (on_duty[node]) search.AddSource(node);
  }
  search.Finish();
  std::vector<std::pair<int64_t, int>> bridges;
  for (int i = 0; i < std::ssize(problem.roads); ++i) {
    const Road& road = problem.roads[i];
    if (!search.settled(road.a) || LeastCost(road) == kInfinite) continue;
    bridges.emplace_back(
        (search.cost(road.a) + search.cost(road.b)).weight.count() + LeastCost(road), i);
  }
  std::ranges::sort(bridges);
  for (const auto& [cost, index] : bridges) {
    const Road& road = problem.roads[index];
    if (!components.Join(search.source(road.a).value(), search.source(road.b).value())) continue;
    --apart;
    problem.duties.push_back(Untagged(road));
    for (Node node : {road.a, road.b}) {
      for (; !on_duty[node]; node = search.last_arc(node)->tail) {
        on_duty[node] = true;
        problem.duties.push_back(Untagged(problem.roads[search.last_arc(node)->tag / 2]));
      }
    }
  }
  return apart == 1;
}

std::vector<bool> OddNodes(int node_count, const std::vector<Road>& walk) {
  std::vector<bool> odd(node_count);
  for (const Road& road : walk) {
    odd[road.a].flip();
    odd[road.b].flip();
  }
  return odd;
}

template <typename WeightOf>
std::vector<WeightedEdge> WeighRoads(const PostmanProblem& problem, WeightOf weight_of) {
  std::vector<WeightedEdge> edges;
  edges.reserve(problem.roads.size());
  for (const Road& road : problem.roads)
    edges.push_back({road.a.value(), road.b.value(), weight_of(road)});
  return edges;
}

// The roads that make the degrees of `walk` even at the least `weight_of(road)`.
template <typename WeightOf>
std::optional<std::vector<int>> EvenOut(const PostmanProblem& problem,
                                        const std::vector<Road>& walk, WeightOf weight_of,
                                        const Context& context) {
  std::vector<bool> odd = OddNodes(problem.node_count, walk);
  if (std::ranges::count(odd, true) == 0) return std::vector<int>();
  return MinimumParityJoin(WeighRoads(problem, weight_of), std::move(odd), context);
}

// The cheapest travel that balances every node, if a two-way duty may be passed half each way.
struct Balance {
  std::vector<int64_t> halves_backward;  // For each duty: 0, 1 or 2.
  std::vector<Road> travel;              // One for each trip along a road.
  std::vector<int64_t> potentials;       // Twice the nodes' dual values.
};

std::optional<Balance> BalanceNodes(const PostmanProblem& problem, const Context& context) {
  std::vector<int64_t> supplies(problem.node_count);
  std::vector<FlowArc> arcs;
  for (const Road& duty : problem.duties) {
    const bool backward = duty.costs[0] == kInfinite;
    --supplies[duty.tail(backward)];
    ++supplies[duty.head(backward)];
    // Two units of flow against a duty turn it round. All costs are doubled to keep them whole.
    if (duty.two_way())
      arcs.push_back({duty.b.value(), duty.a.value(), duty.costs[1] - duty.costs[0], 2});
  }
  const Digraph roads = GraphOf(problem.node_count, problem.roads, false);
  for (const Arc& arc : roads.arcs())
    arcs.push_back({arc.tail.value(), arc.head.value(), 2 * arc.cost.weight.count(), {}});
  std::optional<Flow> flow = MinimumCostFlow(std::move(supplies), arcs, context);
  if (!flow) return std::nullopt;

  Balance balance;
  auto amount = flow->amounts.begin();
  for (const Road& duty : problem.duties) {
    balance.halves_backward.push_back(duty.two_way()               ? *amount++
                                      : duty.costs[0] == kInfinite ? 2
                                                                   : 0);
  }
  for (const Arc& arc : roads.arcs()) {
    balance.travel.insert(balance.travel.end(), *amount++,
                          {arc.tail, arc.head, {arc.cost.weight.count(), kInfinite}});
  }
  balance.potentials = std::move(flow->potentials);
  return balance;
}

// Gives each duty a direction. Those that the balance leaves undecided are evened out by a
// matching, and follow the circuits that they then form.
bool Orient(PostmanProblem& problem, const Context& context) {
  const std::optional<Balance> balance = BalanceNodes(problem, context);
  if (!balance) return false;
  std::vector<Road> undecided;
  for (int i = 0; i < std::ssize(problem.duties); ++i) {
    Road& duty = problem.duties[i];
    if (balance->halves_backward[i] == 1) {
      undecided.push_back({duty.a, duty.b, {}, i});
    } else {
      Fix(duty, balance->halves_backward[i] == 2);
    }
  }
  const auto weight = [](const Road& road) {
    return road.two_way() ? (road.costs[0] + road.costs[1]) / 2
                          : kOneWayParityFactor * LeastCost(road);
  };
  const std::optional<std::vector<int>> join = EvenOut(problem, undecided, weight, context);
  if (!join) return false;
  for (const int road : *join) undecided.push_back({problem.roads[road].a, problem.roads[road].b});
  for (const auto& [road, backward] : EulerCircuits(problem.node_count, undecided, Node(0))) {
    if (road.tag != kNone) Fix(problem.duties[road.tag], backward);
  }
  return true;
}

}  // namespace

bool IsSymmetric(const PostmanProblem& problem) {
  const auto even = [](const Road& road) { return road.costs[0] == road.costs[1]; };
  return std::ranges::all_of(problem.roads, even) && std::ranges::all_of(problem.duties, even);
}

std::vector<Passage> EulerCircuits(int node_count, const std::vector<Road>& roads, Node start,
                                   bool onward) {
  const Digraph graph = GraphOf(node_count, roads, false);
  std::vector<size_t> next(node_count);
  std::vector<bool> used(roads.size());
  std::vector<Passage> passages;
  std::vector<const Arc*> trail;
  for (int root = -1; root < node_count; ++root) {
    const auto done = std::ssize(passages);
    for (Node node = root < 0 ? start : Node(root);;) {
      const std::span<const Arc> arcs = graph.ArcsFrom(node);
      while (next[node] < arcs.size() && used[arcs[next[node]].tag / 2]) ++next[node];
      if (next[node] < arcs.size()) {
        const std::span<const Arc> left = arcs.subspan(next[node]);
        const auto ahead =
            !onward || trail.empty() ? left.end() : std::ranges::find_if(left, [&](const Arc& arc) {
              return !used[arc.tag / 2] && arc.head != trail.back()->tail;
            });
        trail.push_back(ahead != left.end() ? &*ahead : left.data());
        used[trail.back()->tag / 2] = true;
        node = trail.back()->head;
      } else if (!trail.empty()) {
        passages.push_back({roads[trail.back()->tag / 2], trail.back()->tag % 2 == 1});
        node = trail.back()->tail;
        trail.pop_back();
      } else {
        break;
      }
    }
    std::reverse(passages.begin() + done, passages.end());
  }
  return passages;
}

std::optional<std::vector<Passage>> PostmanWalk(PostmanProblem problem, Node start,
                                                const Context& context) {
  if (!Connect(problem)) return std::nullopt;
  std::vector<Road>& walk = problem.duties;
  if (IsSymmetric(problem)) {
    const std::optional<std::vector<int>> join = EvenOut(problem, walk, LeastCost, context);
    if (!join) return std::nullopt;
    for (const int road : *join) walk.push_back(Untagged(problem.roads[road]));
  } else {
    if (std::ranges::any_of(walk, &Road::two_way) && !Orient(problem, context)) return std::nullopt;
    const std::optional<Balance> balance = BalanceNodes(problem, context);
    if (!balance) return std::nullopt;
    walk.insert(walk.end(), balance->travel.begin(), balance->travel.end());
  }
  return EulerCircuits(problem.node_count, walk, start);
}

// Adding potential differences to the costs changes no closed walk's total. With the balance's
// potentials no travel has a negative cost, and the duties alone cost as much as the balance. All
// travel must still even out the duties' degrees, so the lightest way to do that comes on top.
std::optional<int64_t> PostmanBound(const PostmanProblem& problem, const Context& context) {
  std::vector<int64_t> potentials(problem.node_count);
  if (!IsSymmetric(problem)) {
    std::optional<Balance> balance = BalanceNodes(problem, context);
    if (!balance) return std::nullopt;
    potentials = std::move(balance->potentials);
  }
  const auto reduced = [&](const Road& road) {
    const int64_t slope = potentials[road.a] - potentials[road.b];
    return std::min(road.costs[0] == kInfinite ? kInfinite : 2 * road.costs[0] + slope,
                    road.costs[1] == kInfinite ? kInfinite : 2 * road.costs[1] - slope);
  };
  const std::vector<bool> odd = OddNodes(problem.node_count, problem.duties);
  const std::optional<int64_t> join =
      std::ranges::count(odd, true) == 0
          ? 0
          : ParityJoinBound(WeighRoads(problem, reduced), odd, kMostExactNodes, context);
  if (!join) return std::nullopt;
  int64_t doubled = *join;
  for (const Road& duty : problem.duties) doubled += reduced(duty);
  return (doubled + 1) / 2;
}

}  // namespace linecover
