#include "core/refine/shares.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/partition/balanced.h"
#include "core/partition/bisect.h"
#include "core/timeline/battery.h"
#include "core/transport/stop_order.h"

namespace linecover {
namespace {

// A region's area for each unit of its tours, which tells how far the next one is.
constexpr double kBlockMm = 60'000;

// How much work a team does in a given time at its stops and between them.
class Capacity {
 public:
  Capacity(const Problem& problem, const TeamSpec& team, double energy_per_work)
      : robots_(team.robot_count),
        per_work_s_(team.RobotTime(Weight(1)).count()),
        setup_s_(team.setup.count()),
        charging_s_(energy_per_work * ChargingPerEnergy(team).count()),
        tour_(std::clamp(team.range.real() / energy_per_work, 1.0,
                         std::max(1.0, std::min(1e13, problem.job.shift.count() / per_work_s_)))) {
    const Distance hop(std::llround(std::sqrt(kBlockMm * robots_ * tour_)));
    gap_s_ = std::max(team.recharge, team.setup + team.DriveTime(hop)).count();
  }

  // Between two rounds of tours.
  double gap_s() const { return gap_s_; }

  double In(double time_s) const {
    time_s -= setup_s_;
    if (time_s <= 0) return 0;
    const double cycle_s = tour_ * per_work_s_ + gap_s_;
    const double rounds = std::floor(time_s / cycle_s);
    const double paused =
        rounds * tour_ + std::min(tour_, (time_s - rounds * cycle_s) / per_work_s_);
    return robots_ * std::min(paused, (time_s + tour_ * charging_s_) / (per_work_s_ + charging_s_));
  }

 private:
  double robots_;
  double per_work_s_;
  double setup_s_;
  double charging_s_;  // For a unit of work.
  double tour_;        // The work that one holds.
  double gap_s_ = 0;
};

std::vector<Capacity> CapacitiesOf(const Problem& problem) {
  double work = 1;
  double energy = 1;
  for (const TaskId task : problem.tasks.ids()) {
    const double travel = (kTypicalTourPerCover - 1) * problem.LinkOf(task).length.real();
    work += problem.tasks[task].work.real() + travel;
    energy += problem.LeastEnergy(task).real() + travel;
  }
  std::vector<Capacity> capacities;
  for (const TeamSpec& team : problem.job.teams)
    capacities.emplace_back(problem, team, energy / work);
  return capacities;
}

// From its start to its finish, but for the drives from and to its base.
double BusySeconds(const Problem& problem, int team, const DraftItinerary& itinerary) {
  const Distance out = itinerary.regions.empty() ? Distance() : itinerary.regions[0].drive;
  return (UnheldTimes(problem, team, itinerary).finish -
          problem.job.teams[team].DriveTime(out + itinerary.drive_home))
      .count();
}

class Sharer {
 public:
  Sharer(const SearchSpace& space, const Mission& mission, Works works, const Sharing& sharing,
         const Context& context)
      : problem_(space.problem()),
        job_(problem_.job),
        mission_(mission),
        works_(std::move(works)),
        sharing_(sharing),
        context_(context),
        capacities_(CapacitiesOf(problem_)),
        random_(sharing.seed) {
    for (const Weight work : works_) work_ += work.real();
  }

  std::vector<Share> Run() && {
    FindTeams();
    if (shares_.size() > 1) {
      WeighCommutes(Fill());
      Fill();
    }
    // Too little work to show beside the times goes to the first.
    if (std::ranges::max(shares_, {}, &Share::size).size == 0) shares_[0].size = 1;
    std::erase_if(shares_, [](const Share& share) { return share.size == 0; });
    FindYards();
    DivideAmongYards(shares_, WorkingLinks(problem_));
    return std::move(shares_);
  }

 private:
  void FindTeams() {
    const int per_day = job_.teams_per_day();
    std::vector<int> teams;
    for (int team = 0; team < per_day; ++team) {
      if (job_.Helps(team)) teams.push_back(team);
    }
    // The fewest teams drive the least.
    const size_t most = job_.spreads_work() ? job_.options.region_count.value_or(per_day) : 1;
    if (most < teams.size()) {
      std::ranges::stable_sort(teams, std::greater(), [&](int team) {
        const TeamSpec& spec = job_.teams[team];
        return std::pair(job_.spreads_work() ? spec.robot_count * spec.travel_speed_mps : 0,
                         spec.range);
      });
      teams.resize(most);
    }
    for (int day = 0; day < job_.day_count(); ++day) {
      for (const int team : teams) {
        if (!problem_.team_sites[day * per_day + team].absent)
          shares_.push_back({day * per_day + team, {}});
      }
    }
  }

  // Sizes the shares for the earliest end at which they hold the work, and returns that.
  double Fill() {
    std::vector<double> busy_s;
    for (const Share& share : shares_) {
      const DraftItinerary& itinerary = mission_[share.team];
      busy_s.push_back(commute_s_ + BusySeconds(problem_, share.team, itinerary) +
                       (itinerary.regions.empty() ? 0 : capacities_[share.team].gap_s()));
    }
    const auto holds = [&](double end_s) {
      double sum = 0;
      for (size_t i = 0; i < shares_.size(); ++i) {
        const TeamSpec& spec = job_.teams[shares_[i].team];
        const double time_s = std::min(spec.day_end.count(), end_s - spec.day_start.count());
        sum += shares_[i].size = capacities_[shares_[i].team].In(time_s - busy_s[i]);
      }
      return sum >= sharing_.pace * work_;
    };
    double early_s = 1e-6;
    double late_s = 1e12;
    while (late_s > early_s * 1.0001) {
      const double middle_s = std::sqrt(early_s * late_s);
      (holds(middle_s) ? late_s : early_s) = middle_s;
    }
    holds(late_s);
    return late_s;
  }

  // A team that works far out has less time for it, so that work counts for more.
  void WeighCommutes(double time_s) {
    constexpr size_t kMostHomes = 8;  // With more, work is seldom far from one.
    std::set<Node> homes;
    for (const Share& share : shares_) homes.insert(problem_.team_sites[share.team].start);
    if (homes.size() > kMostHomes) return;
    const TeamSpec& spec = job_.teams[shares_[0].team];
    const double per_drive_s = (spec.returns ? 2 : 1) * spec.DriveTime(Distance(1)).count();
    const auto workspace = problem_.workspaces.Borrow();
    IdVector<LinkId, double> drives_s(problem_.links.size(), -1);
    for (const Node home : homes) {
      workspace->out.From(problem_.transport, home);
      for (const Task& task : problem_.tasks) {
        const Cost out = workspace->out(problem_.transport_nodes.Stop(task.home));
        double& drive_s = drives_s[task.link];
        if (out.finite() && (drive_s < 0 || per_drive_s * out.weight.real() < drive_s))
          drive_s = per_drive_s * out.weight.real();
      }
    }
    for (const LinkId id : problem_.links.ids()) {
      drives_s[id] = std::max(0.0, drives_s[id]);
      commute_s_ += drives_s[id] * works_[id].real() / work_;
    }
    // However many robots a team has, one of them has to cross its area.
    time_s += spec.RobotTime(Weight(1)).count() *
              std::sqrt(kBlockMm * work_ / static_cast<double>(job_.teams_per_day()));
    time_s = std::min(time_s, job_.shift.count());
    const double least_s = time_s / 20;  // That the farthest team has for its work.
    const double end_s = std::min(
        job_.shift.count(), std::max(time_s + commute_s_, std::ranges::max(drives_s) + least_s));
    commute_s_ = std::min(commute_s_, end_s - least_s);
    work_ = 1;
    for (const LinkId id : problem_.links.ids()) {
      const double factor = (end_s - commute_s_) / std::max(least_s, end_s - drives_s[id]);
      work_ += (works_[id] = Weight(std::llround(works_[id].real() * factor))).real();
    }
  }

  // Where each team is: at its last stop or its base, or at the nearest of the fixed depots that
  // the fewest others have.
  void FindYards() {
    const std::vector<Site> fixed = FixedDepots(problem_);
    IdVector<Site, int> users(problem_.site_count());
    yards_.resize(problem_.team_count());
    for (const Share& share : shares_) {
      const std::vector<DraftRegion>& regions = mission_[share.team].regions;
      const Site at = regions.empty() ? problem_.team_sites[share.team].base : regions.back().depot;
      yards_[share.team] = fixed.empty() ? at : std::ranges::min(fixed, {}, [&](Site depot) {
        return std::pair(users[depot], StraightDrive(problem_, at, depot));
      });
      ++users[yards_[share.team]];
    }
  }

  static double SizeOf(std::span<const Share> shares) {
    double size = 0;
    for (const Share& share : shares) size += share.size;
    return size;
  }

  // By recursive bisection, across the line between two yards that lie far apart.
  void DivideAmongYards(std::span<Share> shares, const LinkIds& links) {
    const auto farthest_from = [&](Site site) {
      return yards_[std::ranges::max_element(shares, {}, [&](const Share& share) {
                      return StraightDrive(problem_, site, yards_[share.team]);
                    })->team];
    };
    const Site pole = farthest_from(yards_[shares[0].team]);
    const Point from = problem_.layout[pole];
    const Point to = problem_.layout[farthest_from(pole)];
    const auto along = [&](const Share& share) {
      const Point at = problem_.layout[yards_[share.team]];
      return (at.x - from.x) * (to.x - from.x) + (at.y - from.y) * (to.y - from.y);
    };
    std::ranges::sort(shares, {},
                      [&](const Share& share) { return std::pair(along(share), share.team); });
    const double size = SizeOf(shares);
    std::pair best(size, size_t{0});
    double before = 0;
    for (size_t i = 1; i < shares.size(); ++i) {
      before += shares[i - 1].size;
      if (along(shares[i]) > along(shares[i - 1]))
        best = std::min(best, {std::abs(before - size / 2), i});
    }
    const size_t count = best.second;
    if (count == 0 || links.size() < 2 || context_.stopped()) return DivideAmongDays(shares, links);
    const auto sides = Bisect(Patch(problem_, links, works_), SizeOf(shares.first(count)) / size, 4,
                              random_, std::atan2(to.y - from.y, to.x - from.x));
    DivideAmongYards(shares.first(count), sides.first);
    DivideAmongYards(shares.subspan(count), sides.second);
  }

  void DivideAmongDays(std::span<Share> shares, LinkIds links) {
    std::ranges::sort(shares, {}, &Share::team);
    const auto day = [&](const Share& share) { return job_.teams[share.team].day; };
    const size_t early = std::ranges::find(shares, day(shares.back()), day) - shares.begin();
    if (early == 0 || !sharing_.last_day_near) return DivideInProportion(shares, links);

    const auto workspace = problem_.workspaces.Borrow();
    Dijkstra& search = workspace->search;
    search.Start(problem_.streets, Node(problem_.team_sites[shares.back().team].base));
    std::vector<std::pair<Weight, LinkId>> nearest;
    double left = 0;
    for (const LinkId link : links) {
      nearest.emplace_back(search.Reach(Node(problem_.links[link].a)).weight, link);
      left += works_[link].real();
    }
    std::ranges::sort(nearest);
    left *= SizeOf(shares.subspan(early)) / SizeOf(shares);
    LinkIds near;
    links.clear();
    for (const auto& [distance, link] : nearest) {
      (left > 0 ? near : links).push_back(link);
      left -= works_[link].real();
    }
    DivideInProportion(shares.first(early), links);
    DivideInProportion(shares.subspan(early), near);
  }

  void DivideInProportion(std::span<Share> shares, const LinkIds& links) {
    std::vector<double> sizes;
    for (const Share& share : shares) sizes.push_back(share.size);
    std::vector<LinkIds> parts =
        PartsOfSizes(problem_, links, sizes, works_, random_.Next(), context_);
    for (size_t i = 0; i < shares.size(); ++i) shares[i].links = std::move(parts[i]);
  }

  const Problem& problem_;
  const Job& job_;
  const Mission& mission_;
  Works works_;
  const Sharing& sharing_;
  const Context& context_;
  const std::vector<Capacity> capacities_;
  Random random_;
  double work_ = 1;
  double commute_s_ = 0;  // The mean, there and back.
  std::vector<Share> shares_;
  std::vector<Site> yards_;  // For each team.
};

}  // namespace

std::vector<Share> ShareOut(const SearchSpace& space, const Mission& mission, const Works& works,
                            const Sharing& sharing, const Context& context) {
  return Sharer(space, mission, works, sharing, context).Run();
}

Works MeasureWorks(const SearchSpace& space, const Mission& mission) {
  const Problem& problem = space.problem();
  const std::vector<Capacity> capacities = CapacitiesOf(problem);
  Works works(problem.links.size());
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = problem.job.teams[team];
    // Each visit with the hop to it, and a factor for all else that its tour or its stop takes.
    std::vector<std::pair<LinkId, double>> takes;
    for (const DraftRegion& region : mission[team].regions) {
      const size_t first = takes.size();
      std::vector<double> robots(spec.robot_count);
      double sum = 1;
      for (const DraftTour& tour : region.tours) {
        robots[tour.robot] += tour.cost.weight.real();
        for (size_t i = 0; i < tour.visits.size(); ++i) {
          const Service& service = problem.services[tour.visits[i]];
          Cost cost = service.cost;
          if (i > 0) cost += space.travel()(problem.services[tour.visits[i - 1]].to, service.from);
          sum += takes.emplace_back(problem.tasks[TaskOf(tour.visits[i])].link, cost.weight.real())
                     .second;
        }
      }
      const double drive = &region == mission[team].regions.data()
                               ? 0
                               : spec.DriveTime(region.drive) / spec.RobotTime(Weight(1));
      const double stop = problem.job.drop_and_collect
                              ? std::accumulate(robots.begin(), robots.end(), 0.0)
                              : spec.robot_count * (std::ranges::max(robots) + drive);
      for (auto& [link, take] : std::span(takes).subspan(first)) take *= stop / sum;
    }
    double sum = 1;
    for (const auto& [link, take] : takes) sum += take;
    const double capacity = capacities[team].In(BusySeconds(problem, team, mission[team]));
    for (const auto& [link, take] : takes)
      works[link] += Weight(std::llround(take * capacity / sum));
  }
  return works;
}

}  // namespace linecover
