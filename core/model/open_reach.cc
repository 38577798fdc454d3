#include "core/model/open_reach.h"

#include <algorithm>

#include "core/model/commute.h"
#include "core/model/reach.h"
#include "core/model/sight.h"

namespace linecover {
namespace {

// For one team.
class OpenHomeFinder {
 public:
  OpenHomeFinder(Problem& problem, int team)
      : problem_(problem), commute_(problem, team), workspace_(problem.workspaces.Borrow()) {
    std::vector<Site> stops;
    for (const Site site : problem.vertices.ids()) {
      if (problem.IsDepot(site) && problem.Passes(commute_.sites(), site)) stops.push_back(site);
    }
    if (stops.empty()) return;
    drops_ = NearestDepots(problem, stops, false);
    collects_ = NearestDepots(problem, stops, true);
  }

  // Returns whether it found one. It may change `reason` if not.
  bool Find(TaskId id, std::optional<SkipReason>& reason) {
    const TeamSpec& spec = commute_.spec();
    for (const Visit visit : {VisitOf(id, false), VisitOf(id, true)}) {
      if (drops_.empty() || !problem_.Allowed(visit)) continue;
      const Service& service = problem_.services[visit];
      const Site drop = drops_[service.from].depot;
      const Site collect = collects_[service.to].depot;
      if (drop == kNone || collect == kNone ||
          problem_.transport_zones[drop] != problem_.transport_zones[collect] ||
          drops_[service.from].weight + collects_[service.to].weight >
              problem_.WeightLimit(spec.range)) {
        continue;
      }
      const Cost cost = Way(problem_.robots, problem_.Leave(drop), service.from) + service.cost +
                        Way(problem_.robots, service.to, problem_.Arrive(collect));
      if (cost.energy > spec.range ||
          !StaysInSight(problem_, {problem_.Leave(drop), {}, {}}, collect, {&visit, 1}))
        continue;
      const NodeMap& nodes = problem_.transport_nodes;
      const Seconds tour = spec.RobotTime(cost.weight);
      const Seconds drive = spec.DriveTime(
          Way(problem_.transport, nodes.Stop(drop), nodes.Stop(collect)).level_length());
      if (drive > tour + spec.max_wait) continue;
      if (problem_.job.has_shift() &&
          commute_.Out(drop) + spec.setup +
                  std::max(tour, drop == collect ? Seconds(0) : drive + spec.setup) +
                  commute_.Back(collect) >
              problem_.job.shift) {
        reason = SkipReason::kBeyondShift;
        continue;
      }
      Task& task = problem_.tasks[id];
      task.home = drop;
      task.collect = collect;
      task.energy = cost.energy;
      return true;
    }
    return false;
  }

 private:
  Cost Way(const Ways& ways, Node from, Node to) const {
    workspace_->hop.From(ways, from);
    return workspace_->hop(to);
  }

  Problem& problem_;
  Commute commute_;
  const Pool<Workspace>::Lease workspace_;
  std::vector<NearestDepot> drops_;
  std::vector<NearestDepot> collects_;
};

}  // namespace

void FindOpenHomes(Problem& problem, std::vector<std::optional<SkipReason>>& reasons,
                   const Context& context) {
  for (const int team : DistinctTeams(problem)) {
    if (std::ranges::none_of(reasons, [](const auto& reason) { return reason.has_value(); }))
      return;
    OpenHomeFinder finder(problem, team);
    for (const TaskId task : problem.tasks.ids()) {
      if (reasons[task] && !context.stopped() && finder.Find(task, reasons[task]))
        reasons[task].reset();
    }
  }
}

}  // namespace linecover
