#include "core/mission/first_mission.h"

#include <algorithm>
#include <cmath>

#include "core/base/status_macros.h"
#include "core/open/mend.h"
#include "core/open/sweep.h"
#include "core/refine/deal_rounds.h"
#include "core/refine/fit_days.h"
#include "core/refine/reroute.h"
#include "core/transport/assemble.h"
#include "core/transport/stop_order.h"

namespace linecover {
namespace {

class Builder {
 public:
  Builder(const SearchSpace& space, Mission given, const Recipe& recipe, const Context& context)
      : space_(space),
        problem_(space.problem()),
        job_(problem_.job),
        recipe_(recipe),
        context_(context),
        random_(recipe.sharing.seed),
        starts_{given, std::move(given), !recipe.sweeps} {}

  absl::StatusOr<Starts> Run() && {
    const int last = recipe_.in_order ? job_.priorities.timed_levels() : 0;
    for (int level = 0; level <= last; ++level) {
      // Levels that are due together are one.
      if (level < last && job_.priorities.has_due_times &&
          job_.priorities.levels[level].deadline == job_.priorities.levels[level + 1].deadline) {
        continue;
      }
      RETURN_IF_ERROR(AddTasksUpTo(level < last ? level : kMaxPriorities));
      if (job_.has_shift() && !recipe_.sweeps && !recipe_.cutting.hurried)
        starts_.valid = FitDays(space_, std::move(starts_.valid));
    }
    Mission& whole = recipe_.sweeps ? starts_.rough : starts_.valid;
    if (job_.drop_and_collect && CountVisits(whole) < problem_.task_count() &&
        (recipe_.sweeps || !recipe_.cutting.hurried)) {
      whole = MendOpenTours(space_, whole, context_);
    }
    RETURN_IF_ERROR(context_.Check());
    return std::move(starts_);
  }

 private:
  absl::Status AddTasksUpTo(int level) {
    const Mission& mission = starts_.rough;
    std::vector<bool> wanted = CoveredTasks(problem_, mission);
    int count = 0;
    for (const TaskId id : problem_.tasks.ids()) {
      const Task& task = problem_.tasks[id];
      wanted[id] = !wanted[id] && task.level <= level && (recipe_.sweeps || task.collect == kNone);
      if (wanted[id]) ++count;
    }
    if (count == 0) return absl::OkStatus();

    const Works works = PostmanWorks(problem_, wanted);
    Sharing sharing = recipe_.sharing;
    sharing.seed = random_.Next();
    Works measured = recipe_.measured ? *recipe_.measured : works;
    for (const LinkId link : problem_.links.ids()) {
      if (recipe_.measured &&
          (problem_.links[link].task_count == 0 || !wanted[problem_.links[link].first_task]))
        measured[link] = {};
    }
    if (!recipe_.measured) sharing.pace *= space_.tuning().round_slack;
    const std::vector<Share> shares = ShareOut(space_, mission, measured, sharing, context_);
    if (!recipe_.sweeps)
      return AddRegions(shares, wanted, works, 1.0 * count / problem_.task_count());

    // Tours are split more easily than merged, so they start long.
    const double fill = space_.tuning().most_fill * std::pow(0.7, random_.Unit());
    const uint64_t seed = random_.Next();
    context_.ParallelFor(static_cast<int>(shares.size()), [&](int i) {
      Sweep(space_, shares[i], wanted, works, fill, seed + i, starts_.rough[shares[i].team],
            context_);
    });
    return context_.Check();
  }

  // The tasks are the share `part` of all.
  absl::Status AddRegions(std::vector<Share> shares, const std::vector<bool>& wanted,
                          const Works& works, double part) {
    const std::vector<Share> dealt = recipe_.pooled ? shares : std::vector<Share>();
    for (; recipe_.pooled && shares.size() > 1; shares.pop_back())
      std::ranges::copy(shares.back().links, std::back_inserter(shares[0].links));
    // Regions that were asked for go to the shares with the most work for each.
    std::vector<int> counts(shares.size(), job_.options.region_count ? 1 : 0);
    for (auto more = std::lround(part * job_.options.region_count.value_or(0)) - std::ssize(shares);
         more > 0; --more) {
      size_t most = 0;
      for (size_t i = 1; i < shares.size(); ++i) {
        if (shares[i].size * counts[most] > shares[most].size * counts[i]) most = i;
      }
      ++counts[most];
    }
    const uint64_t seed = random_.Next();
    std::vector<absl::StatusOr<ShareRegions>> parts(shares.size());
    context_.ParallelFor(static_cast<int>(shares.size()), [&](int i) {
      parts[i] = RegionsOf(space_, shares[i], wanted, works, recipe_.cutting, counts[i], seed + i,
                           context_);
    });
    ShareRegions regions;
    for (absl::StatusOr<ShareRegions>& each : parts) {
      RETURN_IF_ERROR(each.status());
      regions.Add(*std::move(each));
    }
    if (recipe_.pooled) {
      regions = {DealRounds(problem_, regions.valid, dealt),
                 DealRounds(problem_, regions.rough, dealt)};
    }
    // Each further day has regions of its own.
    if (regions.valid.size() > kMaxRegions * static_cast<size_t>(job_.day_count()))
      return TooManyRegions();
    double work = 0;
    for (const Weight each : works) work += each.real();
    context_.ParallelFor(recipe_.cutting.hurried ? 1 : 2, [&](int job) {
      if (job == 0) Append(std::move(regions.rough), work, starts_.rough);
      if (job == 1) Append(std::move(regions.valid), work, starts_.valid);
    });
    return context_.Check();
  }

  // Each team makes its new stops after those that it has. The regions weigh about `work`.
  void Append(ShareRegions::List&& regions, double work, Mission& mission) const {
    const bool fresh = std::ranges::all_of(mission, [](const DraftItinerary& itinerary) {
      return std::ranges::all_of(itinerary.regions, &DraftRegion::pinned);
    });
    const auto straight = [&](Site from, Site to) { return StraightDrive(problem_, from, to); };
    const NodeMap& nodes = problem_.transport_nodes;
    std::vector<std::vector<DraftRegion>> added(mission.size());
    for (auto& [team, region] : regions) added[team].push_back(std::move(region));
    for (int team = 0; team < problem_.team_count(); ++team) {
      TeamSites ends = problem_.team_sites[team];
      if (!mission[team].regions.empty()) ends.base = mission[team].regions.back().depot;
      ShortenOrder(ends, straight, added[team]);
      for (DraftRegion& region : added[team])
        AddRegion(problem_, std::move(region), mission[team].regions);
      ConnectRegions(
          problem_, team,
          [&](Node from, Node to) { return straight(nodes.SiteOf(from), nodes.SiteOf(to)); },
          mission[team]);
    }
    // Villages take longer than their walks show, so some of their regions go to other teams.
    const int teams = (LastDayOf(problem_, mission) + 1) * job_.teams_per_day();
    if (fresh && teams > 1 && (teams == job_.teams_per_day() || !job_.drop_and_collect)) {
      double robots = 1e-9;
      for (int team = 0; team < teams; ++team) robots += job_.teams[team].robot_count;
      Reroute(problem_, straight, space_.tuning().share_softness * work / robots, 1, mission,
              context_);
    }
    ConnectRegions(problem_, mission, context_);
    const bool deals = fresh || (job_.priorities.empty() && !job_.keeps_routes());
    for (int team = 0; deals && team < problem_.team_count(); ++team)
      ReassignRobots(problem_, team, mission[team]);
  }

  const SearchSpace& space_;
  const Problem& problem_;
  const Job& job_;
  const Recipe& recipe_;
  const Context& context_;
  Random random_;
  Starts starts_;
};

}  // namespace

absl::StatusOr<Starts> BuildStarts(const SearchSpace& space, Mission given, const Recipe& recipe,
                                   const Context& context) {
  return Builder(space, std::move(given), recipe, context).Run();
}

}  // namespace linecover
