#include "core/model/shift_reach.h"

#include <algorithm>
#include <utility>

#include "core/model/commute.h"
#include "core/model/reach.h"

namespace linecover {
namespace {

// Tries homes for the links that have none yet, for one team.
class ShiftFitter {
 public:
  ShiftFitter(Problem& problem, int team, std::vector<LinkId>& unfit, const Context& context)
      : problem_(problem),
        commute_(problem, team),
        unfit_(unfit),
        context_(context),
        workspace_(problem.workspaces.Borrow()) {}

  void Run() {
    Try([&](const Link& link) { return problem_.tasks[link.first_task].home; });
    Try([&](const Link&) { return commute_.sites().base; });
    Try([](const Link& link) { return link.a; });
    Try([](const Link& link) { return link.b; });
    for (const bool back : {false, true}) {
      if (unfit_.empty() || problem_.robots.straight()) break;
      const Dijkstra search = QuickestDepots(back);
      for (const bool backward : {false, true}) {
        Try([&](const Link& link) {
          const Service& service = problem_.services[VisitOf(link.first_task, backward)];
          const Node node = back ? service.to : service.from;
          return search.settled(node) ? problem_.robot_nodes.SiteOf(search.source(node)) : Site();
        });
      }
    }
    if (unfit_.size() * problem_.vertices.size() <= kMostPairs)
      return Try([&](const Link& link) { return QuickestDepot(link); });
    if (problem_.job.depots.size() > kMostListedDepots) return;
    for (const VertexIndex depot : problem_.job.depots)
      Try([&](const Link&) { return problem_.sites[depot]; });
  }

 private:
  // The best depot for the way out need not be that for the way back, nor within range. So for what
  // is left every depot is tried, up to so many pairs of a link and a site; beyond, the listed
  // ones.
  static constexpr size_t kMostPairs = 1'000'000;
  static constexpr size_t kMostListedDepots = 200;

  Seconds Driving(Site depot) {
    if (depot == commute_.sites().base && problem_.IsDepot(depot)) return Seconds(0);
    return commute_.Out(depot) + commute_.Back(depot);
  }

  // Each depot starts late by half of its driving.
  Dijkstra QuickestDepots(bool back) {
    Dijkstra search;
    search.Start(problem_.robots.graph(back));
    for (const Site site : problem_.vertices.ids()) {
      const Seconds driving = Driving(site);
      if (driving > problem_.job.shift) continue;
      const Weight lead(FromMetres(driving.count() / 2 * commute_.spec().travel_speed_mps));
      search.AddSource(back ? problem_.Arrive(site) : problem_.Leave(site), Cost::Level(lead));
    }
    search.Finish();
    return search;
  }

  // Of all depots. None if there is none within range.
  Site QuickestDepot(const Link& link) {
    const TeamSpec& spec = commute_.spec();
    std::vector<Seconds> longest(problem_.vertices.size(), Seconds(0));
    for (const TaskId task : link.tasks()) {
      std::vector<Seconds> quickest(longest.size(), kNever);
      for (const Visit visit : {VisitOf(task, false), VisitOf(task, true)}) {
        if (!problem_.Allowed(visit) || context_.stopped()) continue;
        const Service& service = problem_.services[visit];
        workspace_->back.To(problem_.robots, service.from);
        workspace_->out.From(problem_.robots, service.to);
        for (const Site site : problem_.vertices.ids()) {
          if (Driving(site) > problem_.job.shift) continue;
          const Cost tour = workspace_->back(problem_.Leave(site)) + service.cost +
                            workspace_->out(problem_.Arrive(site));
          Seconds& time = quickest[site.value()];
          if (tour.finite() && tour.energy <= spec.range)
            time = std::min(time, Driving(site) + spec.RobotTime(tour.weight));
        }
      }
      for (size_t i = 0; i < longest.size(); ++i) longest[i] = std::max(longest[i], quickest[i]);
    }
    const auto best = std::ranges::min_element(longest);
    return *best < kNever ? Site(best - longest.begin()) : Site();
  }

  template <typename DepotOf>
  void Try(DepotOf depot_of) {
    std::vector<std::pair<Site, LinkId>> guesses;
    for (const LinkId link : std::exchange(unfit_, {}))
      guesses.emplace_back(depot_of(problem_.links[link]), link);
    std::ranges::sort(guesses);
    std::optional<DepotReach> reach;
    Site last;
    for (const auto& [depot, link] : guesses) {
      const Seconds left = depot == kNone || context_.stopped()
                               ? -kNever
                               : problem_.job.shift - commute_.spec().setup - Driving(depot);
      if (left >= Seconds(0) && std::exchange(last, depot) != depot)
        reach.emplace(problem_, depot, *workspace_);
      if (left < Seconds(0) || !reach || !Adopt(link, depot, *reach, left)) unfit_.push_back(link);
    }
  }

  bool Adopt(LinkId link, Site depot, DepotReach& reach, Seconds left) {
    const TeamSpec& spec = commute_.spec();
    Energy energy;
    for (const TaskId task : problem_.links[link].tasks()) {
      const std::optional<LoneTour> tour = reach.Quickest(task, spec.range);
      if (!tour || spec.RobotTime(tour->cost.weight) > left) return false;
      // A day that needs a break must have room for it, and for a drive that it holds up.
      const Seconds spare = left - spec.RobotTime(tour->cost.weight);
      const Break& pause = spec.daily_break;
      const Seconds drive = Driving(depot);
      const Seconds held = drive.count() > pause.latest_s - pause.earliest_s ? drive : Seconds(0);
      if ((problem_.job.shift - spare).count() > pause.latest_s &&
          spare < Seconds(pause.length_s) + held)
        return false;
      energy = std::max(energy, tour->cost.energy);
    }
    for (const TaskId task : problem_.links[link].tasks()) {
      problem_.tasks[task].home = depot;
      problem_.tasks[task].energy = energy;
    }
    return true;
  }

  Problem& problem_;
  Commute commute_;
  std::vector<LinkId>& unfit_;
  const Context& context_;
  const Pool<Workspace>::Lease workspace_;
};

}  // namespace

void FitHomesToShift(Problem& problem, std::vector<std::optional<SkipReason>>& reasons,
                     const Context& context) {
  std::vector<LinkId> unfit;
  for (const LinkId id : problem.links.ids()) {
    const Link& link = problem.links[id];
    if (link.task_count > 0 && problem.tasks[link.first_task].home != kNone) unfit.push_back(id);
  }
  for (const int team : DistinctTeams(problem)) {
    if (!unfit.empty()) ShiftFitter(problem, team, unfit, context).Run();
  }
  for (const LinkId id : unfit) {
    for (const TaskId task : problem.links[id].tasks()) {
      reasons[task] = SkipReason::kBeyondShift;
      problem.tasks[task].home = {};
    }
  }
}

}  // namespace linecover
