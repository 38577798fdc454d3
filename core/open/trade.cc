#include "core/open/trade.h"

#include <algorithm>
#include <optional>

#include "core/refine/deadlines.h"

namespace linecover {
namespace {

// A place in a team's events at which no robot is out.
struct Lull {
  int position = 0;
  Site before;  // The sites on both sides of it.
  Site after;
  double left_s = 0;  // When the team leaves the first, and when it is at the second.
  double there_s = 0;
};

struct Trade {
  int from = kNone;
  int first = 0;  // Lulls of that team.
  int last = 0;
  int to = 0;
  int lull = 0;
};

class Trader {
 public:
  Trader(const SearchSpace& space, int last_day, double aim, OpenMission& mission)
      : space_(space),
        job_(space.problem().job),
        teams_((last_day + 1) * job_.teams_per_day()),
        aim_(aim),
        mission_(mission),
        lulls_(teams_),
        finishes_s_(teams_) {
    for (int team = 0; team < teams_; ++team) Measure(team);
  }

  int64_t Run() && {
    for (int from = 0; from < teams_; ++from) {
      for (int turn = 0; turn < teams_ && Make(BestFrom(from)); ++turn) {
      }
    }
    return effort_;
  }

 private:
  // Returns whether it can be driven.
  bool Measure(int team) {
    const EventList& list = mission_[team];
    const TeamSites& ends = space_.problem().team_sites[team];
    const DraftItinerary itinerary = ItineraryOf(space_, team, list);
    if (!IsDrivable(itinerary)) return false;
    const DayTimes times = UnheldTimes(space_.problem(), team, itinerary);
    finishes_s_[team] = times.finish.count();
    lulls_[team].clear();
    auto out = std::ranges::count_if(list.tours, &OpenTour::resumed);
    Site at = ends.base;
    size_t stop = 0;
    for (int i = 0; i <= std::ssize(list.events); ++i) {
      const bool home = i == std::ssize(list.events);
      const Site next = home ? ends.finish : list.SiteOf(list.events[i]);
      if (i == 0 || home || next != at) {
        const Seconds left = home ? times.drive_home_start : times.stops[stop].drive_start;
        const Seconds there = home ? times.finish : times.stops[stop++].arrival;
        if (out == 0) lulls_[team].push_back({i, at, next, left.count(), there.count()});
      }
      if (!home) out += list.events[i].drop ? 1 : -1;
      at = next;
    }
    return true;
  }

  // What a team's finish counts for. The latest of the last day count the most.
  double Weigh(int team, double finish_s) const {
    const TeamSpec& spec = job_.teams[team];
    if (team < teams_ - job_.teams_per_day())
      return finish_s / 10 + 3 * std::max(0.0, finish_s - aim_ * spec.day_end.count());
    return finish_s * finish_s / (1 + 2 * latest_s_);
  }

  double DriveSeconds(int team, Site from, Site to) const {
    return job_.teams[team].DriveTime(space_.Drive(from, to)).count();
  }

  // By the drives alone.
  Trade BestFrom(int from) {
    constexpr int kLongestRun = 12;
    latest_s_ = std::ranges::max(std::span(finishes_s_).last(job_.teams_per_day()));
    const std::vector<Lull>& own = lulls_[from];
    Trade best;
    double least = -1e-3 * latest_s_;
    for (int first = 0; first < std::ssize(own); ++first) {
      for (int last = first + 1; last < std::ssize(own) && last <= first + kLongestRun; ++last) {
        const double saved_s = own[last].there_s - own[first].left_s -
                               DriveSeconds(from, own[first].before, own[last].after);
        const double saved =
            Weigh(from, finishes_s_[from]) - Weigh(from, finishes_s_[from] - saved_s);
        const double run_s = own[last].left_s - own[first].there_s;
        for (int to = 0; to < teams_; ++to) {
          const auto added = [&](double seconds) {
            return Weigh(to, finishes_s_[to] + run_s + seconds) - Weigh(to, finishes_s_[to]) -
                   saved;
          };
          if (to == from || !job_.teams[to].WorksLike(job_.teams[from]) || added(0) >= least)
            continue;
          for (int i = 0; i < std::ssize(lulls_[to]); ++i, ++effort_) {
            const Lull& lull = lulls_[to][i];
            const double change = added(DriveSeconds(to, lull.before, own[first].after) +
                                        DriveSeconds(to, own[last].before, lull.after) -
                                        (lull.there_s - lull.left_s));
            if (change >= least) continue;
            least = change;
            best = {from, first, last, to, i};
          }
        }
      }
    }
    return best;
  }

  // Returns whether it gained, by the timeline. If not, it is taken back.
  bool Make(const Trade& trade) {
    const auto [from, first, last, to, lull] = trade;
    if (from == kNone) return false;
    const auto weigh = [&] {
      return Weigh(trade.from, finishes_s_[trade.from]) + Weigh(trade.to, finishes_s_[trade.to]);
    };
    const auto completions = [&] {
      Completions done(space_);
      for (const int team : {trade.from, trade.to})
        done.Add(team, ItineraryOf(space_, team, mission_[team]));
      return done;
    };
    const double before = weigh();
    const Completions done = completions();
    const std::array old = {mission_[from], mission_[to]};
    std::vector<Event> run(old[0].events.begin() + lulls_[from][first].position,
                           old[0].events.begin() + lulls_[from][last].position);
    std::vector<int> numbers(old[0].tours.size());
    bool stops = true;
    for (Event& event : run) {
      stops = stops && space_.problem().CanStop(to, old[0].SiteOf(event));
      if (event.drop) {
        numbers[event.tour] = static_cast<int>(mission_[to].tours.size());
        mission_[to].tours.push_back(old[0].tours[event.tour]);
        mission_[from].tours[event.tour].visits.clear();
      }
      event.tour = numbers[event.tour];
    }
    mission_[from].DropIdleTours();
    std::vector<Event>& events = mission_[to].events;
    events.insert(events.begin() + lulls_[to][lull].position, run.begin(), run.end());
    if (stops && Measure(from) && Measure(to) && weigh() < before &&
        completions().IsNoLaterThan(done))
      return true;
    mission_[from] = old[0];
    mission_[to] = old[1];
    Measure(from);
    Measure(to);
    return false;
  }

  const SearchSpace& space_;
  const Job& job_;
  const int teams_;  // Those of the days in use.
  const double aim_;
  OpenMission& mission_;
  std::vector<std::vector<Lull>> lulls_;
  std::vector<double> finishes_s_;
  double latest_s_ = 0;
  int64_t effort_ = 0;
};

}  // namespace

int64_t TradeRuns(const SearchSpace& space, int last_day, double aim, OpenMission& mission) {
  return Trader(space, last_day, aim, mission).Run();
}

}  // namespace linecover
