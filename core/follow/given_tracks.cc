#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"
#include "core/follow/given_legs.h"
#include "core/follow/track_clock.h"
#include "core/follow/track_matching.h"

namespace linecover {
namespace {

class LegDrawer {
 public:
  LegDrawer(const WayFinder& ways, const RouteReading& reading)
      : job_(reading.job),
        ways_(ways),
        needs_(job_.roles),
        clock_(ClockOf(reading.request.fleet)) {}

  void Add(const Track& track, const std::vector<TrackPiece>& pieces) {
    constexpr double kHaltS = 120;
    const int robot = RobotFor(track);
    const TeamSpec& team = job_.teams[std::min<size_t>(robot / kMaxRobots, job_.teams.size() - 1)];
    // A line goes on from the robot's last one, unless it says that it is another tour.
    size_t& current = legs_of_.try_emplace({robot, track.region, track.tour}, kNoLeg).first->second;
    std::optional<double> last_s;
    for (size_t i = 0; i < pieces.size();) {
      const TrackPiece& first = pieces[i];
      double followed_m = 0;
      double worked_m = 0;
      for (; i < pieces.size() && pieces[i].pass == first.pass &&
             (&pieces[i] == &first || pieces[i].from_m >= pieces[i - 1].to_m);
           ++i) {
        followed_m += pieces[i].length_m();
        worked_m += pieces[i].working ? pieces[i].length_m() : 0;
      }
      if (followed_m < first.edge_m / 2) continue;
      const double end_s = pieces[i - 1].end_s;
      const bool timed = !track.times_s.empty();
      if (timed && !job_.no_carrier && (track.working.empty() || worked_m == 0) &&
          followed_m > (2 * team.travel_speed_mps + 1) * (end_s - first.start_s) &&
          team.transport_speed_mps > 2 * team.travel_speed_mps)
        continue;  // It rides.
      const int day = DayOf(track, first.start_s);
      const double idle_s = end_s - last_s.value_or(end_s) - followed_m / team.travel_speed_mps;
      if (current == kNoLeg || legs_[current].day != day ||
          (timed && !job_.no_carrier && track.tour == 0 && idle_s > kHaltS)) {
        current = legs_.size();
        legs_.push_back({robot / kMaxRobots, day, robot % kMaxRobots, track.region - 1});
        legs_.back().drawn = true;
      }
      last_s = end_s;
      Extend(first.pass, worked_m >= first.edge_m / 2, legs_[current].steps);
    }
  }

  std::vector<GivenLeg> Finish() && {
    std::erase_if(legs_, [](const GivenLeg& leg) {
      return std::ranges::count(leg.steps, Action::kCover, &Step::action) == 0;
    });
    return std::move(legs_);
  }

  size_t nameless_count() const { return nameless_.size(); }

 private:
  static constexpr size_t kNoLeg = -1;

  static TrackClock ClockOf(const Fleet& fleet) {
    absl::StatusOr<Calendar> calendar = Calendar::Read(fleet);
    if (calendar.ok()) calendar->StartAtWork();
    return {calendar.ok() ? std::optional(*calendar) : std::nullopt, fleet.shift_s, 0};
  }

  int DayOf(const Track& track, double time_s) const {
    const int day = clock_.DayOf(track, time_s).value_or(std::pair(track.day - 1, 0.0)).first;
    const int most = kMaxTeamDays / static_cast<int>(job_.teams.size());
    return job_.has_shift() ? std::clamp(day, 0, most - 1) : 0;
  }

  // Those without a number go to the robots in turn.
  int RobotFor(const Track& track) {
    const int team = std::clamp(track.team - 1, 0, kMaxTeams - 1);
    if (track.robot > 0) return RobotKey(team, std::min(track.robot, kMaxRobots) - 1);
    std::vector<int> robots;
    for (int each = 0; each < std::ssize(job_.teams); ++each) {
      for (int number = 0; number < job_.teams[each].robot_count; ++number) {
        if (track.team == 0 || each == team) robots.push_back(RobotKey(each, number));
      }
    }
    const int tour = track.tour > 0 ? track.tour : -1 - static_cast<int>(nameless_.size());
    const auto [entry, is_new] = nameless_.try_emplace({track.team, tour}, RobotKey(team, 0));
    if (is_new && !robots.empty()) entry->second = robots[turns_[track.team]++ % robots.size()];
    if (track.tour == 0) legs_of_.erase({entry->second, track.region, 0});
    return entry->second;
  }

  void Extend(Pass pass, bool working, std::vector<Step>& steps) {
    const Network& network = *job_.network;
    if (!steps.empty())
      ways_.Connect(steps.back().to, network.tail(pass), Leg::Of(pass), false, steps);
    const std::optional<Kerb> kerb =
        working ? needs_[pass.edge].Cover(pass.backward) : std::nullopt;
    // A drone that only passes over a line flies straight.
    const bool flies = !kerb && job_.travel == Travel::kStraight;
    steps.push_back({flies ? kNone : pass.edge, network.tail(pass), network.head(pass),
                     pass.backward && !flies, kerb ? Action::kCover : Action::kTravel});
    steps.back().kerb = kerb.value_or(Kerb::kNone);
  }

  const Job& job_;
  const WayFinder& ways_;
  std::vector<EdgeRole> needs_;
  const TrackClock clock_;
  std::map<std::pair<int, int>, int> nameless_;  // The robot, by team and tour.
  std::map<int, size_t> turns_;
  std::map<std::array<int, 3>, size_t> legs_of_;
  std::vector<GivenLeg> legs_;
};

}  // namespace

std::vector<GivenLeg> LegsOfTracks(const std::vector<Track>& tracks, const WayFinder& ways,
                                   const RouteReading& reading) {
  const MatchedTracks matched =
      MatchTracks(*reading.job.network,
                  {tracks, reading.field + ".tracks", reading.request.scope.track_tolerance_m,
                   "scope.track_tolerance_m"},
                  nullptr, reading.context, reading.faults, reading.warnings);
  LegDrawer drawer(ways, reading);
  for (size_t i = 0; i < tracks.size() && reading.faults.empty() && !reading.context.stopped();
       ++i) {
    if (!tracks[i].transport) drawer.Add(tracks[i], matched.pieces[i]);
  }
  if (drawer.nameless_count() > 1) {
    reading.warnings.push_back(absl::StrCat(
        reading.field, ": ", drawer.nameless_count(),
        " routes name no robot, and went to the robots in turn; give them team and robot"));
  }
  return std::move(drawer).Finish();
}

}  // namespace linecover
