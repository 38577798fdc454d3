#include "core/model/chains.h"

#include <algorithm>
#include <utility>

#include "core/graph/digraph.h"
#include "core/graph/point_index.h"

namespace linecover {
namespace {

constexpr Distance kMaxPiece(300'000);
constexpr int kPiecesPerRobot = 15;
constexpr int kPiecesPerCharge = 20;
constexpr int kPiecesPerPayload = 50;

Leg LegOf(const Arc& arc) { return {EdgeIndex(arc.tag / 2), arc.tag % 2 == 1}; }

Distance DriveOf(const Job& job, EdgeId edge, bool backward) {
  return job.goal.weighs_time() ? job.costs.Drive(*job.network, edge, backward)
                                : Distance(job.network->edge(edge).length);
}

Distance PieceLength(const Job& job) {
  Distance required;
  for (EdgeId id = 0; id < job.network->edge_count(); ++id) {
    if (job.roles[id].required()) required += Distance(job.network->edge(id).length);
  }
  int robots = 0;
  Distance piece = kMaxPiece;
  for (int index = 0; index < std::ssize(job.teams); ++index) {
    if (!job.Helps(index)) continue;
    const TeamSpec& team = job.teams[index];
    robots += team.robot_count;
    piece = std::min(piece, Distance(team.range.count() / kPiecesPerCharge));
    piece = std::min(
        piece, Distance(FromMetres(job.shift.count() * team.travel_speed_mps) / kPiecesPerCharge));
  }
  return std::min(piece, required / (std::max(1, robots) * kPiecesPerRobot));
}

class Contractor {
 public:
  explicit Contractor(const Job& job)
      : job_(job), network_(*job.network), kept_(network_.vertex_count()) {
    std::vector<Arc> arcs;
    arcs.reserve(2 * job.roles.size());
    for (EdgeId id = 0; id < network_.edge_count(); ++id) {
      const Edge& edge = network_.edge(id);
      if (job.roles[id].robot == Access::kClosed && job.roles[id].transport == Access::kClosed)
        continue;
      arcs.push_back({Node(edge.source), Node(edge.target), {}, 2 * id});
      arcs.push_back({Node(edge.target), Node(edge.source), {}, 2 * id + 1});
    }
    graph_ = Digraph(network_.vertex_count(), arcs);
  }

  Chains Contract(const std::vector<bool>& keep) && {
    KeepJunctions();
    CutLongChains();
    Chains chains;
    for (VertexId vertex = 0; vertex < network_.vertex_count(); ++vertex) {
      if (keep[vertex]) kept_[vertex] = true;
      if (kept_[vertex]) chains.vertices.emplace_back(vertex);
    }
    SortSpatially(chains.vertices);
    chains.sites.resize(network_.vertex_count());
    for (const Site site : Ids<Site>(std::ssize(chains.vertices))) {
      chains.sites[chains.vertices[site]] = site;
    }
    size_t ends = 0;
    for (const VertexIndex vertex : chains.vertices) ends += graph_.ArcsFrom(Node(vertex)).size();
    chains.links.reserve(ends / 2);
    walked_.assign(network_.edge_count(), false);
    for (const VertexIndex vertex : chains.vertices) {
      for (const Arc& arc : graph_.ArcsFrom(Node(vertex))) {
        if (!walked_[LegOf(arc).edge]) chains.links.push_back(MakeLink(Walk(arc), chains.sites));
      }
    }
    return chains;
  }

 private:
  const Edge& EdgeOf(const Arc& arc) const { return network_.edge(LegOf(arc).edge.value()); }

  EdgeRole RoleAlong(const Arc& arc) const {
    const Leg leg = LegOf(arc);
    return leg.backward ? job_.roles[leg.edge].Reversed() : job_.roles[leg.edge];
  }

  // For two arcs that leave one vertex: whether one edge goes on as the other.
  bool AreAlike(const Arc& a, const Arc& b) const {
    const auto effort = [&](const Arc& arc, bool inward) {
      return EdgeOf(arc).effort[LegOf(arc).backward != inward];
    };
    const auto level = [&](const Arc& arc) {
      return job_.priorities.LevelOf(LegOf(arc).edge.value());
    };
    return RoleAlong(a).Reversed() == RoleAlong(b) && level(a) == level(b) &&
           effort(a, true) == effort(b, false) && effort(a, false) == effort(b, true);
  }

  void KeepJunctions() {
    for (VertexId vertex = 0; vertex < network_.vertex_count(); ++vertex) {
      const std::span<const Arc> arcs = graph_.ArcsFrom(Node(vertex));
      kept_[vertex] = !arcs.empty() && (arcs.size() != 2 || !AreAlike(arcs[0], arcs[1]));
    }
  }

  // The arcs from `first` to the next kept vertex.
  std::vector<const Arc*> Walk(const Arc& first) {
    std::vector<const Arc*> chain = {&first};
    while (true) {
      const Arc& last = *chain.back();
      walked_[LegOf(last).edge] = true;
      if (kept_[last.head]) return chain;
      const std::span<const Arc> onward = graph_.ArcsFrom(last.head);
      chain.push_back(&onward[onward[0].tag == (last.tag ^ 1) ? 1 : 0]);
    }
  }

  void CutLongChains() {
    const Distance piece = PieceLength(job_);
    walked_.assign(network_.edge_count(), false);
    for (const bool rings : {false, true}) {
      for (const Arc& first : graph_.arcs()) {
        if (walked_[LegOf(first).edge] || !(rings || kept_[first.tail])) continue;
        kept_[first.tail] = true;
        // Travel-only chains are cut too, more coarsely, so that depots can lie along them.
        const Distance limit = !RoleAlong(first).required() ? kMaxPiece : piece;
        Distance length;
        Demand demand;
        for (const Arc* arc : Walk(first)) {
          const Edge& edge = EdgeOf(*arc);
          length += Distance(edge.length);
          const Demand own = job_.DemandOf(LegOf(*arc).edge.value());
          demand += own;
          if (length > limit || demand > job_.payload / kPiecesPerPayload) {
            kept_[arc->tail] = true;
            length = Distance(edge.length);
            demand = own;
          }
        }
      }
    }
  }

  void SortSpatially(std::vector<VertexIndex>& vertices) const {
    if (network_.frame() == Frame::kUnplaced || vertices.empty()) return;
    std::vector<Point> points;
    points.reserve(vertices.size());
    for (const VertexIndex vertex : vertices) points.push_back(network_.position(vertex.value()));
    const std::vector<VertexIndex> unsorted = std::exchange(vertices, {});
    for (const int index : PointIndex(network_.frame(), points).SpatialOrder()) {
      vertices.push_back(unsorted[index]);
    }
  }

  Link MakeLink(const std::vector<const Arc*>& chain,
                const IdVector<VertexIndex, Site>& sites) const {
    Link link;
    link.a = sites[VertexIndex(chain.front()->tail)];
    link.b = sites[VertexIndex(chain.back()->head)];
    link.role = RoleAlong(*chain.front());
    link.legs.reserve(chain.size());
    for (const Arc* arc : chain) {
      const Leg leg = link.legs.emplace_back(LegOf(*arc));
      const Edge& edge = EdgeOf(*arc);
      link.length += Distance(edge.length);
      link.demand += job_.DemandOf(leg.edge.value());
      for (const bool backward : {false, true}) {
        link.travel[backward] += job_.Weigh(leg.edge.value(), leg.backward != backward, false);
        link.drive[backward] += DriveOf(job_, leg.edge.value(), leg.backward != backward);
        link.cover[backward] += job_.Weigh(leg.edge.value(), leg.backward != backward, true);
      }
    }
    return link;
  }

  const Job& job_;
  const Network& network_;
  Digraph graph_;
  std::vector<bool> kept_;
  std::vector<bool> walked_;
};

}  // namespace

Chains ContractChains(const Job& job, const std::vector<bool>& keep) {
  return Contractor(job).Contract(keep);
}

}  // namespace linecover
