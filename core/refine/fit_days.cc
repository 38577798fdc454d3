#include "core/refine/fit_days.h"

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include "core/refine/normalise.h"
#include "core/tours/resume.h"

namespace linecover {
namespace {

// Regions that no day has yet. Only their depots and their tours' visits count.
using Backlog = std::deque<DraftRegion>;

// Fills one team's day.
class DayFiller {
 public:
  DayFiller(const SearchSpace& space, int team, DraftItinerary& day)
      : space_(space),
        problem_(space.problem()),
        team_(team),
        spec_(problem_.job.teams[team]),
        day_(day) {}

  bool Fits() {
    ConnectRegions(space_, team_, day_);
    return IsOnTime(problem_, team_, day_);
  }

  // Keeps as much of the resumed tours of the day's only region as fits, and returns the rest.
  DraftRegion CutResumedTours() {
    const DraftRegion whole = day_.regions[0];
    DraftRegion rest = {whole.depot};
    for (double share = 1; !Fits() && share > 0;) {
      share = share > 0.01 ? share * 0.8 : 0;
      rest.tours.clear();
      for (size_t i = 0; i < whole.tours.size(); ++i) {
        const DraftTour& tour = whole.tours[i];
        const auto count = static_cast<size_t>(share * static_cast<double>(tour.visits.size()));
        DraftTour& kept = day_.regions[0].tours[i];
        kept = ResumeTour(problem_, StartOf(problem_, team_, whole.depot, tour), whole.depot,
                          tour.robot, std::span(tour.visits).first(count))
                   .value_or(kept);
        rest.tours.push_back({{tour.visits.begin() + std::ssize(kept.visits), tour.visits.end()}});
      }
    }
    std::erase_if(rest.tours, [](const DraftTour& tour) { return tour.idle(); });
    return rest;
  }

  // Takes what fits from the front of `backlog`.
  void TakeFrom(Backlog& backlog) {
    constexpr int kMostMisses = 3;
    int misses = 0;
    for (auto region = backlog.begin(); region != backlog.end() && misses < kMostMisses;) {
      if (!problem_.CanStop(team_, region->depot)) {
        ++region;
      } else if (TakeAll(*region) || (HasTimeLeft() && TakePart(*region))) {
        region = backlog.erase(region);
      } else {
        // An idle day tries everything, so that each task is sure to find a day.
        if (!day_.regions.empty()) ++misses;
        ++region;
      }
    }
    Fits();
  }

 private:
  bool HasTimeLeft() {
    constexpr double kLeastStay = 0.08;  // No further stop is made for less of a shift.
    Fits();
    return day_.regions.empty() ||
           FinishOf(problem_, team_, day_) + kLeastStay * problem_.job.shift < spec_.day_end;
  }

  std::optional<DraftTour> TourOver(Site depot, std::span<const Visit> visits, int robot) const {
    DraftTour tour = {.visits = {visits.begin(), visits.end()}, .robot = robot};
    Node at = problem_.Leave(depot);
    for (const Visit visit : visits) {
      const Service& service = problem_.services[visit];
      tour.cost += space_.travel()(std::exchange(at, service.to), service.from) + service.cost;
      tour.load += problem_.tasks[TaskOf(visit)].demand;
      if (!tour.cost.finite()) return std::nullopt;
    }
    tour.cost += space_.travel()(at, problem_.Arrive(depot));
    if (!tour.cost.finite() || !IsWithin(StartOf(problem_, team_, depot, tour), tour) ||
        !StaysInSight(problem_, depot, visits))
      return std::nullopt;
    return tour;
  }

  // Adds the tours, if the day then still fits and `keep` says so. Returns whether it would fit.
  bool Try(DraftRegion region, bool keep) {
    const size_t count = region.tours.size();
    const auto own = AddRegion(problem_, std::move(region), day_.regions);
    const bool fits = Fits();
    if (fits && keep) return true;
    own->tours.resize(own->tours.size() - count);
    if (own->tours.empty()) day_.regions.erase(own);
    return fits;
  }

  bool TakeAll(const DraftRegion& given) {
    DraftRegion region = {given.depot};
    for (const DraftTour& tour : given.tours) {
      std::optional<DraftTour> own = TourOver(given.depot, tour.visits, 0);
      if (!own) return false;
      region.tours.push_back(*std::move(own));
    }
    AssignRobots(spec_, region.tours);
    return Try(std::move(region), true);
  }

  // Gives a robot the longest start of `visits` that fits, and takes that out of them.
  bool TakeStart(Site depot, int robot, std::vector<Visit>& visits) {
    const auto fits = [&](size_t count, bool keep) {
      std::optional<DraftTour> tour = TourOver(depot, std::span(visits).first(count), robot);
      return tour && Try({depot, {*std::move(tour)}}, keep);
    };
    if (!fits(1, false)) {
      visits[0] = Opposite(visits[0]);
      if (!fits(1, false)) {
        visits[0] = Opposite(visits[0]);
        return false;
      }
    }
    size_t most = 1;
    for (size_t beyond = visits.size() + 1; most + 1 < beyond;) {
      const size_t middle = (most + beyond) / 2;
      (fits(middle, false) ? most : beyond) = middle;
    }
    fits(most, true);
    visits.erase(visits.begin(), visits.begin() + static_cast<ptrdiff_t>(most));
    return true;
  }

  // Returns whether that turned out to be all.
  bool TakePart(DraftRegion& region) {
    std::vector<DraftTour>& tours = region.tours;
    size_t next = 0;
    for (int robot = 0, misses = 0;
         !tours.empty() && misses < spec_.robot_count + std::ssize(tours);
         robot = (robot + 1) % spec_.robot_count) {
      next %= tours.size();
      misses = TakeStart(region.depot, robot, tours[next].visits) ? 0 : misses + 1;
      if (tours[next].visits.empty()) {
        tours.erase(tours.begin() + static_cast<ptrdiff_t>(next));
      } else {
        ++next;
      }
    }
    return tours.empty();
  }

  const SearchSpace& space_;
  const Problem& problem_;
  const int team_;
  const TeamSpec& spec_;
  DraftItinerary& day_;
};

// Moves each task that `team` could not cover from its region's depot in a whole shift to a region
// at its home.
void SendHome(const SearchSpace& space, int team, Backlog& backlog) {
  const Problem& problem = space.problem();
  const TeamSpec& spec = problem.job.teams[team];
  std::map<Site, std::vector<Visit>> strays;
  for (DraftRegion& region : backlog) {
    Seconds left = -kNever;
    if (problem.CanStop(team, region.depot)) {
      DraftItinerary day = {{{region.depot}}};
      ConnectRegions(space, team, day);
      left = spec.day_end - spec.setup - FinishOf(problem, team, day);
    }
    for (DraftTour& tour : region.tours) {
      std::erase_if(tour.visits, [&](Visit visit) {
        const Weight alone = space.Alone(team, region.depot, TaskOf(visit));
        if (alone.finite() && spec.RobotTime(alone) <= left) return false;
        strays[problem.tasks[TaskOf(visit)].home].push_back(visit);
        return true;
      });
    }
    std::erase_if(region.tours, [](const DraftTour& tour) { return tour.idle(); });
  }
  std::erase_if(backlog, [](const DraftRegion& region) { return region.tours.empty(); });
  for (auto& [home, visits] : strays) backlog.push_back({home, {{std::move(visits)}}});
}

// Returns what does not fit.
Backlog CutDay(const SearchSpace& space, int team, DraftItinerary& day) {
  DayFiller filler(space, team, day);
  if (filler.Fits()) return {};
  Backlog backlog;
  for (DraftRegion& region : std::exchange(day.regions, {})) {
    DraftRegion resumed = {region.depot};
    DraftRegion others = {region.depot};
    for (DraftTour& tour : region.tours)
      (tour.resumed ? resumed : others).tours.push_back(std::move(tour));
    if (!resumed.tours.empty()) {
      day.regions = {std::move(resumed)};
      std::ranges::move(filler.CutResumedTours().tours, std::back_inserter(others.tours));
    }
    if (!others.tours.empty()) backlog.push_back(std::move(others));
  }
  filler.TakeFrom(backlog);
  return backlog;
}

}  // namespace

Mission FitDays(const SearchSpace& space, Mission mission) {
  const Problem& problem = space.problem();
  const int teams = problem.job.teams_per_day();

  int day = LastDayOf(problem, mission);
  std::vector<Backlog> backlogs(teams);
  for (int team = 0; team < problem.team_count(); ++team)
    std::ranges::move(CutDay(space, team, mission[team]),
                      std::back_inserter(backlogs[team % teams]));
  for (int team = 0; team < teams; ++team) SendHome(space, teams + team, backlogs[team]);

  for (; day < problem.job.day_count() && !std::ranges::all_of(backlogs, &Backlog::empty); ++day) {
    // Each team takes its own work before it helps the others.
    for (int other = 0; other < teams; ++other) {
      for (int team = 0; team < teams; ++team) {
        Backlog& backlog = backlogs[(team + other) % teams];
        const int index = day * teams + team;
        if (!backlog.empty()) DayFiller(space, index, mission[index]).TakeFrom(backlog);
      }
    }
  }
  return mission;
}

}  // namespace linecover
