#include "core/refine/regions.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "core/base/status_macros.h"
#include "core/partition/balanced.h"
#include "core/refine/walk_cuts.h"
#include "core/timeline/outlook.h"
#include "core/tours/circuit.h"
#include "core/tours/split.h"
#include "core/transport/stop_order.h"

namespace linecover {

namespace {

// How far a region's walk may stray; see BuildCircuit. A share is large, and needs a quarter of it.
constexpr double kDetour = 0.15;

// How often each step is tried.
struct Care {
  int region_cuts;
  int tour_cuts;
  int medoid_searches;
};

// A search mends tours and depots, which a plan without one gains 2% from, but hardly the shapes
// of regions.
Care CareFor(const Cutting& cutting) { return cutting.searched ? Care{6, 4, 6} : Care{3, 6, 24}; }

// Puts each of `tasks` that `visits` lacks after the visit that ends nearest to its start.
void AddMissing(const Problem& problem, std::span<const TaskId> tasks, std::vector<Visit>& visits) {
  std::vector<bool> present(tasks.size());
  for (const Visit visit : visits)
    present[std::ranges::lower_bound(tasks, TaskOf(visit)) - tasks.begin()] = true;
  for (size_t i = 0; i < tasks.size(); ++i) {
    if (present[i]) continue;
    const Visit visit = VisitOf(tasks[i], !problem.Allowed(VisitOf(tasks[i], false)));
    const Point start = problem.layout[problem.LinkOf(tasks[i]).tail(IsBackward(visit))];
    const auto nearest = std::ranges::min_element(visits, {}, [&](Visit other) {
      const Point end = problem.layout[problem.LinkOf(TaskOf(other)).head(IsBackward(other))];
      return std::abs(end.x - start.x) + std::abs(end.y - start.y);
    });
    visits.insert(nearest == visits.end() ? nearest : nearest + 1, visit);
  }
}

// Once tours are about as short as the way to the farthest task and back, more of them gain
// nothing.
int UsefulRobots(const SearchSpace& space, const TeamSpec& spec, Site depot, const Walk& walk) {
  if (spec.robot_count <= space.few_robots()) return spec.robot_count;
  Distance farthest(1);
  for (const Site site : walk.sites)
    farthest = std::max(farthest, StraightDrive(space.problem(), depot, site));
  return static_cast<int>(std::clamp<double>(1.5 * walk.weight().real() / farthest.real(),
                                             space.few_robots(), spec.robot_count));
}

absl::StatusOr<Walk> WalkOver(const Problem& problem, Site depot, std::span<const TaskId> tasks,
                              double detour, const Context& context) {
  // One walk over everything may be the optimum, so it gets the whole network to travel on.
  return BuildWalk(problem, depot, tasks, std::ssize(tasks) == problem.task_count() ? 1000 : detour,
                   context);
}

// As few tours as the demand needs, which may be a little over their payload, or else none. A
// search opens a further tour far more easily than it empties one.
std::vector<DraftTour> FewestLoads(const Circuit& circuit, TourLimits limits) {
  const Demand payload = limits.payload;
  if (!payload.limited()) return {};
  const double loads = circuit.LoadOf(0, circuit.size()).real() / payload.real();
  const int count = std::clamp(static_cast<int>(std::ceil(loads)), 1, circuit.size());
  for (const int percent : {0, 1, 2, 4, 8}) {
    limits.payload = payload + percent * payload / 100;
    if (std::optional<std::vector<DraftTour>> tours = SplitCircuit(circuit, count, limits))
      return *std::move(tours);
  }
  return {};
}

struct CutWalk {
  DraftRegion valid;
  std::vector<DraftTour> rough = {};  // None unless they differ.
};

// `walk` must have nearly the `tasks`, which are ascending.
CutWalk RegionOfWalk(const SearchSpace& space, int team, Site depot, const Walk& walk,
                     std::span<const TaskId> tasks, const Cutting& cutting,
                     const Context& context) {
  constexpr double kShrink = 0.99;  // BUP's beta.
  constexpr double kLooseSpread = 0.15;
  // Shorter tours are cut from a circuit, for there are too few ways to close them.
  constexpr int kLeastStrides = 6;
  const Problem& problem = space.problem();
  const Job& job = problem.job;
  const TeamSpec& spec = job.teams[team];
  const TourLimits limits = {.range = spec.range, .payload = job.payload};
  const auto measure = [&](std::vector<Visit> visits) {
    std::erase_if(visits,
                  [&](Visit visit) { return !std::ranges::binary_search(tasks, TaskOf(visit)); });
    if (visits.size() < tasks.size()) AddMissing(problem, tasks, visits);
    return MeasureCircuit(problem, depot, visits, spec.range);
  };
  const auto region = [&](std::vector<DraftTour> tours) {
    AssignRobots(spec, tours);
    return DraftRegion{depot, std::move(tours)};
  };
  if (!job.spreads_work()) {
    const Circuit whole = measure(walk.Visits());
    return {region(UlusoySplit(whole, limits)), region(FewestLoads(whole, limits)).tours};
  }

  Random random(walk.strides.size());
  const auto cut = [&](int count) {
    const int most = static_cast<int>(walk.strides.size()) / kLeastStrides;
    return measure(CutIntoTours(problem, walk, depot, std::clamp(most, 1, count),
                                CareFor(cutting).tour_cuts, random));
  };
  const int robots = UsefulRobots(space, spec, depot, walk);
  const Circuit circuit = cut(robots);
  const int fewest = static_cast<int>(UlusoySplit(circuit, limits).size());
  // A search evens tours out at far less cost than cuts do.
  const auto loose = [&](const Circuit& whole, int count) {
    if (!cutting.searched || job.payload.limited()) return std::vector<DraftTour>();
    return region(LooseSplit(whole, count, kLooseSpread)).tours;
  };
  if (fewest <= robots) {
    return {region(BalancedSplit(circuit, robots, limits, kShrink, context)),
            loose(circuit, robots)};
  }

  const int count = (fewest + spec.robot_count - 1) / spec.robot_count * spec.robot_count;
  // With fewer regions than rounds, the rest of the work is meant to flow to others.
  const double overfill = cutting.extra_regions < 0 ? space.tuning().round_slack : 1;
  const double fill = circuit.CostOf(0, circuit.size()).energy.real() / spec.range.real() / robots;
  const int rough = robots * std::max(1, static_cast<int>(std::ceil(fill / overfill)));
  if (rough >= count || job.payload.limited())
    return {region(BalancedSplit(cut(count), spec.robot_count, limits, kShrink, context))};
  const Circuit start = rough > robots ? cut(rough) : circuit;
  CutWalk both = {region(BalancedSplit(cutting.searched ? start : cut(count), spec.robot_count,
                                       limits, kShrink, context)),
                  loose(start, rough)};
  if (both.rough.empty())
    both.rough = region(BalancedSplit(start, rough, {}, kShrink, context)).tours;
  return both;
}

// Cuts one share.
class RegionCutter {
 public:
  RegionCutter(const SearchSpace& space, int team, const std::vector<bool>& wanted,
               const Works& works, const Cutting& cutting, const Context& context)
      : space_(space),
        problem_(space.problem()),
        team_(team),
        spec_(problem_.job.teams[team]),
        wanted_(wanted),
        works_(works),
        cutting_(cutting),
        context_(context) {}

  absl::StatusOr<ShareRegions> Run(const LinkIds& links, int count, uint64_t seed) const {
    if (TasksIn(links).empty()) return ShareRegions();
    if (problem_.job.depot_rule == DepotRule::kFixed)
      return Build(AtFixedDepots(links), {}, false, seed);
    const Site base = problem_.team_sites[team_].base;
    if (cutting_.cut == Cut::kAtBase)
      return Build({{Wanted(links), problem_.IsDepot(base) ? base : Site()}}, {}, false, seed);
    if (cutting_.cut == Cut::kWalk && count == 0) return AlongWalks(links, 1, seed);

    double work = 0;
    for (const LinkId link : links) work += works_[link].real();
    const std::vector<double> sizes(count > 0 ? count : RegionCount(TasksIn(links), work, 1), 1);
    std::vector<RegionOutline> outlines;
    for (const LinkIds& part : PartsOfSizes(problem_, links, sizes, works_, seed, context_))
      outlines.push_back({Wanted(part)});
    return Build(std::move(outlines), {}, false, seed);
  }

 private:
  std::vector<TaskId> TasksIn(const LinkIds& links) const {
    std::vector<TaskId> tasks = TasksOf(problem_, links);
    std::erase_if(tasks, [&](TaskId task) { return !wanted_[task]; });
    return tasks;
  }

  // Without the links whose tasks are all for others.
  LinkIds Wanted(LinkIds links) const {
    std::erase_if(links, [&](LinkId id) {
      bool any = problem_.links[id].task_count == 0;
      for (const TaskId task : problem_.links[id].tasks()) any = any || wanted_[task];
      return !any;
    });
    return links;
  }

  // Of the cells of a grid in which the tasks start, in square metres.
  double AreaOf(std::span<const TaskId> tasks, double cell_m) const {
    absl::flat_hash_set<std::pair<int64_t, int64_t>> cells;
    for (const TaskId task : tasks) {
      const Point at = problem_.layout[problem_.LinkOf(task).a];
      cells.emplace(std::llround(at.x / cell_m), std::llround(at.y / cell_m));
    }
    return static_cast<double>(cells.size()) * cell_m * cell_m;
  }

  // For tasks that weigh `work` with the travel between them.
  int RegionCount(std::span<const TaskId> tasks, double work, int least) const {
    constexpr double kCellsPerRange = 50;
    constexpr double kMostSlack = 1.4;
    double energy = work;
    for (const TaskId task : tasks)
      energy += problem_.LeastEnergy(task).real() - problem_.tasks[task].work.real();
    const double range = std::max(1.0, spec_.range.real());
    double rounds = energy / std::max(1, spec_.robot_count) / range;
    // The thinner the streets lie, the wider is a region, and the longer are its tours' ways out.
    const double range_m = ToMetres(1) * range;
    const double radius_m = std::sqrt(AreaOf(tasks, range_m / kCellsPerRange) /
                                      std::max(1.0, rounds) / std::numbers::pi);
    rounds *= std::min(kMostSlack, 1 + space_.tuning().ways_out * radius_m / range_m);
    const double count = std::ceil(rounds + cutting_.extra_regions * std::max(1.0, rounds / 12));
    return static_cast<int>(std::clamp<double>(
        count, least, std::floor(kMaxRegions / static_cast<double>(problem_.job.teams_per_day()))));
  }

  // A depot that would get only scraps is not worth the drive.
  std::vector<RegionOutline> AtFixedDepots(const LinkIds& links) const {
    std::vector<Site> depots = FixedDepots(problem_);
    std::map<Site, LinkIds> parts;
    for (const bool again : {true, false}) {
      const std::vector<NearestDepot> nearest = NearestDepots(problem_, depots, false);
      parts.clear();
      for (const LinkId link : Wanted(links)) {
        if (problem_.links[link].task_count == 0) continue;
        const TaskId task = problem_.links[link].first_task;
        const Site depot =
            nearest[problem_.services[VisitOf(task, !problem_.Allowed(VisitOf(task, false)))].from]
                .depot;
        parts[depot != kNone ? depot : problem_.tasks[task].home].push_back(link);
      }
      const size_t least = TasksIn(links).size() / parts.size() / 4;
      const size_t before = parts.size();
      depots.clear();
      for (const auto& [depot, part] : parts) {
        if (TasksIn(part).size() >= least) depots.push_back(depot);
      }
      if (!again || depots.size() == before) break;
    }
    std::vector<RegionOutline> outlines;
    outlines.reserve(parts.size());
    for (auto& [depot, part] : parts) outlines.push_back({std::move(part), depot});
    return outlines;
  }

  // A walk over the links in each zone that they have, cut into those that one round covers.
  absl::StatusOr<ShareRegions> AlongWalks(const LinkIds& links, int least, uint64_t seed) const {
    std::map<int32_t, std::vector<TaskId>> by_zone;
    for (const TaskId task : TasksIn(links))
      by_zone[problem_.robot_zones[problem_.LinkOf(task).a]].push_back(task);
    Random random(seed);
    std::vector<Walk> walks;
    for (const auto& [zone, tasks] : by_zone) {
      ASSIGN_OR_RETURN(
          Walk walk, WalkOver(problem_, problem_.LinkOf(tasks[0]).a, tasks, kDetour / 4, context_));
      const int count = RegionCount(tasks, walk.weight().real(), least);
      std::ranges::move(CutIntoRegions(problem_, std::move(walk), count,
                                       CareFor(cutting_).region_cuts, random, context_),
                        std::back_inserter(walks));
    }
    std::vector<RegionOutline> outlines(walks.size());
    absl::flat_hash_map<LinkId, const Walk*> walk_of;
    for (size_t i = 0; i < walks.size(); ++i) {
      for (const Visit visit : walks[i].Visits()) {
        const LinkId link = problem_.tasks[TaskOf(visit)].link;
        if (walk_of.try_emplace(link, &walks[i]).second) outlines[i].links.push_back(link);
      }
    }
    context_.ParallelFor(static_cast<int>(walks.size()), [&](int i) {
      if (outlines[i].links.empty() || context_.stopped()) return;
      outlines[i].depot =
          DepotNear(problem_, PatchOf(problem_, walks[i]).Medoid(CareFor(cutting_).medoid_searches),
                    outlines[i].links);
    });
    return Build(std::move(outlines), walk_of, least == 1, seed);
  }

  // `walk_of` has the walks that there are already, for each of their links.
  absl::StatusOr<ShareRegions> Build(std::vector<RegionOutline> given,
                                     const absl::flat_hash_map<LinkId, const Walk*>& walk_of,
                                     bool may_halve, uint64_t seed) const {
    absl::flat_hash_map<const Walk*, size_t> sizes;
    for (const auto& [link, walk] : walk_of) ++sizes[walk];
    Fitting fitting = {
        .range = spec_.range,
        .medoid_searches = kQuickMedoid,
        .anchors = problem_.has_detours() && problem_.job.depot_rule != DepotRule::kFixed};
    absl::StatusOr<std::vector<RegionOutline>> outlines =
        FitRegions(problem_, given, fitting, context_);
    if (!outlines.ok() && !problem_.job.HasUniformTeams()) {
      fitting.range = Energy::Unlimited();
      outlines = FitRegions(problem_, std::move(given), fitting, context_);
    }
    RETURN_IF_ERROR(outlines.status());
    std::vector<absl::StatusOr<ShareRegions>> parts(outlines->size());
    context_.ParallelFor(static_cast<int>(parts.size()), [&](int i) {
      if (context_.stopped()) return;
      // A walk still serves a region that has nine tenths in common with it.
      const LinkIds& links = (*outlines)[i].links;
      const Walk* walk = walk_of.empty() ? nullptr : walk_of.at(links[links.size() / 2]);
      if (walk != nullptr) {
        const size_t kept =
            std::ranges::count_if(links, [&](LinkId link) { return walk_of.at(link) == walk; });
        if (10 * kept < 9 * std::max(links.size(), sizes.at(walk))) walk = nullptr;
      }
      parts[i] = BuildOne((*outlines)[i], walk, may_halve, seed + i);
    });
    RETURN_IF_ERROR(context_.Check());
    ShareRegions whole;
    for (absl::StatusOr<ShareRegions>& part : parts) {
      RETURN_IF_ERROR(part.status());
      whole.Add(*std::move(part));
    }
    return whole;
  }

  absl::StatusOr<ShareRegions> BuildOne(const RegionOutline& outline, const Walk* walk,
                                        bool may_halve, uint64_t seed) const {
    const int team = TeamFor(outline);
    const std::vector<TaskId> tasks = TasksIn(outline.links);
    Walk own;
    if (walk == nullptr) {
      ASSIGN_OR_RETURN(own, WalkOver(problem_, outline.depot, tasks, kDetour, context_));
    }
    CutWalk cut = RegionOfWalk(space_, team, outline.depot, walk != nullptr ? *walk : own, tasks,
                               cutting_, context_);
    const int robots = problem_.job.teams[team].robot_count;
    const bool twice = std::ssize(cut.valid.tours) > robots;
    const bool one_round = !cut.rough.empty() && std::ssize(cut.rough) <= robots;
    ShareRegions regions = {{{team, std::move(cut.valid)}}, {}};
    // Twice the tours from one depot crowd its streets. Two depots may need less.
    if (may_halve && twice && !problem_.job.payload.limited() &&
        !(one_round && cutting_.searched)) {
      absl::StatusOr<ShareRegions> halves = AlongWalks(outline.links, 2, seed);
      if (halves.ok() && TimeOf(halves->valid) < TimeOf(regions.valid))
        regions = *std::move(halves);
    }
    if (one_round || (regions.rough.empty() && !cut.rough.empty()))
      regions.rough = {{team, {outline.depot, std::move(cut.rough)}}};
    if (regions.rough.empty()) regions.rough = regions.valid;
    return regions;
  }

  // With the drives between them, taken as straight.
  Seconds TimeOf(const ShareRegions::List& regions) const {
    Seconds time{0};
    Site at = regions[0].second.depot;
    for (const auto& [team, region] : regions) {
      const TeamSpec& spec = problem_.job.teams[team];
      time +=
          Rhythm(problem_, team).Stay(WorkloadsOf(spec, region)) +
          spec.DriveTime(StraightDrive(problem_, std::exchange(at, region.depot), region.depot));
    }
    return time;
  }

  // Its own if that can, or else the one with the longest range, on the nearest day.
  int TeamFor(const RegionOutline& outline) const {
    const auto rank = [&](int team) {
      const TeamSpec& spec = problem_.job.teams[team];
      const bool can = problem_.CanStop(team, outline.depot) && spec.range >= outline.energy;
      return std::tuple(can, team == team_, -std::abs(spec.day - spec_.day), spec.range);
    };
    int best = team_;
    for (int team = 0; !std::get<0>(rank(team_)) && team < problem_.team_count(); ++team) {
      if (rank(team) > rank(best)) best = team;
    }
    return best;
  }

  const SearchSpace& space_;
  const Problem& problem_;
  const int team_;
  const TeamSpec& spec_;
  const std::vector<bool>& wanted_;
  const Works& works_;
  const Cutting& cutting_;
  const Context& context_;
};

}  // namespace

absl::StatusOr<DraftRegion> BuildRegion(const SearchSpace& space, int team, Site depot,
                                        std::span<const TaskId> tasks, const Context& context) {
  ASSIGN_OR_RETURN(const Walk walk, WalkOver(space.problem(), depot, tasks, kDetour, context));
  std::vector<TaskId> sorted(tasks.begin(), tasks.end());
  std::ranges::sort(sorted);
  return RegionOfWalk(space, team, depot, walk, sorted, {}, context).valid;
}

void ShareRegions::Add(ShareRegions other) {
  std::ranges::move(other.valid, std::back_inserter(valid));
  std::ranges::move(other.rough, std::back_inserter(rough));
}

absl::StatusOr<ShareRegions> RegionsOf(const SearchSpace& space, const Share& share,
                                       const std::vector<bool>& wanted, const Works& works,
                                       const Cutting& cutting, int count, uint64_t seed,
                                       const Context& context) {
  return RegionCutter(space, share.team, wanted, works, cutting, context)
      .Run(share.links, count, seed);
}

}  // namespace linecover
