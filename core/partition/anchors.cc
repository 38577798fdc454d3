#include "core/partition/anchors.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/model/reach.h"

namespace linecover {
namespace {

// A place for a depot, and the time of a tour from there over the stray in hand.
struct Berth {
  Site site = kNone;
  int64_t time = 0;
};

class Anchorer {
 public:
  Anchorer(const Problem& problem, LinkIds strays, Length range, std::vector<District>& districts)
      : problem_(problem),
        strays_(std::move(strays)),
        range_(range),
        districts_(districts),
        anchored_(districts.size()),
        owners_(problem.site_count(), kNone),
        hosts_(problem.site_count(), kNone) {
    for (int i = 0; i < std::ssize(districts); ++i) {
      hosts_[districts[i].depot] = i;
      for (const LinkId id : districts[i].links) {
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
  Length RangeAt(Site depot) const { return std::min(range_, problem_.depot_ranges[depot]); }
  double Metres(Site a, Site b) const {
    return DistanceM(Frame::kPlanar, problem_.layout[a], problem_.layout[b]);
  }

  std::vector<Berth> BerthsFor(LinkId id) const {
    const TaskId task = problem_.links[id].first_task;
    const Service& service =
        problem_.services[VisitOf(task, !problem_.Allowed(VisitOf(task, false)))];
    const int64_t limit = problem_.TimeLimit(range_);
    const auto workspace = problem_.workspaces.Borrow();
    workspace->out.To(problem_.robots, service.from);
    Dijkstra& back = workspace->search;
    back.Start(problem_.robots.graph(), service.to);
    std::vector<Node> passed;
    for (Node node; (node = back.Pop()) != kNone;) {
      const int64_t left = limit - service.cost.time - back.cost(node).time;
      // Nothing beyond a node that is too far for a closed tour is any nearer.
      if (workspace->out(node, left).time > left) continue;
      back.Expand(node);
      passed.push_back(node);
    }
    std::vector<Berth> berths;
    for (const Node node : passed) {
      const Site site = node % problem_.site_count();
      if (node != problem_.Arrive(site) || !problem_.IsDepot(site)) continue;
      const Cost cost =
          workspace->out(problem_.Leave(site), limit) + service.cost + back.cost(node);
      if (cost.finite() && cost.energy <= RangeAt(site)) berths.push_back({site, cost.time});
    }
    return berths;
  }

  std::optional<int> FindHost(LinkId stray) {
    const std::vector<Berth> berths = BerthsFor(stray);
    if (berths.empty()) return std::nullopt;
    enum class Way { kStays, kMoves, kOpensOnAStreet, kOpens };
    const auto rank = [&](const Berth& berth) {
      const auto time = static_cast<double>(berth.time);
      const int owner = owners_[berth.site];
      if (hosts_[berth.site] != kNone) return std::pair(Way::kStays, time);
      if (owner == kNone) return std::pair(Way::kOpens, time);
      if (anchored_[owner]) return std::pair(Way::kOpensOnAStreet, time);
      return std::pair(Way::kMoves, Metres(berth.site, districts_[owner].depot));
    };
    const Berth best = std::ranges::min(berths, {}, rank);
    const Way way = rank(best).first;
    if (way == Way::kMoves) {
      Move(owners_[best.site], best.site);
    } else if (way != Way::kStays) {
      hosts_[best.site] = static_cast<int>(districts_.size());
      districts_.push_back({.links = {}, .depot = best.site});
      anchored_.push_back(true);
    }
    return hosts_[best.site];
  }

  // Its links stray too, until Absorb takes back those that the new depot reaches.
  void Move(int index, Site depot) {
    District& district = districts_[index];
    hosts_[std::exchange(district.depot, depot)] = kNone;
    hosts_[depot] = index;
    district.energy = 0;
    std::erase_if(district.links, [&](LinkId id) {
      if (problem_.links[id].task_count > 0) strays_.push_back(id);
      return problem_.links[id].task_count > 0;
    });
  }

  void Absorb(int index) {
    District& district = districts_[index];
    anchored_[index] = true;
    const auto workspace = problem_.workspaces.Borrow();
    DepotReach reach(problem_, district.depot, *workspace);
    std::erase_if(strays_, [&](LinkId id) {
      const std::optional<Length> energy = reach.Whole(id, RangeAt(district.depot));
      if (!energy) return false;
      district.links.push_back(id);
      district.energy = std::max(district.energy, *energy);
      return true;
    });
  }

  const Problem& problem_;
  LinkIds strays_;
  const Length range_;
  std::vector<District>& districts_;
  std::vector<bool> anchored_;  // For each district, whether its depot has to stay.
  std::vector<int> owners_;  // For each site on a two-way street, a district that has the street.
  std::vector<int> hosts_;   // For each site, a district whose depot it is.
};

}  // namespace

LinkIds AnchorStrays(const Problem& problem, LinkIds strays, Length range,
                     std::vector<District>& districts, const Context& context) {
  return Anchorer(problem, std::move(strays), range, districts).Run(context);
}

}  // namespace linecover
