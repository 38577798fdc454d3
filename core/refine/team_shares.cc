#include "core/refine/team_shares.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/base/status_macros.h"
#include "core/partition/balanced.h"
#include "core/partition/works.h"
#include "core/refine/reroute.h"
#include "core/refine/tuning.h"
#include "core/refine/walk_cuts.h"
#include "core/timeline/outlook.h"
#include "core/tours/circuit.h"
#include "core/transport/assemble.h"
#include "core/transport/stop_order.h"

namespace linecover {
namespace {

class Sharer {
 public:
  Sharer(const Problem& problem, const Shape& shape, const Context& context)
      : problem_(problem),
        shape_(shape),
        context_(context),
        random_(shape.seed),
        works_(PostmanWorks(problem)) {
    double cover = 1;
    double energy = 0;
    for (const TaskId task : problem.tasks.ids()) {
      cover += problem.tasks[task].work.real();
      energy += problem.LeastEnergy(task).real();
    }
    for (const Weight work : works_) work_ += work.real();
    energy_per_work_ = std::max(0.0, energy + work_ - cover) / work_;
    for (int team = 0; team < problem.team_count(); ++team) {
      if (!problem.job.Helps(team)) continue;
      teams_.push_back(team);
      rates_.push_back(RateOf(team));
    }
  }

  absl::StatusOr<Starts> Run() && {
    const std::vector<LinkIds> areas = PartsOfSizes(problem_, WorkingLinks(problem_), rates_,
                                                    WithCommutes(), random_.Next(), context_);
    const uint64_t seed = random_.Next();
    std::vector<absl::StatusOr<Area>> planned(teams_.size());
    context_.ParallelFor(static_cast<int>(teams_.size()),
                         [&](int i) { planned[i] = PlanArea(teams_[i], areas[i], 1, seed + i); });
    Area whole;
    for (absl::StatusOr<Area>& area : planned) {
      RETURN_IF_ERROR(area.status());
      whole.Add(*std::move(area));
    }
    if (whole.valid.size() > kMaxRegions) return TooManyRegions();
    Starts starts;
    context_.ParallelFor(2, [&](int job) {
      if (job == 0) starts.valid = Assemble(std::move(whole.valid));
      if (job == 1) starts.stretched = Assemble(std::move(whole.stretched));
    });
    RETURN_IF_ERROR(context_.Check());
    return starts;
  }

 private:
  using TeamRegion = std::pair<int, DraftRegion>;
  struct Area {
    void Add(Area other) {
      std::ranges::move(other.valid, std::back_inserter(valid));
      std::ranges::move(other.stretched, std::back_inserter(stretched));
    }

    std::vector<TeamRegion> valid;
    std::vector<TeamRegion> stretched;
  };

  Mission Assemble(std::vector<TeamRegion>&& regions) const {
    Mission mission(problem_.team_count());
    for (auto& [team, region] : regions) AddRegion(std::move(region), mission[team].regions);
    const auto straight = [&](Site from, Site to) { return StraightDrive(problem_, from, to); };
    for (const int team : teams_) {
      ShortenOrder(problem_, team, mission[team].regions);
      const NodeMap& nodes = problem_.transport_nodes;
      ConnectRegions(
          problem_, team,
          [&](Node from, Node to) { return straight(nodes.SiteOf(from), nodes.SiteOf(to)); },
          mission[team]);
    }
    // Villages take longer than their walks show, so some of their regions go to other teams.
    const double rate = std::accumulate(rates_.begin(), rates_.end(), 0.0);
    const double softness =
        tuning::kShareSoftness * work_ / rate / problem_.job.teams[0].RobotTime(Weight(1)).count();
    if (teams_.size() > 1) Reroute(problem_, straight, softness, mission, context_);
    ConnectRegions(problem_, mission, context_);
    for (int team = 0; team < problem_.team_count(); ++team)
      ReassignRobots(problem_, team, mission[team]);
    return mission;
  }

  // The work that a team does in a second, with the pauses and a drive after each round.
  double RateOf(int team) const {
    const TeamSpec& spec = problem_.job.teams[team];
    const double tour = std::clamp(spec.range.real() / energy_per_work_, 1.0, std::max(1.0, work_));
    const Workload full = {Weight(std::llround(tour)),
                           Energy(std::llround(tour * energy_per_work_)), 1};
    const Distance hop(std::llround(std::sqrt(tuning::kBlockMm * spec.robot_count * tour)));
    return spec.robot_count * tour /
           (Rhythm(problem_, team).Stay({&full, 1}) + spec.DriveTime(hop)).count();
  }

  // A team that works far out has less time for it, so that work counts for more.
  Works WithCommutes() const {
    if (teams_.size() == 1) return works_;
    const int team = teams_[0];
    const TeamSites& ends = problem_.team_sites[team];
    const auto workspace = problem_.workspaces.Borrow();
    workspace->out.From(problem_.transport, ends.start);
    const double legs = ends.finish == kNone ? 1 : 2;
    // However many robots a team has, one of them has to cross its area.
    const double across = std::sqrt(tuning::kBlockMm * work_ / static_cast<double>(teams_.size()));
    const double time_s = work_ / std::accumulate(rates_.begin(), rates_.end(), 0.0) +
                          problem_.job.teams[team].RobotTime(Weight(std::llround(across))).count();
    std::vector<double> drives_s(problem_.links.size());
    Works works = works_;
    for (const LinkId id : problem_.links.ids()) {
      if (problem_.links[id].task_count == 0) continue;
      const Site home = problem_.tasks[problem_.links[id].first_task].home;
      const Cost out = workspace->out(problem_.transport_nodes.Stop(home));
      if (!out.finite()) continue;
      drives_s[id] = legs * problem_.job.teams[team].DriveTime(out.level_length()).count();
    }
    double mean_s = 0;
    for (const LinkId id : problem_.links.ids()) mean_s += drives_s[id] * works[id].real() / work_;
    const double end_s =
        std::max(time_s + mean_s, std::ranges::max(drives_s) + tuning::kLeastStayFarOut * time_s);
    for (const LinkId id : problem_.links.ids())
      works[id] = Weight(std::llround(works[id].real() * end_s / (end_s - drives_s[id] + 1e-9)));
    return works;
  }

  // A walk over the area in each zone that it has, cut into those that one round of tours covers.
  absl::StatusOr<std::vector<Walk>> WalksOver(const TeamSpec& spec, const LinkIds& area, int least,
                                              uint64_t seed) const {
    std::map<int32_t, std::vector<TaskId>> by_zone;
    for (const TaskId task : TasksOf(problem_, area))
      by_zone[problem_.robot_zones[problem_.LinkOf(task).a]].push_back(task);
    Random random(seed);
    std::vector<Walk> walks;
    for (const auto& [zone, tasks] : by_zone) {
      const double detour =
          std::ssize(tasks) == problem_.task_count() ? 1000 : tuning::kShareDetour;
      ASSIGN_OR_RETURN(Walk walk,
                       BuildWalk(problem_, problem_.LinkOf(tasks[0]).a, tasks, detour, context_));
      const double rounds =
          std::ceil(tuning::kRoundSlack * energy_per_work_ * walk.weight().real() /
                    std::max(1.0, spec.robot_count * spec.range.real()));
      const int count = static_cast<int>(
          std::clamp<double>(rounds + shape_.extra_rounds.value_or(0), least,
                             std::floor(kMaxRegions / static_cast<double>(teams_.size()))));
      std::ranges::move(CutIntoRegions(problem_, std::move(walk), count, random, context_),
                        std::back_inserter(walks));
    }
    return walks;
  }

  absl::StatusOr<Area> PlanArea(int team, const LinkIds& area, int least, uint64_t seed) const {
    const TeamSpec& spec = problem_.job.teams[team];
    ASSIGN_OR_RETURN(const std::vector<Walk> walks, WalksOver(spec, area, least, seed));
    std::vector<RegionOutline> outlines(walks.size());
    absl::flat_hash_map<LinkId, size_t> walk_of;
    for (size_t i = 0; i < walks.size(); ++i) {
      for (const Visit visit : walks[i].Visits()) {
        const LinkId link = problem_.tasks[TaskOf(visit)].link;
        if (walk_of.try_emplace(link, i).second) outlines[i].links.push_back(link);
      }
    }
    std::vector<size_t> sizes;
    sizes.reserve(outlines.size());
    for (const RegionOutline& outline : outlines) sizes.push_back(outline.links.size());
    const Fitting fitting = {
        .range = spec.range, .medoid_searches = kQuickMedoid, .anchors = problem_.has_detours()};
    context_.ParallelFor(static_cast<int>(walks.size()), [&](int i) {
      if (outlines[i].links.empty() || context_.stopped()) return;
      outlines[i].depot = DepotNear(
          problem_, PatchOf(problem_, walks[i]).Medoid(tuning::kMedoidSearches), outlines[i].links);
    });
    ASSIGN_OR_RETURN(outlines, FitRegions(problem_, std::move(outlines), fitting, context_));

    std::vector<absl::StatusOr<Area>> parts(outlines.size());
    context_.ParallelFor(static_cast<int>(outlines.size()), [&](int i) {
      if (context_.stopped()) return;
      const RegionOutline& outline = outlines[i];
      // A walk still serves a region that has lost or gained only a few tasks.
      const size_t index = walk_of.at(outline.links[outline.links.size() / 2]);
      const auto kept = std::ranges::count_if(
          outline.links, [&](LinkId link) { return walk_of.at(link) == index; });
      const bool serves =
          static_cast<double>(kept) >=
          tuning::kWalkKept * static_cast<double>(std::max(outline.links.size(), sizes[index]));
      parts[i] = PlanRegion(TeamFor(outline, team), outline, serves ? &walks[index] : nullptr,
                            least == 1, seed + i);
    });
    RETURN_IF_ERROR(context_.Check());
    Area whole;
    for (absl::StatusOr<Area>& part : parts) {
      RETURN_IF_ERROR(part.status());
      whole.Add(*std::move(part));
    }
    return whole;
  }

  absl::StatusOr<Area> PlanRegion(int team, const RegionOutline& outline, const Walk* walk,
                                  bool may_halve, uint64_t seed) const {
    const std::vector<TaskId> tasks = TasksOf(problem_, outline.links);
    Walk own;
    if (walk == nullptr) {
      ASSIGN_OR_RETURN(own, BuildWalk(problem_, outline.depot, tasks, tuning::kDetour, context_));
    }
    CutRegion cut =
        RegionOfWalk(problem_, team, outline.depot, walk != nullptr ? *walk : own, tasks, context_);
    const bool twice = std::ssize(cut.valid.tours) > problem_.job.teams[team].robot_count;
    Area area = {{{team, std::move(cut.valid)}}, {}};
    // Twice the tours from one depot crowd its streets. Two depots may need less.
    if (may_halve && twice && !problem_.job.payload.limited() &&
        (cut.stretched.empty() || !shape_.hurried)) {
      absl::StatusOr<Area> halves = PlanArea(team, outline.links, 2, seed);
      if (halves.ok() && TimeOf(halves->valid) < TimeOf(area.valid)) area = *std::move(halves);
    }
    if (!cut.stretched.empty())
      area.stretched = {{team, {outline.depot, std::move(cut.stretched)}}};
    if (area.stretched.empty()) area.stretched = area.valid;
    return area;
  }

  // With the drives between them, taken as straight.
  Seconds TimeOf(const std::vector<TeamRegion>& regions) const {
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

  int TeamFor(const RegionOutline& outline, int preferred) const {
    const std::vector<TeamSpec>& specs = problem_.job.teams;
    if (specs[preferred].range >= outline.energy) return preferred;
    return std::ranges::max(teams_, {}, [&](int team) { return specs[team].range; });
  }

  const Problem& problem_;
  const Shape& shape_;
  const Context& context_;
  Random random_;
  Works works_;
  double work_ = 1;
  double energy_per_work_ = 1;
  std::vector<int> teams_;
  std::vector<double> rates_;
};

}  // namespace

bool CanShareOut(const Problem& problem) {
  const Job& job = problem.job;
  if (job.depot_rule == DepotRule::kFixed || !job.goal.rewards_balance() ||
      job.options.region_count || problem.tasks.empty())
    return false;
  const TeamSites* first = nullptr;
  for (int team = 0; team < problem.team_count(); ++team) {
    if (job.teams[team].robot_count == 0) continue;
    const TeamSites& ends = problem.team_sites[team];
    if (first == nullptr) first = &ends;
    if (ends.base != first->base || ends.finish != first->finish || ends.zones != first->zones)
      return false;
  }
  return true;
}

absl::StatusOr<Starts> ShareOut(const Problem& problem, const Shape& shape,
                                const Context& context) {
  return Sharer(problem, shape, context).Run();
}

}  // namespace linecover
