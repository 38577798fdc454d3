#include "core/model/turn_graph.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/model/turn_memory.h"

namespace linecover {
namespace {

class TurnExpander {
 public:
  TurnExpander(const Chains& chains, const Job& job, const TurnRules& rules, const Digraph& sites)
      : chains_(chains),
        job_(job),
        rules_(rules),
        sites_(sites),
        memory_(rules),
        turns_left_(static_cast<int64_t>(2'000'000 + 32 * sites.arcs().size())) {}

  bool exhausted() const { return turns_left_ < 0; }

  // Returns whether any site needs more than one node.
  bool ChooseSites(std::span<const Heading> headings) {
    std::vector<bool> expanded(sites_.node_count());
    for (const TurnRestriction* restriction : rules_.restrictions()) {
      for (const Pass pass : std::span(restriction->passes).first(restriction->passes.size() - 1)) {
        expanded[chains_.SiteAt(job_.network->head(pass))] = true;
      }
    }
    for (const Arc& arc : sites_.arcs()) {
      if (expanded[arc.head] || exhausted()) continue;
      expanded[arc.head] = rules_.IsBarrier(chains_.vertices[Site(arc.head)]) ||
                           (rules_.apply_everywhere() && HasSpecialTurn(arc));
    }
    // The edge that a robot came by may have been closed since.
    for (const Heading& heading : headings) {
      if (!heading.trail.empty()) expanded[heading.site] = true;
    }
    if (std::ranges::count(expanded, true) == 0) return false;
    map_.sites = IdVector<Node, Site>(chains_.vertices.ids().ToVector());
    for (const Site site : chains_.vertices.ids()) {
      map_.arrivals.push_back(expanded[site] ? AddNode(site) : Node(site));
      if (expanded[site]) arcs_.push_back({Node(site), map_.arrivals.back(), {}});
    }
    return true;
  }

  void Connect(std::span<const Heading> headings) {
    for (const Arc& arc : sites_.arcs()) {
      const int state = FreshState(arc);
      if (map_.IsExpanded(Site(arc.tail))) {
        const Node entry = Entry(arc, state);
        arcs_.push_back({arc.tail, entry, {}});
      } else {
        const Node exit = Exit(arc, state);
        arcs_.push_back({arc.tail, exit, arc.cost, arc.tag});
        passages_.push_back({arc.tag, arc.tail, exit, true});
      }
    }
    for (const Heading& heading : headings) map_.starts.push_back(Start(heading));
    for (size_t i = 0; i < arrivals_.size() && !exhausted(); ++i) GoOnFrom(arrivals_[i]);
  }

  NodeMap Finish(Digraph& graph) && {
    Digraph turns(static_cast<int>(map_.sites.size()), arcs_);
    map_.components = StrongComponents(turns);
    sizes_.resize(map_.sites.size());
    for (const int32_t component : map_.components) ++sizes_[component];
    ChoosePasses(turns);
    ChooseStops(turns);
    graph = std::move(turns);
    return std::move(map_);
  }

 private:
  // A robot that has come to a site that is expanded.
  struct Arrival {
    Node node;
    Leg last;
    int state = TurnMemory::kBlank;
    bool is_start = false;
  };
  // One of the copies of an arc.
  struct Passage {
    int32_t tag = kNone;
    Node from;
    Node to;
    bool fresh = false;  // Whether nothing before it is remembered.
  };

  Leg FirstLeg(int32_t tag) const {
    const std::vector<Leg>& legs = chains_.links[LinkId(tag / 2)].legs;
    return tag % 2 == 1 ? legs.back().Reversed() : legs.front();
  }
  Leg LastLeg(int32_t tag) const { return FirstLeg(tag ^ 1).Reversed(); }
  int FreshState(const Arc& arc) const {
    return memory_.Next(TurnMemory::kBlank, LastLeg(arc.tag)).value_or(TurnMemory::kBlank);
  }
  Weight WeightOf(Leg last, Leg next) const {
    return job_.goal.Weigh({}, rules_.Penalty(last, next));
  }

  bool HasSpecialTurn(const Arc& arc) {
    const Leg last = LastLeg(arc.tag);
    return std::ranges::any_of(sites_.ArcsFrom(arc.head), [&](const Arc& next) {
      --turns_left_;
      return !rules_.Allows(last, FirstLeg(next.tag)) ||
             WeightOf(last, FirstLeg(next.tag)) > Weight();
    });
  }

  Node AddNode(Site site) {
    map_.sites.push_back(site);
    return Node(map_.sites.size() - 1);
  }

  // Each is asked for once.
  Node Exit(const Arc& arc, int state) {
    if (!map_.IsExpanded(Site(arc.head))) return arc.head;
    return arrivals_.emplace_back(Arrival{AddNode(Site(arc.head)), LastLeg(arc.tag), state}).node;
  }

  // Where a robot is about to take `arc`, which will leave it in `state`.
  Node Entry(const Arc& arc, int state) {
    if (const auto known = entries_.find({arc.tag, state}); known != entries_.end())
      return known->second;
    const Node entry = entries_[{arc.tag, state}] = AddNode(Site(arc.tail));
    const Node exit = Exit(arc, state);
    arcs_.push_back({entry, exit, arc.cost, arc.tag});
    passages_.push_back({arc.tag, entry, exit, state == FreshState(arc)});
    // A robot that is free to do more can always do as one that is not.
    if (!passages_.back().fresh)
      arcs_.push_back({entries_.at({arc.tag, FreshState(arc)}), entry, {}});
    return entry;
  }

  Node Start(const Heading& heading) {
    if (heading.trail.empty()) return Node(heading.site);
    int state = TurnMemory::kBlank;
    for (const Leg leg : heading.trail)
      state = memory_.Next(state, leg).value_or(TurnMemory::kBlank);
    return arrivals_.emplace_back(Arrival{AddNode(heading.site), heading.trail.back(), state, true})
        .node;
  }

  // `arrival` is a copy, for the list that it is from grows.
  void GoOnFrom(Arrival arrival) {
    const Site site = map_.sites[arrival.node];
    arcs_.push_back({arrival.node, map_.Arrive(site), {}});
    for (const Arc& next : sites_.ArcsFrom(Node(site))) {
      --turns_left_;
      const Leg leg = FirstLeg(next.tag);
      const std::optional<int> state = memory_.Next(arrival.state, leg);
      if (!state || !rules_.Allows(arrival.last, leg)) continue;
      const Node entry = Entry(next, *state);
      arcs_.push_back({arrival.node, entry, {WeightOf(arrival.last, leg), {}}});
    }
  }

  // Ranks nodes by how much can be both reached from them and come back from.
  std::pair<int, int32_t> Room(Node node) const {
    const int32_t component = map_.components[node];
    return sizes_[component] > 1 ? std::pair(sizes_[component], component) : std::pair(0, 0);
  }

  // For each node, whether it lies on a walk from a listed depot to one. True for all if none is
  // listed.
  std::vector<bool> BetweenDepots(const Digraph& turns) const {
    std::vector<bool> between(map_.sites.size(), true);
    if (job_.depots.empty()) return between;
    std::vector<Node> starts;
    std::vector<Node> ends;
    for (const VertexIndex depot : job_.depots) {
      starts.emplace_back(chains_.sites[depot]);
      ends.push_back(map_.Arrive(chains_.sites[depot]));
    }
    between = Reachable(turns, std::move(starts));
    const std::vector<bool> back = Reachable(turns.Reversed(), std::move(ends));
    for (size_t node = 0; node < between.size(); ++node)
      between[node] = between[node] && back[node];
    return between;
  }

  void ChoosePasses(const Digraph& turns) {
    const std::vector<bool> useful = BetweenDepots(turns);
    for (const Link& link : chains_.links) {
      map_.passes.push_back({Node(link.a), Node(link.b)});
      map_.passes.push_back({Node(link.b), Node(link.a)});
    }
    std::ranges::stable_sort(passages_, {}, [&](const Passage& passage) {
      const bool closes = map_.components[passage.from] == map_.components[passage.to];
      return std::tuple(useful[passage.from] && useful[passage.to],
                        closes ? Room(passage.to) : std::pair(0, 0), passage.fresh);
    });
    for (const Passage& passage : passages_) map_.passes[passage.tag] = {passage.from, passage.to};
  }

  void ChooseStops(const Digraph& turns) {
    for (const Site site : chains_.vertices.ids()) map_.stops.emplace_back(site);
    std::erase_if(arrivals_, [](const Arrival& arrival) { return arrival.is_start; });
    std::ranges::stable_sort(arrivals_, {}, [&](const Arrival& arrival) {
      return std::pair(Room(arrival.node), turns.ArcsFrom(arrival.node).size());
    });
    for (const Arrival& arrival : arrivals_) map_.stops[map_.sites[arrival.node]] = arrival.node;
  }

  const Chains& chains_;
  const Job& job_;
  const TurnRules& rules_;
  const Digraph& sites_;
  const TurnMemory memory_;
  int64_t turns_left_;
  NodeMap map_;
  std::vector<Arc> arcs_;
  std::vector<Arrival> arrivals_;
  std::vector<Passage> passages_;
  absl::flat_hash_map<std::pair<int32_t, int>, Node> entries_;
  std::vector<int> sizes_;  // Of the components.
};

}  // namespace

std::optional<NodeMap> ExpandTurns(const Chains& chains, const Job& job, const TurnRules& rules,
                                   std::span<const Heading> headings, Digraph& graph) {
  if (!rules.forbids_any() && !rules.apply_everywhere()) return NodeMap();
  TurnExpander expander(chains, job, rules, graph);
  const bool any = expander.ChooseSites(headings);
  if (any) expander.Connect(headings);
  if (expander.exhausted()) return std::nullopt;
  return any ? std::move(expander).Finish(graph) : NodeMap();
}

}  // namespace linecover
