#include "core/open/open_policy.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "core/open/chaining.h"
#include "core/open/draw_event_move.h"
#include "core/open/mend.h"
#include "core/open/trade.h"
#include "core/refine/penalty_control.h"

namespace linecover {
namespace {

// The teams that may work until `last_day`, in up to `count` groups that lie apart.
std::vector<std::vector<int>> GroupTeams(const Problem& problem, const OpenMission& mission,
                                         int last_day, int count, Random& random) {
  const double angle = 2 * std::numbers::pi * random.Unit();
  std::vector<std::pair<double, int>> places;
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = problem.job.teams[team];
    if (spec.day > last_day || spec.robot_count == 0) continue;
    const EventList& list = mission[team];
    const Point at = problem.layout[list.events.empty() ? problem.team_sites[team].base
                                                        : list.SiteOf(random.Pick(list.events))];
    places.emplace_back(at.x * std::cos(angle) + at.y * std::sin(angle), team);
  }
  std::ranges::sort(places);
  // Neighbours at the border of two groups meet in other rounds.
  std::rotate(places.begin(), places.begin() + random.Below(places.size()), places.end());
  std::vector<std::vector<int>> groups(std::min<size_t>(count, places.size()));
  for (size_t i = 0; i < places.size(); ++i)
    groups[i * groups.size() / places.size()].push_back(places[i].second);
  return groups;
}

}  // namespace

class OpenPolicy::Crew : public TourWorker {
 public:
  explicit Crew(OpenPolicy& policy)
      : policy_(policy),
        space_(policy.space_),
        table_(space_),
        per_weight_s_(space_.problem().job.teams[0].RobotTime(Weight(1)).count()) {
    table_.tours().penalties() = PenaltyControl(space_).first();
    table_.wait_penalty() = PenaltyControl::kFirstPenalty / per_weight_s_;
  }

  void Take(std::vector<int> teams) { teams_ = std::move(teams); }

  TourTable& tours() override { return table_.tours(); }

  double Lay(const Heat& heat, const Deadlines& deadlines, Random& random) override {
    const OpenMission& mission = policy_.mission_;
    std::vector<double> finishes = policy_.seen_.finishes_s;
    for (const int team : teams_)
      finishes[team] = SoftFinish(space_, team, mission[team], heat.softness.wait_s);
    const std::vector<EventExcerpt> excerpts = DrawExcerpts(heat, random);
    table_.Lay(mission, excerpts, finishes, policy_.last_day_, heat.softness, deadlines);
    const bool whole = std::ranges::all_of(excerpts, [&](const EventExcerpt& excerpt) {
      return excerpt.end - excerpt.begin == std::ssize(mission[excerpt.team].events);
    });
    if (whole) return std::numeric_limits<double>::infinity();
    return space_.tuning().open_round_moves * static_cast<double>(tours().tasks().size());
  }

  void Follow(const Heat& heat, double speed) override {
    const double allowed_s = heat.tolerance * space_.tuning().overrun * space_.grain() *
                             per_weight_s_ * static_cast<double>(tours().tours().size());
    PenaltyControl::Adapt(heat, speed, table_.overdue_s() > allowed_s,
                          PenaltyControl::kFirstPenalty / per_weight_s_, table_.wait_penalty());
  }

  double stop_share() const override {
    const TourTable& table = table_.tours();
    return std::min(0.5, space_.tuning().event_moves * static_cast<double>(table.tours().size()) /
                             static_cast<double>(table.tasks().size()));
  }

  int MoveStop(TaskId task, double threshold, Random& random) override {
    table_.RefreshPrices();
    return DrawEventMove(table_, task, threshold, change_, random);
  }

  void Store() override { table_.Store(policy_.mission_); }

 private:
  // Now and then a team's is the nearest to another's, so that the two can trade work. Once the
  // limits are strict, most go to where one is broken.
  std::vector<EventExcerpt> DrawExcerpts(const Heat& heat, Random& random) const {
    const Problem& problem = space_.problem();
    const EventList& drawn = policy_.mission_[random.Pick(teams_)];
    const Point centre =
        drawn.events.empty() ? Point() : problem.layout[drawn.SiteOf(random.Pick(drawn.events))];
    std::vector<EventExcerpt> excerpts;
    for (const int team : teams_) {
      const EventList& list = policy_.mission_[team];
      const auto away = [&](Event event) {
        const Point at = problem.layout[list.SiteOf(event)];
        return std::abs(at.x - centre.x) + std::abs(at.y - centre.y);
      };
      const int count = static_cast<int>(list.events.size());
      const int length =
          std::min(count, static_cast<int>(space_.tuning().excerpt_events *
                                           (3 + problem.job.teams[team].robot_count)));
      const std::vector<int> troubles = length < count && heat.tolerance == 0 && random.Chance(0.8)
                                            ? FindTroubles(space_, team, list)
                                            : std::vector<int>();
      const int middle = !troubles.empty() ? random.Pick(troubles)
                         : length < count && random.Chance(0.3)
                             ? static_cast<int>(std::ranges::min_element(list.events, {}, away) -
                                                list.events.begin())
                             : random.Below(count);
      const int begin = std::clamp(middle - length / 2, 0, count - length);
      excerpts.push_back({team, begin, begin + length});
    }
    return excerpts;
  }

  OpenPolicy& policy_;
  const SearchSpace& space_;
  OpenTable table_;
  const double per_weight_s_;
  std::vector<int> teams_;
  EventChange change_;
};

OpenPolicy::OpenPolicy(const SearchSpace& space) : space_(space), seen_(space) {}

OpenPolicy::~OpenPolicy() = default;

void OpenPolicy::Start(Mission mission) { mission_ = EventsOf(space_.problem(), mission); }

double OpenPolicy::RoundShare(double moves_per_task) const {
  return std::clamp(space_.tuning().open_round_moves / moves_per_task, 0.002, 0.02);
}

std::vector<Worker*> OpenPolicy::Divide(int count, const Heat& heat, const Deadlines& deadlines,
                                        Random& random, Meter& meter, const Context& /*context*/) {
  const Problem& problem = space_.problem();
  if (problem.job.goal.minimises_time() && !problem.job.keeps_routes() &&
      heat.progress >= next_trade_) {
    meter.Add(TradeRuns(space_, heat, deadlines, random, mission_));
    next_trade_ = heat.progress + 0.05;
  }
  last_day_ = LastDayOf(problem, mission_);
  seen_ = TeamTimes(space_);
  for (int team = 0; team < problem.team_count(); ++team)
    seen_.finishes_s.push_back(
        SoftFinish(space_, team, mission_[team], heat.softness.wait_s, &seen_.completions));
  std::vector<Worker*> workers;
  for (std::vector<int>& teams : GroupTeams(problem, mission_, last_day_, count, random)) {
    if (workers.size() == crews_.size()) crews_.push_back(std::make_unique<Crew>(*this));
    crews_[workers.size()]->Take(std::move(teams));
    workers.push_back(crews_[workers.size()].get());
  }
  return workers;
}

Mission OpenPolicy::Gather(const Heat& /*heat*/, bool strict) {
  for (int team = 0; strict && team < std::ssize(mission_); ++team)
    SplitLongTours(space_, team, mission_[team]);
  return MissionOf(space_, mission_);
}

Mission OpenPolicy::FitToDays(const Mission& mission, const Context& context) const {
  return MendOpenTours(space_, mission, context);
}

}  // namespace linecover
