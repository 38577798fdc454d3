#include "core/partition/anchors.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace linecover {
namespace {

// A place for a depot, and the weight of a tour from there over the stray in hand.
struct Berth {
  Site site;
  Weight weight;
};

class Anchorer {
 public:
  Anchorer(const Problem& problem, LinkIds strays, Energy range,
           std::vector<RegionOutline>& regions)
      : problem_(problem),
        strays_(std::move(strays)),
        range_(range),
        regions_(regions),
        anchored_(regions.size()),
        owners_(problem.site_count(), kNone),
        hosts_(problem.site_count(), kNone) {
    for (int i = 0; i < std::ssize(regions); ++i) {
      hosts_[regions[i].depot] = i;
      for (const LinkId id : regions[i].links) {
        const Link& link = problem.links[id];
        if (link.role.robot == Access::kBoth) owners_[link.a] = owners_[link.b] = i;
      }
    }
  }

  LinkIds Run(const Context& context) && {
    LinkIds left;
    while (!strays_.empty() && !context.stopped()) {
      const LinkId hardest =
          std::ranges::max(strays_, {}, [&](LinkId id) { return FirstTask(id).energy; });
      if (const std::optional<int> host = FindHost(hardest)) Absorb(*host);
      if (std::erase(strays_, hardest) > 0) left.push_back(hardest);
    }
    return left;
  }

 private:
  const Task& FirstTask(LinkId id) const { return problem_.tasks[problem_.links[id].first_task]; }
  Energy RangeAt(Site depot) const { return std::min(range_, problem_.depot_ranges[depot]); }
  double Metres(Site a, Site b) const {
    return DistanceM(Frame::kPlanar, problem_.layout[a], problem_.layout[b]);
  }

  std::vector<Berth> BerthsFor(Visit visit) const {
    if (!problem_.Allowed(visit)) return {};
    const Service& service = problem_.services[visit];
    const Weight limit = problem_.WeightLimit(range_);
    const auto workspace = problem_.workspaces.Borrow();
    workspace->out.To(problem_.robots, service.from);
    // A tour needs no turn at its depot, so only a way that ignores turns rules a place out.
    Spread& direct = problem_.has_turns() ? workspace->hop : workspace->out;
    if (problem_.has_turns()) {
      direct.To(problem_.robots_without_turns, Node(problem_.robot_nodes.SiteOf(service.from)));
    }
    Dijkstra& back = workspace->search;
    back.Start(problem_.robots.graph(), service.to);
    std::vector<Node> passed;
    for (Node node; (node = back.Pop()) != kNone;) {
      const Weight left = limit - service.cost.weight - back.cost(node).weight;
      // Nothing beyond a node that is too far for a closed tour is any nearer.
      if (direct(Node(problem_.robot_nodes.SiteOf(node)), left).weight > left) continue;
      back.Expand(node);
      passed.push_back(node);
    }
    std::vector<Berth> berths;
    for (const Node node : passed) {
      const Site site = problem_.robot_nodes.SiteOf(node);
      if (node != problem_.Arrive(site) || !problem_.IsDepot(site)) continue;
      const Cost cost =
          workspace->out(problem_.Leave(site), limit) + service.cost + back.cost(node);
      if (cost.finite() && cost.energy <= RangeAt(site)) berths.push_back({site, cost.weight});
    }
    return berths;
  }

  std::optional<int> FindHost(LinkId stray) {
    const Visit forward = VisitOf(problem_.links[stray].first_task, false);
    std::vector<Berth> berths = BerthsFor(forward);
    if (berths.empty()) berths = BerthsFor(Opposite(forward));
    if (berths.empty()) return std::nullopt;
    enum class Way { kStays, kMoves, kOpensOnAStreet, kOpens };
    const auto rank = [&](const Berth& berth) {
      const double weight = berth.weight.real();
      const int owner = owners_[berth.site];
      if (hosts_[berth.site] != kNone) return std::pair(Way::kStays, weight);
      if (owner == kNone) return std::pair(Way::kOpens, weight);
      if (anchored_[owner]) return std::pair(Way::kOpensOnAStreet, weight);
      return std::pair(Way::kMoves, Metres(berth.site, regions_[owner].depot));
    };
    const Berth best = std::ranges::min(berths, {}, rank);
    const Way way = rank(best).first;
    if (way == Way::kMoves) {
      Move(owners_[best.site], best.site);
    } else if (way != Way::kStays) {
      hosts_[best.site] = static_cast<int>(regions_.size());
      regions_.push_back({.links = {}, .depot = best.site});
      anchored_.push_back(true);
    }
    return hosts_[best.site];
  }

  // Its links stray too, until Absorb takes back those that the new depot reaches.
  void Move(int index, Site depot) {
    RegionOutline& region = regions_[index];
    hosts_[std::exchange(region.depot, depot)] = kNone;
    hosts_[depot] = index;
    region.energy = {};
    std::erase_if(region.links, [&](LinkId id) {
      if (problem_.links[id].task_count > 0) strays_.push_back(id);
      return problem_.links[id].task_count > 0;
    });
  }

  void Absorb(int index) {
    RegionOutline& region = regions_[index];
    anchored_[index] = true;
    AddWithinRange(problem_, RangeAt(region.depot), strays_, region);
  }

  const Problem& problem_;
  LinkIds strays_;
  const Energy range_;
  std::vector<RegionOutline>& regions_;
  std::vector<bool> anchored_;  // For each region, whether its depot has to stay.
  std::vector<int> owners_;     // For each site on a two-way street, a region that has the street.
  std::vector<int> hosts_;      // For each site, a region whose depot it is.
};

}  // namespace

LinkIds AnchorStrays(const Problem& problem, LinkIds strays, Energy range,
                     std::vector<RegionOutline>& regions, const Context& context) {
  return Anchorer(problem, std::move(strays), range, regions).Run(context);
}

}  // namespace linecover
