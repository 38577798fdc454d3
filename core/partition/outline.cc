#include "core/partition/outline.h"

#include <algorithm>
#include <atomic>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/fault.h"
#include "core/base/status_macros.h"
#include "core/model/patch.h"
#include "core/model/reach.h"
#include "core/partition/anchors.h"
#include "core/partition/bisect.h"

namespace linecover {
namespace {

// A region with more of its work out of range is too large, whatever the cause.
constexpr double kMostStrayShare = 0.3;

bool HasTask(const Problem& problem, const LinkIds& links) {
  return std::ranges::any_of(links,
                             [&](LinkId link) { return problem.links[link].task_count > 0; });
}

// Takes out of `region`, and returns, the links that its depot cannot serve within `range`. Sets
// the range that the rest need.
LinkIds TakeOutOfRange(const Problem& problem, Energy range, RegionOutline& region) {
  region.energy = {};
  LinkIds links = std::exchange(region.links, {});
  AddWithinRange(problem, range, links, region);
  return links;
}

// Splits one region until its parts fit.
class Fitter {
 public:
  Fitter(const Problem& problem, const Fitting& fitting, const Context& context,
         std::atomic<int>& count)
      : problem_(problem), fitting_(fitting), context_(context), count_(count) {}

  void Fit(RegionOutline region) {
    if (!HasTask(problem_, region.links) || count_ > kMaxRegions || context_.stopped()) return;
    if (region.depot == kNone) {
      region.depot = ChooseDepot(problem_, region.links, fitting_.medoid_searches);
    }
    const Energy longest = problem_.depot_ranges[region.depot];
    const Energy range = std::min(fitting_.range, longest);
    RegionOutline near = region;
    const LinkIds far = TakeOutOfRange(problem_, range, near);
    if (far.empty() || (fitting_.anchors && AreStrays(far, region, range))) {
      return Keep(std::move(near), far);
    }
    const std::vector<LinkIds> parts = Split(region.links);
    if (parts.size() < 2) {
      const LinkIds too_far = TakeOutOfRange(problem_, longest, region);
      return Keep(std::move(region), too_far);
    }
    for (const LinkIds& part : parts) Fit({.links = part});
  }

  std::vector<RegionOutline> fitted;
  LinkIds strays;  // Links that are in no region yet.

 private:
  void Keep(RegionOutline region, const LinkIds& far) {
    strays.insert(strays.end(), far.begin(), far.end());
    if (!HasTask(problem_, region.links)) return;
    fitted.push_back(std::move(region));
    if (problem_.job.depot_rule == DepotRule::kAnywhere) ++count_;
  }

  // By the robots' zones if there are several, or else in two.
  std::vector<LinkIds> Split(const LinkIds& links) const {
    if (problem_.job.depot_rule == DepotRule::kFixed) return {};
    std::map<int32_t, LinkIds> by_zone;
    for (const LinkId link : links)
      by_zone[problem_.robot_zones[problem_.links[link].a]].push_back(link);
    std::vector<LinkIds> parts;
    for (auto& [zone, part] : by_zone) {
      if (HasTask(problem_, part)) parts.push_back(std::move(part));
    }
    if (parts.size() > 1) return parts;
    Random random(links.size());
    const auto [first, second] = Bisect(Patch(problem_, parts[0]), 0.5, 2, random);
    if (!HasTask(problem_, first) || !HasTask(problem_, second)) return {};
    return {first, second};
  }

  // Whether links are out of range for the ways that streets run, and not for the region's size.
  bool AreStrays(const LinkIds& far, const RegionOutline& region, Energy range) const {
    // Where a long road has nowhere to turn, half of any piece of it is out of range.
    Weight two_way;
    for (const LinkId id : far) {
      if (problem_.links[id].role.robot == Access::kBoth) two_way += WorkOf(problem_, id);
    }
    const bool many = two_way.real() > kMostStrayShare * WorkOf(problem_, region.links).real();
    if (many && !problem_.job.turns.limits_u_turns()) return false;
    const auto workspace = problem_.workspaces.Borrow();
    Dijkstra& search = workspace->search;
    search.Start(problem_.streets, Node(region.depot));
    const Weight radius = problem_.WeightLimit(range) / 2;
    return std::ranges::all_of(far, [&](LinkId id) {
      const Link& link = problem_.links[id];
      return (link.role.robot != Access::kBoth && !many) ||
             search.Reach(Node(link.a), radius).finite();
    });
  }

  const Problem& problem_;
  const Fitting fitting_;
  const Context& context_;
  std::atomic<int>& count_;
};

}  // namespace

absl::Status TooManyRegions() {
  return ToStatus({{"fleet.range_m", absl::StrCat("is so short that the network needs more than ",
                                                  kMaxRegions, " regions")}});
}

std::vector<Site> FixedDepots(const Problem& problem) {
  std::vector<Site> depots;
  if (problem.job.depot_rule != DepotRule::kFixed) return depots;
  std::vector<bool> seen(problem.site_count());
  for (const VertexIndex vertex : problem.job.depots) {
    const Site site = problem.sites[vertex];
    if (!seen[site]) depots.push_back(site);
    seen[site] = true;
  }
  return depots;
}

LinkIds WorkingLinks(const Problem& problem) {
  std::vector<Node> starts;
  starts.reserve(problem.tasks.size());
  for (const Task& task : problem.tasks) starts.emplace_back(problem.links[task.link].a);
  const std::vector<bool> working = Reachable(problem.streets, std::move(starts));
  LinkIds links;
  for (const LinkId id : Ids<LinkId>(std::ssize(problem.links))) {
    if (working[problem.links[id].a]) links.push_back(id);
  }
  return links;
}

std::vector<TaskId> TasksOf(const Problem& problem, std::span<const LinkId> links) {
  std::vector<TaskId> tasks;
  for (const LinkId id : links) {
    for (const TaskId task : problem.links[id].tasks()) tasks.push_back(task);
  }
  std::ranges::sort(tasks);
  return tasks;
}

Weight WorkOf(const Problem& problem, std::span<const LinkId> links) {
  Weight work;
  for (const LinkId link : links) work += WorkOf(problem, link);
  return work;
}

void AddWithinRange(const Problem& problem, Energy range, LinkIds& links, RegionOutline& region) {
  const auto workspace = problem.workspaces.Borrow();
  DepotReach reach(problem, region.depot, *workspace);
  std::erase_if(links, [&](LinkId link) {
    const std::optional<Energy> energy = reach.Whole(link, range);
    if (!energy) return false;
    region.links.push_back(link);
    region.energy = std::max(region.energy, *energy);
    return true;
  });
}

Site ChooseDepot(const Problem& problem, const LinkIds& links, int medoid_searches) {
  return DepotNear(problem, Patch(problem, links).Medoid(medoid_searches), links);
}

Site DepotNear(const Problem& problem, Site centre, const LinkIds& links) {
  const Site home = problem.tasks[TasksOf(problem, links).front()].home;
  const auto workspace = problem.workspaces.Borrow();
  Dijkstra& search = workspace->search;
  search.Start(problem.streets, Node(centre));
  for (Node node; (node = search.Next()) != kNone;) {
    const Site site(node);
    if (problem.IsDepot(site) && problem.robot_zones[site] == problem.robot_zones[home])
      return site;
  }
  return home;
}

absl::StatusOr<std::vector<RegionOutline>> FitRegions(const Problem& problem,
                                                      std::vector<RegionOutline> regions,
                                                      const Fitting& fitting,
                                                      const Context& context) {
  std::atomic<int> count = 0;
  std::vector<Fitter> fitters(regions.size(), Fitter(problem, fitting, context, count));
  context.ParallelFor(static_cast<int>(regions.size()),
                      [&](int i) { fitters[i].Fit(std::move(regions[i])); });
  RETURN_IF_ERROR(context.Check());

  // Regions that came whole stay apart even at one depot, for two teams may work from it.
  std::vector<RegionOutline> fitted;
  std::map<Site, size_t> by_depot;
  const auto merge = [&](RegionOutline region) {
    const auto [entry, is_new] = by_depot.try_emplace(region.depot, fitted.size());
    if (is_new) return fitted.push_back(std::move(region));
    RegionOutline& host = fitted[entry->second];
    host.links.insert(host.links.end(), region.links.begin(), region.links.end());
    host.energy = std::max(host.energy, region.energy);
  };
  LinkIds strays;
  for (Fitter& fitter : fitters) {
    for (RegionOutline& region : fitter.fitted) {
      if (fitter.fitted.size() > 1) {
        merge(std::move(region));
      } else {
        by_depot.try_emplace(region.depot, fitted.size());
        fitted.push_back(std::move(region));
      }
    }
    strays.insert(strays.end(), fitter.strays.begin(), fitter.strays.end());
  }
  if (fitting.anchors && !strays.empty()) {
    strays = AnchorStrays(problem, std::move(strays), fitting.range, fitted, context);
    RETURN_IF_ERROR(context.Check());
    std::erase_if(fitted, [&](const RegionOutline& each) { return !HasTask(problem, each.links); });
    by_depot.clear();
    for (size_t i = 0; i < fitted.size(); ++i) by_depot.try_emplace(fitted[i].depot, i);
  }
  std::map<Site, LinkIds> by_home;
  for (const LinkId link : strays) {
    by_home[problem.tasks[problem.links[link].first_task].home].push_back(link);
  }
  for (auto& [home, links] : by_home) {
    RegionOutline region = {.links = {}, .depot = home};
    AddWithinRange(problem, problem.depot_ranges[home], links, region);
    merge(std::move(region));
  }
  if (count > kMaxRegions || fitted.size() > kMaxRegions) {
    return TooManyRegions();
  }
  return fitted;
}

}  // namespace linecover
