#include "core/open/trade.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/open/event_clock.h"

namespace linecover {
namespace {

// Any of a team's tours can be taken out of its events, and keep their order. They can go where
// another team has no robot out.
class Trader {
 public:
  Trader(const SearchSpace& space, const Heat& heat, const Deadlines& deadlines, Random& random,
         OpenMission& mission)
      : space_(space),
        problem_(space.problem()),
        job_(problem_.job),
        aim_(heat.aim),
        per_overtime_(1.1 + 3 * std::pow(heat.progress, 4)),
        power_(job_.goal.sums_time() ? 2 : 2 + 25 * heat.progress * heat.progress),
        deadlines_(deadlines),
        random_(random),
        mission_(mission) {
    // Early in a run the days are still far longer than they will be.
    const double overfull = heat.aim + 0.3 * heat.tolerance * heat.tolerance;
    double over_s = 0;
    for (const int last = LastDayOf(problem_, mission); last_day_ < last;)
      over_s += AddDay(overfull);
    if (over_s > 0 && last_day_ + 1 < job_.day_count()) AddDay(overfull);

    double rate = 0;
    for (int team = 0; team < std::ssize(days_); ++team) {
      const TeamSpec& spec = job_.teams[team];
      if (spec.day == 0) rate += spec.robot_count / spec.RobotTime(Weight(1)).count();
      latest_s_ = std::max(latest_s_, days_[team].finish_s -
                                          (spec.day < last_day_ ? aim_ * spec.day_end.count() : 0));
    }
    per_lateness_ = deadlines.curvature / rate * job_.teams_per_day();
    for (int team = 0; team < std::ssize(days_); ++team)
      days_[team].cost = CostOf(team, days_[team].events);
  }

  int64_t Run() && {
    constexpr int kTries = 100;
    for (int from = 0; from < std::ssize(days_) && days_.size() > 1; ++from) {
      Trade best;
      do {
        best = {.gain = 1e-3 * latest_s_};
        for (int i = std::min<int>(kTries, 2 * days_[from].events.size()); i > 0; --i)
          Consider(from, best);
      } while (Make(from, best));
    }
    for (int team = 0; team < std::ssize(days_); ++team) Store(team);
    return effort_;
  }

 private:
  using Events = std::vector<TimedEvent>;

  struct Day {
    EventClock clock;
    Events events = {};
    double finish_s = 0;  // Before any trade.
    double cost = 0;
  };
  struct Trade {
    double gain = 0;
    int to = kNone;
    Events kept = {};    // The giver's new events,
    Events joined = {};  // and the taker's.
  };

  // Takes the tours of one more day. Returns by how much its teams pass the share `fill` of it.
  double AddDay(double fill) {
    ++last_day_;
    double over_s = 0;
    for (int i = 0; i < job_.teams_per_day(); ++i) {
      const int team = static_cast<int>(days_.size());
      Day& day = days_.emplace_back(Day{{space_, team, kRounding.count()}});
      for (const Event event : mission_[team].events)
        day.events.push_back({{event.tour + static_cast<int>(tours_.size()), event.drop}});
      for (OpenTour& tour : mission_[team].tours) {
        timed_.emplace_back(day.clock.Timed(tour)).latest_s =
            deadlines_.LatestStart(space_, team, StartOf(problem_, team, tour).node, tour.visits);
        tours_.push_back(std::move(tour));
      }
      day.finish_s = day.clock.Run(day.events, timed_).finish_s;
      over_s += day.finish_s - fill * job_.teams[team].day_end.count();
    }
    return over_s;
  }

  // In seconds. The latest teams of the last day count the most.
  double CostOf(int team, Events& events) {
    effort_ += std::ssize(events) / 8;
    const Outcome outcome = days_[team].clock.Run(events, timed_);
    if (!outcome.valid) return std::numeric_limits<double>::infinity();
    const TeamSpec& spec = job_.teams[team];
    const double finish_s = outcome.finish_s;
    const double others = outcome.overdue_s + per_lateness_ * outcome.lateness;
    if (spec.day < last_day_)
      return others + finish_s / 10 +
             per_overtime_ * std::max(0.0, finish_s - aim_ * spec.day_end.count());
    const double share = finish_s / (1 + latest_s_);
    if (last_day_ > 0) return others + finish_s * std::lerp(1.0, share / 2, 0.2);
    return others + finish_s * std::pow(share, power_ - 1) / power_;
  }

  Site SiteOf(Event event) const {
    return event.drop ? timed_[event.tour].drop : timed_[event.tour].collect;
  }

  // Where a run adds the least driving to a team's events, and keeps no robot waiting.
  ptrdiff_t PlaceFor(int team, const Events& run) const {
    const Events& events = days_[team].events;
    const TeamSites& ends = problem_.team_sites[team];
    std::pair best(Distance::Infinite(), ptrdiff_t{0});
    // Counted from the end, for some may be out at the start.
    int out = 0;
    for (ptrdiff_t i = std::ssize(events); i >= 0; --i) {
      const Site before = i > 0 ? SiteOf(events[i - 1]) : ends.base;
      const Site after = i < std::ssize(events) ? SiteOf(events[i]) : ends.finish;
      if (out == 0) {
        best = std::min(best,
                        {space_.Drive(before, SiteOf(run.front())) +
                             space_.Drive(SiteOf(run.back()), after) - space_.Drive(before, after),
                         i});
      }
      if (i > 0) out += events[i - 1].drop ? -1 : 1;
    }
    return best.second;
  }

  // The first of some events, and how many. Where driving takes most of a long day, only a whole
  // loop of it saves anything.
  std::pair<int, int> DrawRun(const Events& own) {
    constexpr int kLongestPlain = 64;
    const int size = static_cast<int>(own.size());
    if (size <= 2 * kLongestPlain || random_.Chance(0.5)) {
      const int length = 1 + random_.Below(kLongestPlain >> random_.Below(6));
      return {random_.Between(1 - length, size - 1), length};
    }
    const int first = random_.Below(size - 1);
    std::pair best(std::numeric_limits<double>::infinity(), 1);
    for (int i = 0; i < 12; ++i) {
      const int length = random_.Between(1, std::min(size / 3, size - 1 - first));
      const double gap = space_.Drive(SiteOf(own[first]), SiteOf(own[first + length])).real();
      best = std::min(best, {gap / length, length});
    }
    return {first, best.second};
  }

  // Draws the tours that are dropped within some events, and finds the best team for them.
  void Consider(int from, Trade& best) {
    const Events& own = days_[from].events;
    const auto [first, length] = DrawRun(own);
    Events kept;
    Events run;
    std::vector<bool> goes(tours_.size());
    for (int i = 0; i < std::ssize(own); ++i) {
      if (own[i].drop) goes[own[i].tour] = i >= first && i < first + length;
      (goes[own[i].tour] ? run : kept).push_back(own[i]);
    }
    if (run.empty()) return;
    const double saved = days_[from].cost - CostOf(from, kept);
    constexpr int kMostTakers = 6;
    const int teams = static_cast<int>(days_.size());
    for (int i = 0; i < std::min(teams, kMostTakers) && saved > best.gain; ++i) {
      const int to = teams > kMostTakers ? random_.Below(teams) : i;
      if (to == from || !job_.teams[to].WorksLike(job_.teams[from]) ||
          !std::ranges::all_of(run,
                               [&](Event event) { return problem_.CanStop(to, SiteOf(event)); }))
        continue;
      Events joined = days_[to].events;
      joined.insert(joined.begin() + PlaceFor(to, run), run.begin(), run.end());
      const double gain = saved + days_[to].cost - CostOf(to, joined);
      if (gain > best.gain) best = {gain, to, kept, std::move(joined)};
    }
  }

  bool Make(int from, Trade& trade) {
    if (trade.to == kNone) return false;
    days_[from].cost = CostOf(from, days_[from].events = std::move(trade.kept));
    days_[trade.to].cost = CostOf(trade.to, days_[trade.to].events = std::move(trade.joined));
    return true;
  }

  void Store(int team) {
    EventList& list = mission_[team] = {};
    std::vector<int> numbers(tours_.size(), kNone);
    for (const Event event : days_[team].events) {
      if (numbers[event.tour] == kNone) {
        numbers[event.tour] = static_cast<int>(list.tours.size());
        list.tours.push_back(std::move(tours_[event.tour]));
      }
      list.events.push_back({numbers[event.tour], event.drop});
    }
  }

  const SearchSpace& space_;
  const Problem& problem_;
  const Job& job_;
  const double aim_;
  // What a second beyond an earlier day's end counts. At first that is little more than one of the
  // last day, which so gets only work that it can do as quickly.
  const double per_overtime_;
  // In a mission of one day, finishes count by this power. It grows, so that the latest team can
  // shed even work that takes another several times as long.
  const double power_;
  const Deadlines& deadlines_;
  Random& random_;
  OpenMission& mission_;
  std::vector<Day> days_;  // For each team of the days in use.
  std::vector<OpenTour> tours_;
  std::vector<TimedTour> timed_;
  int last_day_ = -1;
  double per_lateness_ = 0;
  double latest_s_ = 0;
  int64_t effort_ = 0;
};

}  // namespace

int64_t TradeRuns(const SearchSpace& space, const Heat& heat, const Deadlines& deadlines,
                  Random& random, OpenMission& mission) {
  return Trader(space, heat, deadlines, random, mission).Run();
}

}  // namespace linecover
