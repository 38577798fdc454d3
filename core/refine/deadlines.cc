#include "core/refine/deadlines.h"

#include <algorithm>
#include <cmath>

namespace linecover {
namespace {

// Calls `use(level, seconds)` for each cover of a tour, with when it ends.
template <typename Use>
void ForEachCover(const SearchSpace& space, int team, Node at, std::span<const Visit> visits,
                  Use use) {
  const Problem& problem = space.problem();
  const double per_weight_s = problem.job.teams[team].RobotTime(Weight(1)).count();
  const int timed = problem.job.priorities.timed_levels();
  while (!visits.empty() && space.LevelOf(visits.back()) >= timed)
    visits = visits.first(visits.size() - 1);
  Weight weight;
  for (const Visit visit : visits) {
    const Service& service = problem.services[visit];
    weight += (space.travel()(std::exchange(at, service.to), service.from) + service.cost).weight;
    if (space.LevelOf(visit) < timed) use(space.LevelOf(visit), per_weight_s * weight.real());
  }
}

}  // namespace

double Deadlines::LatestStart(const SearchSpace& space, int team, Node start,
                              std::span<const Visit> visits) const {
  double latest_s = TimePiece::kUnbounded;
  if (dues_s.empty()) return latest_s;
  ForEachCover(space, team, start, visits, [&](int level, double end_s) {
    latest_s = std::min(latest_s, dues_s[level] - end_s);
  });
  return latest_s;
}

Completions::Completions(const SearchSpace& space)
    : space_(&space), times_s_(space.problem().job.priorities.timed_levels()) {}

Completions::Completions(const SearchSpace& space, const Mission& mission) : Completions(space) {
  for (int team = 0; team < std::ssize(mission); ++team) Add(team, mission[team]);
}

void Completions::Add(int team, const DraftItinerary& itinerary) {
  if (times_s_.empty() || itinerary.regions.empty()) return;
  const Problem& problem = space_->problem();
  const Day day = DayOf(problem, team, itinerary);
  const DayTimes times = Replay(problem.job.teams[team], problem.job.starts[team], day);
  for (size_t i = 0; i < day.tours.size(); ++i) {
    const DraftRegion& region = itinerary.regions[day.tours[i].listed_at()];
    const DraftTour& tour = region.tours[day.tours[i].tag];
    Add(team, StartOf(problem, team, region.depot, tour).node, tour.visits,
        times.tours[i].start.count());
  }
}

void Completions::Add(int team, Node start, std::span<const Visit> visits, double start_s) {
  if (times_s_.empty()) return;
  start_s += space_->problem().job.teams[team].day_start.count();
  std::array<bool, kMaxPriorities> seen = {};
  ForEachCover(*space_, team, start, visits, [&](int level, double end_s) {
    if (!std::exchange(seen[level], true)) times_s_[level].emplace_back();
    times_s_[level].back() = start_s + end_s;
  });
}

std::vector<Seconds> Completions::Latest() const {
  std::vector<Seconds> done;
  done.reserve(times_s_.size());
  for (const std::vector<double>& times_s : times_s_)
    done.emplace_back(times_s.empty() ? 0 : std::ranges::max(times_s));
  return done;
}

bool Completions::IsNoLaterThan(const Completions& other) const {
  const std::vector<Seconds> own = Latest();
  const std::vector<Seconds> others = other.Latest();
  const Priorities& priorities = space_->problem().job.priorities;
  for (size_t level = 0; level < own.size(); ++level) {
    if (own[level] > std::max(others[level], priorities.levels[level].deadline) + kRounding)
      return false;
  }
  return true;
}

Score ScoreOf(const SearchSpace& space, const Mission& mission) {
  Score score = Evaluate(space.problem(), mission);
  score.pull = space.pulls().Total(mission);
  if (space.problem().job.routed) return score;
  score.Count(space.problem().job.priorities, Completions(space, mission).Latest());
  return score;
}

TeamTimes::TeamTimes(const SearchSpace& space, const Mission& mission)
    : completions(space, mission) {
  const Problem& problem = space.problem();
  for (int team = 0; problem.job.has_shift() && team < problem.team_count(); ++team)
    finishes_s.push_back(UnheldTimes(problem, team, mission[team]).finish.count());
}

double AimFor(Seconds deadline, const Heat& heat) { return deadline.count() * heat.aim; }

DeadlineControl::DeadlineControl(const SearchSpace& space) : space_(space) {
  const Job& job = space.problem().job;
  if (job.has_shift()) day_margins_s_.resize(job.teams.size());
  deadlines_.margins_s = day_margins_s_;
  deadlines_.dues_s.resize(job.priorities.timed_levels());
}

const Deadlines& DeadlineControl::Update(const Mission& mission, const TeamTimes* seen,
                                         const Heat& heat) {
  const TeamTimes exact(space_, mission);
  if (seen == nullptr) seen = &exact;
  if (!day_margins_s_.empty()) UpdateDays(LastDayOf(space_.problem(), mission), exact, *seen, heat);
  if (!deadlines_.dues_s.empty()) UpdateDues(exact.completions, seen->completions, heat);
  return deadlines_;
}

void DeadlineControl::Relax() {
  const double most_s = space_.tuning().taper / 4 * space_.problem().job.shift.count();
  for (double& margin_s : day_margins_s_) margin_s = std::min(margin_s, most_s);
}

void DeadlineControl::UpdateDays(int last_day, const TeamTimes& exact, const TeamTimes& seen,
                                 const Heat& heat) {
  const Job& job = space_.problem().job;
  const Tuning& tuning = space_.tuning();
  std::ranges::fill(deadlines_.margins_s, 0);
  for (int team = 0; team < TeamBalance::BoundTeams(job, last_day); ++team) {
    const double aim_s = AimFor(job.teams[team].day_end, heat);
    const double over_s = heat.progress < tuning.margins_from ? 0 : exact.finishes_s[team] - aim_s;
    // Work may have to be pushed through several full days, each of which takes a toll.
    double& margin_s = day_margins_s_[team];
    margin_s =
        std::clamp(margin_s + (over_s > 0 ? over_s : over_s / 2), 0.0, 4 * job.shift.count());
    deadlines_.margins_s[team] = margin_s + job.teams[team].day_end.count() - aim_s -
                                 (seen.finishes_s[team] - exact.finishes_s[team]);
  }
}

void DeadlineControl::UpdateDues(const Completions& exact, const Completions& seen,
                                 const Heat& heat) {
  const Job& job = space_.problem().job;
  const std::vector<Seconds> done = exact.Latest();
  const std::vector<Seconds> seen_done = seen.Latest();
  double rate = 0;  // Of all robots, in millimetres a second.
  double robots = 0;
  for (const TeamSpec& team : std::span(job.teams).first(job.teams_per_day())) {
    rate += team.robot_count / team.RobotTime(Weight(1)).count();
    robots += team.robot_count;
  }
  const double softness_s = heat.softness.floor * robots / rate + heat.due_share * done[0].count();
  const double tours = std::clamp<double>(std::ssize(seen.of(0)), 1, robots);
  deadlines_.curvature = space_.tuning().urgency * rate / (2 * tours * softness_s);

  for (int level = 0; level < std::ssize(done); ++level) {
    struct Time {
      double seconds;
    };
    std::vector<Time> times;
    for (const double time_s : seen.of(level)) times.push_back({time_s});
    // The due time at which a second of this level costs `weight` times the urgency.
    const auto due_for = [&](double weight) {
      return times.empty() ? TimePiece::kUnbounded
                           : FindThreshold(
                                 std::span(times), [](const Time&) { return 1.0; },
                                 weight * tours * softness_s);
    };
    // Each level counts for twice the next.
    const double weight = std::exp2(std::min<double>(3, std::ssize(done) - 1 - level));
    double& due_s = deadlines_.dues_s[level];
    if (!job.priorities.has_due_times || times.empty()) {
      due_s = due_for(weight);
      continue;
    }
    const double aim_s = AimFor(job.priorities.levels[level].deadline, heat);
    const double seen_aim_s = aim_s + (seen_done[level] - done[level]).count();
    double& margin = due_margins_[level];
    margin = std::max(0.0, margin + (done[level].count() - aim_s) / softness_s / 2);
    due_s = std::max(seen_aim_s - margin * softness_s, due_for(4 * weight));
    margin = std::max(0.0, (seen_aim_s - due_s) / softness_s);
  }
}

}  // namespace linecover
