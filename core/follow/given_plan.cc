#include "core/follow/given_plan.h"

#include <algorithm>
#include <map>

#include "core/timeline/schedule.h"

namespace linecover {
namespace {

// Lays out one team's day.
class DayLayout {
 public:
  // Unless `has_drives`, it finds them.
  DayLayout(const Job& job, const WayFinder& ways, int team, int day, VertexId base,
            bool has_drives)
      : job_(job),
        ways_(ways),
        spec_(job.teams[std::min<size_t>(team, job.teams.size() - 1)]),
        team_(team),
        has_drives_(has_drives),
        itinerary_{base, spec_.robot_count, {}, {Drive()}},
        at_(base),
        finish_(spec_.finish != kNone ? spec_.finish.value() : base) {
    itinerary_.day = day;
  }

  void Add(GivenLeg leg) {
    if (leg.robot != kNone) return AddTour(std::move(leg));
    if (leg.steps[0].action == Action::kBreak) {
      itinerary_.pause = leg.steps[0];
      itinerary_.pause->duration_s = leg.times[0].duration_s.value_or(spec_.daily_break.length_s);
      itinerary_.pause_start_s = leg.start_s().value_or(0);
      return;
    }
    std::ranges::copy(leg.steps, std::back_inserter(itinerary_.drives.back().steps));
    std::ranges::copy(leg.times, std::back_inserter(drive_times_.back()));
    at_ = leg.steps.back().to;
    if (leg.region != kNone) OpenStop(leg.region);
  }

  // Returns where it spends the night.
  VertexId Finish(bool listed, GivenPlan& plan) && {
    if (!has_drives_ && !job_.no_carrier && spec_.returns) DriveTo(finish_);
    for (int robot = 0; job_.no_carrier && robot < kMaxRobots; ++robot) BringHome(robot);
    if (job_.drop_and_collect) FindCollects();
    const int first = static_cast<int>(plan.regions.size());
    for (Stop& stop : stops_) {
      itinerary_.regions.push_back(static_cast<int>(plan.regions.size()));
      Region& region = plan.regions.emplace_back(Region{
          .depot = stop.depot, .edges = {}, .tours = {}, .team = team_, .day = itinerary_.day});
      std::vector<GivenPlan::Times>& times = plan.tour_times.emplace_back();
      std::ranges::stable_sort(stop.tours, {}, [](const Trip& trip) { return trip.leg.robot; });
      for (auto& [leg, collect] : stop.tours) {
        for (const Step& step : leg.steps) {
          if (step.action == Action::kCover) region.edges.push_back(step.edge);
        }
        region.tours.push_back({.robot = leg.robot,
                                .steps = std::move(leg.steps),
                                .collect_region = collect != kNone ? first + collect : kNone});
        times.push_back(std::move(leg.times));
      }
    }
    if (listed) {
      plan.teams.push_back(std::move(itinerary_));
      plan.drive_times.push_back(std::move(drive_times_));
    }
    return job_.no_carrier ? finish_ : at_;
  }

 private:
  struct Trip {
    GivenLeg leg;
    int collect = kNone;
  };
  struct Stop {
    int number = kNone;  // The caller's.
    VertexId depot = kNone;
    std::vector<Trip> tours = {};
  };

  void OpenStop(int number) {
    stops_.push_back({number, at_});
    itinerary_.drives.emplace_back();
    drive_times_.emplace_back();
  }

  void DriveTo(VertexId vertex) {
    ways_.Connect(std::exchange(at_, vertex), vertex, {}, true, itinerary_.drives.back().steps);
  }

  // Lines that start this near to each other leave from one stop.
  bool IsNear(VertexId a, VertexId b) const {
    constexpr double kSameStopM = 500;
    const Network& network = *job_.network;
    return DistanceM(network.frame(), network.position(a), network.position(b)) <= kSameStopM;
  }

  Stop& StopFor(const GivenLeg& leg) {
    const VertexId start = leg.steps[0].from;
    const bool stays = job_.no_carrier || (job_.routed && !has_drives_);
    for (auto stop = stops_.rbegin(); stop != stops_.rend(); ++stop) {
      const bool is_there = stop == stops_.rbegin() && itinerary_.drives.back().steps.empty();
      if (stays || (leg.region != kNone ? stop->number == leg.region
                    : has_drives_       ? is_there
                    : leg.drawn         ? IsNear(stop->depot, start)
                                        : stop->depot == start))
        return *stop;
    }
    if (!has_drives_ && !stays) DriveTo(start);
    OpenStop(leg.region);
    return stops_.back();
  }

  void AddTour(GivenLeg leg) {
    Stop& stop = StopFor(leg);
    if (leg.drawn) {
      const GivenLeg* const last = job_.no_carrier ? LastOf(leg.robot) : nullptr;
      const Step& first = leg.steps[0];
      std::vector<Step> steps;
      ways_.Connect(last != nullptr ? last->steps.back().to : stop.depot, first.from,
                    {EdgeIndex(first.edge), first.backward}, false, steps);
      leg.steps.insert(leg.steps.begin(), steps.begin(), steps.end());
      if (job_.no_carrier && last != nullptr) {
        leg.steps.insert(leg.steps.begin(), last->steps.begin(), last->steps.end());
        std::erase_if(stop.tours, [&](const Trip& trip) { return trip.leg.robot == leg.robot; });
      }
      if (job_.no_carrier) return stop.tours.push_back({std::move(leg)});
      ways_.Connect(leg.steps.back().to, stop.depot, {}, false, leg.steps);
    }
    CutIntoTours(std::move(leg), stop);
  }

  GivenLeg* LastOf(int robot) {
    if (stops_.empty()) return nullptr;
    std::vector<Trip>& tours = stops_.back().tours;
    const auto found = std::ranges::find(tours.rbegin(), tours.rend(), robot,
                                         [](const Trip& trip) { return trip.leg.robot; });
    return found != tours.rend() ? &found->leg : nullptr;
  }

  void BringHome(int robot) {
    GivenLeg* const last = LastOf(robot);
    if (last == nullptr || !last->drawn) return;
    GivenLeg leg = std::move(*last);
    std::erase_if(stops_.back().tours, [&](const Trip& trip) { return trip.leg.robot == robot; });
    if (spec_.returns) ways_.Connect(leg.steps.back().to, finish_, {}, false, leg.steps);
    CutIntoTours(std::move(leg), stops_.back());
  }

  // Where tours are not told apart, one ends at the last place to recharge before it would be over
  // a limit.
  void CutIntoTours(GivenLeg leg, Stop& stop) const {
    const auto renews = [&](VertexId at) {
      return job_.stations.empty() ? at == stop.depot
                                   : std::ranges::count(job_.stations, VertexIndex(at)) > 0;
    };
    const auto add = [&](size_t begin, size_t end) {
      GivenLeg& part = stop.tours.emplace_back(Trip{{leg.team, leg.day, leg.robot}}).leg;
      if (begin > 0 && job_.no_carrier)
        part.steps.push_back(Step::Pause(Action::kRefill, leg.steps[begin - 1].to, 0));
      part.steps.insert(part.steps.end(), leg.steps.begin() + begin, leg.steps.begin() + end);
      if (!leg.drawn) part.times.assign(leg.times.begin() + begin, leg.times.begin() + end);
    };
    size_t begin = 0;
    size_t cut = 0;
    size_t last_cover = 0;
    std::array<std::pair<Energy, Demand>, 2> used;  // Since those two.
    for (size_t i = 0;
         i < leg.steps.size() && (leg.drawn || (leg.tour == kNone && !job_.no_carrier)); ++i) {
      const Step& step = leg.steps[i];
      if (step.action == Action::kCover) last_cover = i;
      for (auto& [energy, load] : used) {
        energy += ExpenseOf(job_, step).energy;
        if (step.action == Action::kCover) load += job_.DemandOf(step.edge);
      }
      if ((used[0].first > spec_.range || used[0].second > spec_.payload) && cut > begin) {
        add(std::exchange(begin, cut), cut);
        used[0] = used[1];
      }
      if (!renews(step.to)) continue;
      cut = i + 1;
      used[1] = {};
    }
    if (job_.refill_last && cut > std::max(begin, last_cover)) add(std::exchange(begin, cut), cut);
    add(begin, leg.steps.size());
  }

  // Each at the first stop where it ends that has not been left by then, and that comes no later
  // than its robot's next tour.
  void FindCollects() {
    std::map<int, int> next_drops;
    for (int drop = static_cast<int>(stops_.size()) - 1; drop >= 0; --drop) {
      std::vector<Trip>& tours = stops_[drop].tours;
      for (auto trip = tours.rbegin(); trip != tours.rend(); ++trip) {
        const GivenLeg& leg = trip->leg;
        int& next_drop = next_drops.try_emplace(leg.robot, stops_.size() - 1).first->second;
        const GivenLeg::Times last = leg.times.empty() ? GivenLeg::Times() : leg.times.back();
        const double end_s = last.start_s.value_or(0) + last.duration_s.value_or(0);
        for (int stop = drop; stop <= next_drop; ++stop) {
          if (stops_[stop].depot != leg.steps.back().to) continue;
          trip->collect = stop > drop ? stop : kNone;
          const GivenPlan::Times& onward = drive_times_[stop + 1];
          if (onward.empty() || onward[0].start_s.value_or(end_s) >= end_s - 2 * kTableRoundingS)
            break;
        }
        next_drop = drop;
      }
    }
  }

  const Job& job_;
  const WayFinder& ways_;
  const TeamSpec& spec_;
  const int team_;
  const bool has_drives_;
  Itinerary itinerary_;
  VertexId at_;  // Its transport robot.
  const VertexId finish_;
  std::vector<GivenPlan::Times> drive_times_ = {{}};
  std::vector<Stop> stops_;
};

}  // namespace

GivenPlan PlanOfRoutes(const GivenRoutes& routes, std::span<const VertexId> bases,
                       const RouteReading& reading) {
  const Job& job = reading.job;
  GivenPlan plan;
  if (routes.steps.empty() == routes.tracks.empty()) {
    reading.faults.push_back({reading.field, "must have either steps, or lines or tracks"});
    return plan;
  }
  const WayFinder ways(job);
  std::vector<GivenLeg> legs = routes.steps.empty() ? LegsOfTracks(routes.tracks, ways, reading)
                                                    : LegsOfSteps(routes.steps, reading);
  if (!reading.faults.empty()) return plan;
  const auto team_count = static_cast<int>(job.teams.size());
  std::map<std::pair<int, int>, std::vector<GivenLeg>> days;
  std::pair counts(1, team_count);  // Of days and of teams.
  plan.timed =
      std::ranges::all_of(legs, [](const GivenLeg& leg) { return leg.start_s().has_value(); });
  if (!plan.timed && !reading.lenient &&
      std::ranges::any_of(routes.steps,
                          [](const GivenStep& row) { return row.start_s.has_value(); })) {
    reading.warnings.push_back(reading.field +
                               ": not every tour has a start_s, so none of the times was used");
  }
  // A table that only lists tours leaves the drives to be found.
  bool has_drives = std::ranges::count(legs, kNone, &GivenLeg::robot) > 0 ||
                    (plan.timed && std::ranges::count(legs, kNone, &GivenLeg::region) == 0);
  has_drives = has_drives && !reading.lenient;
  bool merges_days = false;
  for (GivenLeg& leg : legs) {
    if (leg.robot == kNone && !has_drives && !job.drop_and_collect) continue;
    if (!job.has_shift() && std::exchange(leg.day, 0) > 0) merges_days = true;
    if (!plan.timed) std::ranges::fill(leg.times, GivenLeg::Times());
    counts = {std::max(counts.first, leg.day + 1), std::max(counts.second, leg.team + 1)};
    days[{leg.day, leg.team}].push_back(std::move(leg));
  }
  std::vector<VertexId> nights(bases.begin(), bases.end());
  nights.resize(counts.second, kNone);
  for (int day = 0; day < counts.first; ++day) {
    for (int team = 0; team < counts.second; ++team) {
      std::vector<GivenLeg> own = std::move(days[{day, team}]);
      if (own.empty() && team >= team_count) continue;
      if (plan.timed && !merges_days) std::ranges::stable_sort(own, {}, &GivenLeg::start_s);
      if (nights[team] == kNone && !own.empty()) nights[team] = own[0].steps[0].from;
      DayLayout layout(job, ways, team, day, nights[team], has_drives);
      for (GivenLeg& leg : own) layout.Add(std::move(leg));
      nights[team] = std::move(layout).Finish(team < team_count, plan);
    }
  }
  return plan;
}

}  // namespace linecover
