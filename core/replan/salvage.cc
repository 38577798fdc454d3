#include "core/replan/salvage.h"

#include <algorithm>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "core/model/reach.h"
#include "core/replan/open_salvage.h"
#include "core/timeline/schedule.h"
#include "core/tours/resume.h"
#include "core/tours/split.h"
#include "core/transport/assemble.h"

namespace linecover {
namespace {

class Salvager {
 public:
  explicit Salvager(const Problem& problem)
      : problem_(problem),
        finder_(problem),
        taken_(problem.tasks.size()),
        mission_(problem.team_count()) {}

  // Returns the robots that are stranded.
  std::vector<std::pair<int, int>> ResumeAll(const Plan& rest) {
    for (int team = 0; team < problem_.job.teams_per_day(); ++team) {
      const std::vector<int>& regions = rest.teams[team].regions;
      Resume(team, regions.empty() ? nullptr : &rest.regions[regions[0]]);
    }
    return stranded_;
  }

  Mission Run(const Plan& rest, const Context& context) && {
    ResumeAll(rest);
    for (int team = 0; team < std::ssize(rest.teams) && !context.stopped(); ++team) {
      for (const int region : rest.teams[team].regions) Keep(team, rest.regions[region]);
    }
    ConnectRegions(problem_, mission_, context);
    return std::move(mission_);
  }

 private:
  std::vector<Visit> VisitsOf(const Tour& tour) const { return finder_.VisitsOf(tour, taken_); }

  // Adds a tour in place of `old`, and thaws the region unless the two are alike.
  void Add(DraftTour tour, const Tour* old, DraftRegion& region) {
    Energy energy;
    for (size_t i = 0; old != nullptr && i < old->steps.size(); ++i) {
      energy += ExpenseOf(problem_.job, old->steps[i]).energy;
    }
    region.frozen = region.frozen && old != nullptr && energy == tour.cost.energy;
    for (const Visit visit : tour.visits) taken_[TaskOf(visit)] = true;
    region.tours.push_back(std::move(tour));
  }

  // Brings back each robot that is out, by as much of its old tour as its charge allows.
  void Resume(int team, const Region* old) {
    const TeamSites& sites = problem_.team_sites[team];
    const std::vector<RobotAtStart>& robots = problem_.job.starts[team].robots;
    DraftRegion region = {.depot = sites.base, .frozen = true};
    for (int robot = 0; robot < std::ssize(robots); ++robot) {
      if (!robots[robot].out()) continue;
      const Tour* begun = nullptr;
      for (size_t i = 0; old != nullptr && i < old->tours.size(); ++i) {
        if (old->tours[i].resumed && old->tours[i].robot == robots[robot].number)
          begun = &old->tours[i];
      }
      std::optional<DraftTour> tour =
          ResumeTour(problem_, sites.resumes[robot], sites.base, robot,
                     begun != nullptr ? VisitsOf(*begun) : std::vector<Visit>());
      if (tour &&
          (problem_.job.MayStop(problem_.VertexAt(sites.base)) || tour->cost.weight == Weight())) {
        Add(*std::move(tour), begun, region);
      } else {
        stranded_.emplace_back(team, robots[robot].number);
      }
    }
    if (region.pinned()) mission_[team].regions.push_back(std::move(region));
  }

  std::vector<Visit> WithinRange(std::vector<Visit> visits, Site depot, Energy range) const {
    const auto workspace = problem_.workspaces.Borrow();
    DepotReach reach(problem_, depot, *workspace);
    std::erase_if(visits, [&](Visit visit) { return !reach.Alone(TaskOf(visit), range); });
    return visits;
  }

  void Keep(int team, const Region& old) {
    const TeamSpec& spec = problem_.job.teams[team];
    const TeamAtStart& state = problem_.job.starts[team];
    DraftRegion region = {.depot = problem_.SiteAt(old.depot), .frozen = true};
    if (region.depot == kNone || !problem_.CanStop(team, region.depot)) return;
    for (const Tour& tour : old.tours) {
      const int robot = state.Find(tour.robot);
      if (robot == kNone || (tour.resumed && state.robots[robot].out())) continue;
      const Circuit circuit =
          MeasureCircuit(problem_, region.depot,
                         WithinRange(VisitsOf(tour), region.depot, spec.range), spec.range);
      if (circuit.size() == 0) {
        region.frozen = false;
        continue;
      }
      std::vector<DraftTour> parts;
      circuit.AddTours(0, circuit.size(), parts);
      if (!problem_.job.keeps_routes() &&
          (parts.size() > 1 ||
           !IsWithin(StartOf(problem_, team, region.depot, parts[0]), parts[0]))) {
        parts = UlusoySplit(circuit, {.range = spec.range, .payload = problem_.job.payload});
      }
      for (DraftTour& part : parts) {
        part.robot = robot;
        Add(std::move(part), &tour, region);
      }
    }
    if (!region.tours.empty()) AddRegion(problem_, std::move(region), mission_[team].regions);
  }

  const Problem& problem_;
  const VisitFinder finder_;
  std::vector<bool> taken_;
  Mission mission_;
  std::vector<std::pair<int, int>> stranded_;
};

}  // namespace

VisitFinder::VisitFinder(const Problem& problem)
    : problem_(problem), visits_(2 * problem.job.network->edge_count()) {
  for (const Visit visit : problem.services.ids()) {
    if (!problem.Allowed(visit)) continue;
    const Leg& leg = problem.LinkOf(TaskOf(visit)).legs[0];
    visits_[2 * leg.edge.value() + (leg.backward != IsBackward(visit) ? 1 : 0)] = visit;
  }
}

std::vector<Visit> VisitFinder::VisitsOf(const Tour& tour, const std::vector<bool>& taken) const {
  absl::flat_hash_set<TaskId> own;
  std::vector<Visit> visits;
  for (const Step& step : tour.steps) {
    if (step.action != Action::kCover) continue;
    const Visit any = visits_[2 * step.edge + (step.backward ? 1 : 0)];
    if (any == kNone) continue;
    const Link& link = problem_.LinkOf(TaskOf(any));
    const Kerb kerb = link.legs[0].backward ? Opposite(step.kerb) : step.kerb;
    for (const TaskId task : link.tasks()) {
      const Visit visit = VisitOf(task, IsBackward(any));
      if (taken[task] || !problem_.Allowed(visit) ||
          (kerb != Kerb::kNone && problem_.tasks[task].kerb != kerb) || !own.insert(task).second)
        continue;
      visits.push_back(visit);
      break;
    }
  }
  return visits;
}

std::vector<VertexId> SalvageVertices(const Plan& rest) {
  std::vector<VertexId> vertices;
  for (const Region& region : rest.regions) {
    vertices.push_back(region.depot);
    for (const Tour& tour : region.tours) {
      if (!tour.steps.empty()) vertices.push_back(tour.steps.front().from);
      for (size_t i = 1; i < tour.steps.size(); ++i) {
        const Step& before = tour.steps[i - 1];
        const bool jumps = before.to != tour.steps[i].from;
        if (jumps || before.action != tour.steps[i].action || before.edge == tour.steps[i].edge)
          vertices.push_back(before.to);
        if (jumps) vertices.push_back(tour.steps[i].from);
      }
    }
  }
  return vertices;
}

std::vector<std::pair<int, int>> FindStranded(const Problem& problem, const Plan& rest) {
  return problem.job.drop_and_collect ? FindOutOfReach(problem) : Salvager(problem).ResumeAll(rest);
}

Mission Salvage(const SearchSpace& space, const Plan& rest, const Context& context) {
  if (space.problem().job.drop_and_collect) return SalvageOpen(space, rest);
  return Salvager(space.problem()).Run(rest, context);
}

}  // namespace linecover
