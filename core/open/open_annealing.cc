#include "core/open/open_annealing.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numbers>
#include <numeric>

#include "core/open/chaining.h"
#include "core/open/draw_event_move.h"
#include "core/refine/moves/reconnect.h"
#include "core/refine/moves/ruin_recreate.h"
#include "core/refine/penalty_control.h"
#include "core/refine/tuning.h"

namespace linecover {
namespace {

struct OpenHeat {
  Heat heat;
  double event_temperature = 0;
  OpenFocus focus;
};

class OpenSchedule {
 public:
  OpenSchedule(const SearchSpace& space, const OpenMission& mission, double moves_per_task,
               double skipped)
      : grain_(space.grain()), skipped_(skipped) {
    const Job& job = space.problem().job;
    double tours = 1e-9;
    for (int team = 0; team < std::ssize(mission); ++team) {
      for (const OpenTour& tour : mission[team].tours) {
        ++tours;
        tour_ += tour.cost.weight.real();
      }
    }
    tour_ = std::max(grain_, tour_ / tours);
    per_weight_s_ = job.teams[0].RobotTime(Weight(1)).count();
    per_drive_ = job.teams[0].travel_speed_mps / job.teams[0].transport_speed_mps;
    hot_ = tuning::kOpenHotAt10000Moves * std::pow(moves_per_task / 10'000, tuning::kHotExponent);
  }

  OpenHeat At(double used) const {
    const double progress = std::lerp(skipped_, 1.0, used);
    const double cold = std::min(hot_, tuning::kCold);
    const double temperature = grain_ * Along({hot_, cold, tuning::kFrozen}, progress);
    const double floor = grain_ * Along(tuning::kFloor, progress);
    OpenHeat at;
    at.heat = {.temperature = temperature,
               .focus = {},
               .tolerance = progress < tuning::kOpenStrictFrom ? 1 - progress : 0};
    at.event_temperature = std::max(temperature, tour_ * Along(tuning::kEventHeat, progress));
    at.focus = {
        .teams = {.floor = floor,
                  .share = Along(tuning::kShare, progress),
                  .idle = Along(tuning::kIdle, progress),
                  .travel_weight = Along(tuning::kFluidWeight, progress)},
        .softness_s = per_weight_s_ * (floor + tour_ * Along(tuning::kWaitSoftness, progress)),
        .per_drive = per_drive_ * Along(tuning::kDriveWeight, progress),
        .per_tour = grain_ * tuning::kGrainsPerTour};
    at.focus.per_riding_s = at.focus.teams.travel_weight / per_weight_s_;
    return at;
  }

  // Of a second that a robot waits too long.
  double FirstWaitPenalty() const { return tuning::kFirstPenalty / per_weight_s_; }
  double grain_s() const { return grain_ * per_weight_s_; }

 private:
  double grain_;
  double skipped_;
  double tour_ = 0;  // The typical weight of one.
  double per_weight_s_ = 0;
  double per_drive_ = 0;
  double hot_ = 0;
};

// What a round's workers share.
struct Round {
  const OpenSchedule& schedule;
  double from = 0;
  double to = 0;
  std::vector<double> finishes = {};
  int last_day = 0;
  int workers = 1;
};

// Reusable, by one thread at a time.
class OpenAnnealer {
 public:
  OpenAnnealer(const OpenSpace& space, const OpenSchedule& schedule)
      : space_(space.space()), table_(space), penalty_control_(space_) {
    table_.tours().penalties() = penalty_control_.first();
    table_.wait_penalty() = schedule.FirstWaitPenalty();
  }

  // Anneals stretch after stretch of `teams`, and returns the moves that it made.
  int64_t Run(OpenMission& mission, std::span<const int> teams, const Round& round,
              Allowance allowance, Random& random, const Context& context) {
    Meter meter(allowance);
    const OpenFocus focus = round.schedule.At(round.from).focus;
    std::vector<double> finishes = round.finishes;
    double used = 0;
    do {
      for (const int team : teams)
        finishes[team] = SoftFinish(space_, team, mission[team], focus.softness_s);
      const std::vector<Stretch> stretches = DrawStretches(mission, teams, random);
      table_.Lay(mission, stretches, finishes, round.last_day, focus, 1);
      const size_t tasks = table_.tours().tasks().size();
      const bool whole = std::ranges::all_of(stretches, [&](const Stretch& stretch) {
        return stretch.end - stretch.begin == std::ssize(mission[stretch.team].events);
      });
      const double until = static_cast<double>(meter.moves()) +
                           tuning::kStretchMovesPerTask * static_cast<double>(tasks);
      cursor_ = random.Below(tasks);
      do {
        const OpenHeat heat = round.schedule.At(std::lerp(round.from, round.to, used));
        meter.Add(tasks > 0 ? RunBatch(heat, random) : tuning::kBatch);
        const double before = std::exchange(used, meter.Used());
        Adapt(heat.heat, (round.to - round.from) * (used - before), round.schedule);
      } while (used < 1 && !context.stopped() &&
               (whole || static_cast<double>(meter.moves()) < until));
      table_.Store(mission);
    } while (used < 1 && !context.stopped());
    return meter.moves();
  }

 private:
  // Of each team, the events around its nearest to one that is drawn.
  std::vector<Stretch> DrawStretches(const OpenMission& mission, std::span<const int> teams,
                                     Random& random) const {
    const Problem& problem = space_.problem();
    const EventList& drawn = mission[random.Pick(teams)];
    const Point centre =
        drawn.events.empty() ? Point() : problem.layout[drawn.SiteOf(random.Pick(drawn.events))];
    std::vector<Stretch> stretches;
    for (const int team : teams) {
      const EventList& list = mission[team];
      const int count = static_cast<int>(list.events.size());
      const int length =
          std::min<int>(count, tuning::kLeastStretch +
                                   tuning::kStretchPerRobot * problem.job.teams[team].robot_count);
      int middle = random.Below(count);
      if (length < count && random.Chance(tuning::kNearStretchChance)) {
        middle = static_cast<int>(
            std::ranges::min_element(list.events, {},
                                     [&](Event event) {
                                       const Point at = problem.layout[list.SiteOf(event)];
                                       return std::abs(at.x - centre.x) + std::abs(at.y - centre.y);
                                     }) -
            list.events.begin());
      }
      const int begin = std::clamp(middle - length / 2, 0, count - length);
      stretches.push_back({team, begin, begin + length});
    }
    return stretches;
  }

  int64_t RunBatch(const OpenHeat& heat, Random& random) {
    TourTable& tours = table_.tours();
    const std::vector<TaskId>& tasks = tours.tasks();
    const size_t window = std::min<size_t>(tuning::kWindow, tasks.size());
    const double per_task =
        static_cast<double>(tours.tours().size()) / static_cast<double>(tasks.size());
    const double event_share =
        std::min(tuning::kMostEventShare, tuning::kEventMovesPerTour * per_task);
    int64_t effort = 0;
    while (effort < tuning::kBatch) {
      for (int i = 0; i < tuning::kMovesPerSlide; ++i) {
        const size_t index = cursor_ + random.Below(window);
        const TaskId task = tasks[index < tasks.size() ? index : index - tasks.size()];
        const double luck = -std::log(static_cast<float>(random.Unit()));
        const double kind = random.Unit();
        if (kind <= event_share) {
          effort += DrawEventMove(table_, task, luck * heat.event_temperature, change_, random);
        } else if (kind <= event_share + tuning::kRuinShare) {
          effort += RuinAndRecreate(tours, task, luck * heat.heat.temperature, random);
        } else {
          effort += Reconnect(tours, task, luck * heat.heat.temperature, random);
        }
      }
      table_.RefreshPrices();
      if (++cursor_ == tasks.size()) cursor_ = 0;
    }
    return effort;
  }

  void Adapt(const Heat& heat, double speed, const OpenSchedule& schedule) {
    penalty_control_.Adapt(heat, speed, table_.tours());
    const double allowed = heat.tolerance * tuning::kWaitOverrun * schedule.grain_s() *
                           static_cast<double>(table_.tours().tours().size());
    PenaltyControl::Adapt(heat, speed, table_.overdue_s() > allowed, schedule.FirstWaitPenalty(),
                          table_.wait_penalty());
  }

  const SearchSpace& space_;
  OpenTable table_;
  PenaltyControl penalty_control_;
  EventChange change_;
  size_t cursor_ = 0;
};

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

int64_t AnnealOpen(const OpenSpace& open, OpenMission mission, const OpenRun& options,
                   Incumbent& best, const Context& context) {
  const SearchSpace& space = open.space();
  const Problem& problem = space.problem();
  const double moves_per_task =
      options.allowance.moves(options.workers) / std::max(1, problem.task_count());
  const OpenSchedule schedule(space, mission, moves_per_task, options.skipped);
  const double round_share =
      std::clamp(tuning::kOpenRoundMovesPerTask / moves_per_task, 0.002, 0.02);
  std::deque<OpenAnnealer> annealers;
  for (int i = 0; i < options.workers; ++i) annealers.emplace_back(open, schedule);
  Meter meter(options.allowance);
  Random random(options.seed);
  for (double from = 0; from < 1 && !context.stopped() && !best.proven(); from = meter.Used()) {
    Round round = {schedule, from, std::min(1.0, from + round_share)};
    const double softness_s = schedule.At(from).focus.softness_s;
    for (int team = 0; team < problem.team_count(); ++team) {
      round.finishes.push_back(SoftFinish(space, team, mission[team], softness_s));
      if (!mission[team].events.empty()) round.last_day = problem.job.teams[team].day;
    }
    const std::vector<std::vector<int>> groups =
        GroupTeams(problem, mission, round.last_day, options.workers, random);
    round.workers = static_cast<int>(groups.size());
    const Meter share((options.allowance * (round.to - from)).Each(round.workers));
    const uint64_t seed = random.Next();
    std::vector<int64_t> moves(groups.size());
    context.ParallelFor(round.workers, [&](int i) {
      Random own(seed + i);
      moves[i] = annealers[i].Run(mission, groups[i], round, share.Left(), own, context);
    });
    meter.Add(std::accumulate(moves.begin(), moves.end(), int64_t{0}));
    const bool splits =
        std::lerp(options.skipped, 1.0, meter.Used()) >= tuning::kSplitFrom || context.stopped();
    for (int team = 0; splits && team < problem.team_count(); ++team)
      SplitLongTours(open, team, mission[team]);
    best.Offer(MissionOf(space, mission));
  }
  return meter.moves();
}

}  // namespace linecover
