#include "core/partition/district.h"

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

// A district with more of its work out of range is too large, whatever the cause.
constexpr double kMostStrayShare = 0.3;

bool HasTask(const Problem& problem, const LinkIds& links) {
  return std::ranges::any_of(links,
                             [&](LinkId link) { return problem.links[link].task_count > 0; });
}

// The range that covering all the tasks of `links` from `depot` needs; kInfinite if over `limit`.
Length EnergyNeeded(const Problem& problem, const LinkIds& links, Site depot, Length limit) {
  const auto workspace = problem.workspaces.Borrow();
  DepotReach reach(problem, depot, *workspace);
  Length energy = 0;
  for (const LinkId link : links) {
    const std::optional<Length> whole = reach.Whole(link, limit);
    if (!whole) return kInfinite;
    energy = std::max(energy, *whole);
  }
  return energy;
}

// Splits one district until its parts fit.
class Fitter {
 public:
  Fitter(const Problem& problem, const Fitting& fitting, const Context& context,
         std::atomic<int>& count)
      : problem_(problem), fitting_(fitting), context_(context), count_(count) {}

  void Fit(District district) {
    if (!HasTask(problem_, district.links) || count_ > kMaxRegions || context_.stopped()) return;
    if (district.depot == kNone) {
      district.depot = ChooseDepot(problem_, district.links, fitting_.medoid_searches);
    }
    const Length range = std::min(fitting_.range, problem_.depot_ranges[district.depot]);
    if (Keep(district, range)) return;
    if (fitting_.anchors) {
      District near = district;
      const LinkIds far = TakeOutOfRange(near, range);
      if (AreStrays(far, district, range)) return Evict(std::move(near), far, range);
    }
    const std::vector<LinkIds> parts = Split(district.links);
    if (parts.size() < 2) {
      const Length longest = problem_.depot_ranges[district.depot];
      const LinkIds far = TakeOutOfRange(district, longest);
      return Evict(std::move(district), far, longest);
    }
    for (const LinkIds& part : parts) Fit({.links = part});
  }

  std::vector<District> fitted;
  LinkIds strays;  // Links that are in no district yet.

 private:
  bool Keep(District& district, Length range) {
    district.energy = EnergyNeeded(problem_, district.links, district.depot, range);
    if (district.energy == kInfinite) return false;
    fitted.push_back(std::move(district));
    if (problem_.job.depot_rule == DepotRule::kAnywhere) ++count_;
    return true;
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

  LinkIds TakeOutOfRange(District& district, Length range) const {
    const auto workspace = problem_.workspaces.Borrow();
    DepotReach reach(problem_, district.depot, *workspace);
    LinkIds far;
    std::erase_if(district.links, [&](LinkId link) {
      if (reach.Whole(link, range)) return false;
      far.push_back(link);
      return true;
    });
    return far;
  }

  // Whether links are out of range for the ways that streets run, and not for the district's size.
  bool AreStrays(const LinkIds& far, const District& district, Length range) const {
    if (static_cast<double>(WorkOf(problem_, far)) >
        kMostStrayShare * static_cast<double>(WorkOf(problem_, district.links)))
      return false;
    const auto workspace = problem_.workspaces.Borrow();
    Dijkstra& search = workspace->search;
    search.Start(problem_.streets, district.depot);
    const int64_t radius = problem_.TimeLimit(range) / 2;
    return std::ranges::all_of(far, [&](LinkId id) {
      const Link& link = problem_.links[id];
      return link.role.robot != Access::kBoth || search.Reach(link.a, radius).finite();
    });
  }

  void Evict(District district, const LinkIds& far, Length range) {
    strays.insert(strays.end(), far.begin(), far.end());
    if (HasTask(problem_, district.links)) Keep(district, range);
  }

  const Problem& problem_;
  const Fitting fitting_;
  const Context& context_;
  std::atomic<int>& count_;
};

}  // namespace

std::vector<Site> FixedDepots(const Problem& problem) {
  std::vector<Site> depots;
  if (problem.job.depot_rule != DepotRule::kFixed) return depots;
  std::vector<bool> seen(problem.site_count());
  for (const VertexId vertex : problem.job.depots) {
    const Site site = problem.sites[vertex];
    if (!seen[site]) depots.push_back(site);
    seen[site] = true;
  }
  return depots;
}

LinkIds WorkingLinks(const Problem& problem) {
  std::vector<Site> starts;
  starts.reserve(problem.tasks.size());
  for (const Task& task : problem.tasks) starts.push_back(problem.links[task.link].a);
  const std::vector<bool> working = Reachable(problem.streets, std::move(starts));
  LinkIds links;
  for (LinkId id = 0; id < std::ssize(problem.links); ++id) {
    if (working[problem.links[id].a]) links.push_back(id);
  }
  return links;
}

std::vector<TaskId> TasksOf(const Problem& problem, std::span<const LinkId> links) {
  std::vector<TaskId> tasks;
  for (const LinkId id : links) {
    const Link& link = problem.links[id];
    for (int i = 0; i < link.task_count; ++i) tasks.push_back(link.first_task + i);
  }
  std::ranges::sort(tasks);
  return tasks;
}

int64_t WorkOf(const Problem& problem, std::span<const LinkId> links) {
  int64_t work = 0;
  for (const LinkId link : links) work += WorkOf(problem, link);
  return work;
}

Site ChooseDepot(const Problem& problem, const LinkIds& links, int medoid_searches) {
  const Site home = problem.tasks[TasksOf(problem, links).front()].home;
  const auto workspace = problem.workspaces.Borrow();
  Dijkstra& search = workspace->search;
  search.Start(problem.streets, Patch(problem, links).Medoid(medoid_searches));
  for (Site site; (site = search.Next()) != kNone;) {
    if (problem.IsDepot(site) && problem.robot_zones[site] == problem.robot_zones[home])
      return site;
  }
  return home;
}

absl::StatusOr<std::vector<District>> FitDistricts(const Problem& problem,
                                                   std::vector<District> districts,
                                                   const Fitting& fitting, const Context& context) {
  std::atomic<int> count = 0;
  std::vector<Fitter> fitters(districts.size(), Fitter(problem, fitting, context, count));
  context.ParallelFor(static_cast<int>(districts.size()),
                      [&](int i) { fitters[i].Fit(std::move(districts[i])); });
  RETURN_IF_ERROR(context.Check());

  // Districts that came whole stay apart even at one depot, for two teams may work from it.
  std::vector<District> fitted;
  std::map<Site, size_t> by_depot;
  const auto merge = [&](District district) {
    const auto [entry, is_new] = by_depot.try_emplace(district.depot, fitted.size());
    if (is_new) return fitted.push_back(std::move(district));
    District& host = fitted[entry->second];
    host.links.insert(host.links.end(), district.links.begin(), district.links.end());
    host.energy = std::max(host.energy, district.energy);
  };
  LinkIds strays;
  for (Fitter& fitter : fitters) {
    for (District& district : fitter.fitted) {
      if (fitter.fitted.size() > 1) {
        merge(std::move(district));
      } else {
        by_depot.try_emplace(district.depot, fitted.size());
        fitted.push_back(std::move(district));
      }
    }
    strays.insert(strays.end(), fitter.strays.begin(), fitter.strays.end());
  }
  if (fitting.anchors && !strays.empty()) {
    strays = AnchorStrays(problem, std::move(strays), fitting.range, fitted, context);
    RETURN_IF_ERROR(context.Check());
    std::erase_if(fitted, [&](const District& each) { return !HasTask(problem, each.links); });
    by_depot.clear();
    for (size_t i = 0; i < fitted.size(); ++i) by_depot.try_emplace(fitted[i].depot, i);
  }
  std::map<Site, LinkIds> by_home;
  for (const LinkId link : strays) {
    by_home[problem.tasks[problem.links[link].first_task].home].push_back(link);
  }
  for (auto& [home, links] : by_home) {
    const Length energy = EnergyNeeded(problem, links, home, problem.depot_ranges[home]);
    merge({std::move(links), home, energy});
  }
  if (count > kMaxRegions || fitted.size() > kMaxRegions) {
    return ToStatus({{"fleet.range_m", absl::StrCat("is so short that the network needs more than ",
                                                    kMaxRegions, " regions")}});
  }
  return fitted;
}

}  // namespace linecover
