#include "core/mission/validate_times.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <vector>

#include "absl/strings/str_format.h"

namespace linecover {
namespace {

// Compares times, which are sums of many terms.
class TimeAudit {
 public:
  explicit TimeAudit(Findings& found) : found_(found) {}

  double Leeway(double seconds) const {
    return found_.leeway_s() + 1e-6 + 1e-10 * std::abs(seconds);
  }
  bool IsBefore(double a_s, double b_s) const { return !(a_s >= b_s - Leeway(b_s)); }
  bool Differ(double a_s, double b_s) const { return IsBefore(a_s, b_s) || IsBefore(b_s, a_s); }

 protected:
  Findings& found_;
};

// A transport robot stands at a vertex.
struct Stay {
  double arrival_s = 0;
  double set_up_s = 0;
  double departure_s = 0;
  bool first = false;  // Whether it is at the very place where the team starts.
};

// One coverage robot, followed from tour to tour.
class RobotAudit : TimeAudit {
 public:
  RobotAudit(const Job& job, const TeamSpec& team, const RobotAtStart& start, Findings& found)
      : TimeAudit(found),
        job_(job),
        team_(team),
        start_(start),
        out_(start.out()),
        boarded_s_(start.time.count()),
        rested_s_((out_ ? start.time + team.recharge : start.recharged).count()),
        charge_(start.charge) {}

  // `stay` collects it. A tour that is not resumed leaves from `drop`.
  void Run(const Tour& tour, const Stay& drop, const Stay& stay) {
    tour.resumed ? Resume(tour, stay) : Leave(tour, drop);
    if (std::abs(tour.start_charge - charge_) > ChargeLeeway(tour.start_s)) {
      found_.Add(rule::kFigures, "reports a charge of ", tour.start_charge,
                 " at its start, and has ", charge_);
    }

    double seconds = 0;
    double used = 0;
    double waited_s = 0;  // In which it can turn.
    Leg last = tour.resumed ? start_.last_leg() : Leg();
    for (size_t i = 0; i < tour.steps.size(); ++i) {
      const Step& step = tour.steps[i];
      seconds += step.duration_s;
      if (step.action == Action::kWait) waited_s += step.duration_s;
      if (IsPause(step.action)) continue;
      Expense expense = TrueExpense(job_, step);
      const Leg leg = {EdgeIndex(step.edge), step.backward};
      expense.time += team_.TurnAfter(std::exchange(waited_s, 0),
                                      job_.turns.Penalty(std::exchange(last, leg), leg));
      if (IsBefore(step.duration_s, expense.time.real() / 1000 / team_.travel_speed_mps)) {
        found_.AddOn(step.edge, rule::kSpeed, "steps[", i, "] is faster than the robot");
      }
      used += expense.energy.real();
    }
    if (Differ(tour.duration_s, seconds))
      found_.Add(rule::kFigures, "does not last as long as its steps");
    Spend(tour, used);

    const double end_s = tour.start_s + seconds;
    if (IsBefore(stay.departure_s, end_s))
      found_.Add(rule::kTiming, "ends after its transport robot has left");
    boarded_s_ = std::max(end_s, stay.arrival_s);
    rested_s_ = boarded_s_ + team_.recharge.count();
    if (Differ(end_s + tour.wait_s, boarded_s_))
      found_.Add(rule::kFigures, "reports another wait than it has");
    // A robot that was out already may be further from its transport robot than any plan can mend.
    if (!tour.resumed && IsBefore(end_s + team_.max_wait.count(), boarded_s_))
      found_.Add(rule::kWait, "waits ", boarded_s_ - end_s, " s to be collected");
  }

  // When the team first moves, or ends without.
  void CheckAboard(VertexId base, double time_s) {
    if (resumed_) return;
    if (std::exchange(out_, false) && start_.vertex != base)
      found_.Add(rule::kReturn, "is left behind");
    if (IsBefore(time_s, start_.time.count()))
      found_.Add(rule::kReturn, "is left behind on its last step");
  }

  bool IsOutAwayFrom(VertexId vertex) const { return out_ && start_.vertex != vertex; }

 private:
  double ChargeLeeway(double time_s) const {
    const double charge_time_s = team_.charge_time.count();
    return 1e-9 + (charge_time_s > 0 ? Leeway(time_s) / charge_time_s : 0);
  }

  void Resume(const Tour& tour, const Stay& stay) {
    resumed_ = true;
    if (!std::exchange(out_, false) || !(stay.first || job_.drop_and_collect))
      found_.Add(rule::kFigures, "is resumed, and its robot is not out there");
    if (IsBefore(tour.start_s, boarded_s_))
      found_.Add(rule::kTiming, "starts before its robot is there");
  }

  void Leave(const Tour& tour, const Stay& stay) {
    if (IsOutAwayFrom(tour.steps.front().from))
      found_.Add(rule::kTiming, "leaves while its robot is out elsewhere");
    out_ = false;
    if (IsBefore(tour.start_s, stay.set_up_s))
      found_.Add(rule::kTiming, "leaves before its team is there and set up");
    if (IsBefore(stay.departure_s, tour.start_s))
      found_.Add(rule::kTiming, "leaves after its transport robot has");
    if (IsBefore(tour.start_s, boarded_s_))
      found_.Add(rule::kTiming, "leaves before its robot is back");
    if (IsBefore(tour.start_s, rested_s_)) {
      found_.Add(rule::kRecharge, "leaves ", rested_s_ - tour.start_s,
                 " s before its recharge is over");
    }
    const double charge_time_s = team_.charge_time.count();
    const double gained =
        charge_time_s > 0 ? std::max(0.0, tour.start_s - boarded_s_) / charge_time_s : 1;
    charge_ = std::min(1.0, charge_ + gained);
  }

  void Spend(const Tour& tour, double used) {
    if (team_.battery.limited()) {
      const double full = std::max(1.0, team_.battery.real());
      const double usable = std::max(0.0, team_.range.real() - (1 - charge_) * full);
      // A tour that no charge would do for is CheckTour's.
      if (used > usable + 0.5 + ChargeLeeway(tour.start_s) * full && used <= team_.range.real()) {
        found_.Add(rule::kRange, absl::StrFormat("uses %.3f m of range, and is charged for %.3f",
                                                 used / 1000, usable / 1000));
      }
      charge_ = std::max(0.0, charge_ - used / full);
    }
    if (std::abs(tour.end_charge - charge_) > ChargeLeeway(tour.start_s)) {
      found_.Add(rule::kFigures, "reports a charge of ", tour.end_charge, " at its end, and has ",
                 charge_);
    } else {
      charge_ = tour.end_charge;  // Or the leeway would add up over many tours.
    }
  }

  const Job& job_;
  const TeamSpec& team_;
  const RobotAtStart& start_;
  bool out_;
  bool resumed_ = false;
  double boarded_s_;
  double rested_s_;
  double charge_;
};

// One team, followed from stay to stay.
class TeamAudit : TimeAudit {
 public:
  TeamAudit(const Job& job, int team, Findings& found)
      : TimeAudit(found), job_(job), team_(job.teams[team]), start_(job.starts[team]) {
    robots_.reserve(start_.robots.size());
    for (const RobotAtStart& robot : start_.robots) robots_.emplace_back(job, team_, robot, found);
  }

  // Of a region that has no team yet.
  void CheckAlone(const Region& region) {
    stays_[kNone] = {0, team_.setup.count(), region.duration_s, true};
    CheckTours(region, kNone, false);
  }

  void CheckItinerary(const Plan& plan, const Itinerary& itinerary) {
    FindStays(plan, itinerary);
    const auto check_tours = [&](int number, bool resumed) {
      const Findings::Place place = found_.InRegion(plan, number);
      CheckTours(plan.regions[number], number, resumed);
    };
    for (const int region : itinerary.regions) check_tours(region, true);
    bool moved = false;
    bool covers = false;
    for (size_t i = 0; i < itinerary.drives.size(); ++i) {
      const Drive& drive = itinerary.drives[i];
      const bool last = i == itinerary.regions.size();
      if (!moved && !job_.no_carrier && (last || !drive.steps.empty()))
        CheckAllAboard(itinerary.base, drive.start_s);
      moved = moved || !drive.steps.empty();
      if (last) break;
      check_tours(itinerary.regions[i], false);
      covers = covers || !plan.regions[itinerary.regions[i]].edges.empty();
    }
    // A team may be too far from home already, or be sent further than a shift takes it.
    const Seconds left = itinerary.day == 0 ? job_.shift - job_.shift_used : job_.shift;
    const double finish_s = itinerary.finish_s - DelayByStragglers(plan, itinerary);
    if (covers && IsBefore(left.count(), finish_s))
      found_.Add(rule::kShift, "is back ", finish_s - left.count(), " s after its shift");
  }

 private:
  // Likewise one robot on a route, while the others work. It then only comes home.
  double DelayByStragglers(const Plan& plan, const Itinerary& itinerary) const {
    if (!job_.routed || !job_.under_way) return 0;
    std::map<int, std::pair<bool, double>> robots;  // Whether each covers, and when it is back.
    for (const int region : itinerary.regions) {
      for (const Tour& tour : plan.regions[region].tours) {
        auto& [covers, back_s] = robots[tour.robot];
        covers = covers || std::ranges::count(tour.steps, Action::kCover, &Step::action) > 0;
        back_s = std::max(back_s, tour.start_s + tour.duration_s);
      }
    }
    std::array<double, 2> backs_s = {};
    for (const auto& [robot, own] : robots)
      backs_s[own.first] = std::max(backs_s[own.first], own.second);
    return std::max(0.0, backs_s[0] - backs_s[1]);
  }

  void FindStays(const Plan& plan, const Itinerary& itinerary) {
    double clock = start_.time.count();
    for (size_t i = 0; i < itinerary.drives.size(); ++i) {
      const Drive& drive = itinerary.drives[i];
      if (IsBefore(drive.start_s, clock))
        found_.Add(rule::kTiming, "drive ", i + 1, " starts before the team is there");
      CheckDrive(i, drive);
      clock = drive.start_s + drive.duration_s;
      if (i == itinerary.regions.size()) break;

      const int number = itinerary.regions[i];
      const Region& region = plan.regions[number];
      const bool first = i == 0 && drive.steps.empty();
      const double set_up_s =
          first && start_.set_up ? start_.set_up->count() : clock + team_.setup.count();
      const Stay& stay = stays_[number] = {clock, std::max(clock, set_up_s),
                                           itinerary.drives[i + 1].start_s, first};
      if (IsBefore(stay.departure_s, stay.set_up_s))
        found_.Add(rule::kTiming, "region ", number + 1, " is left before it is set up");
      if (Differ(region.arrival_s, clock) ||
          Differ(region.arrival_s + region.duration_s, stay.departure_s)) {
        found_.Add(rule::kFigures, "region ", number + 1,
                   " reports other times than its team has there");
      }
    }
    if (Differ(itinerary.finish_s, clock))
      found_.Add(rule::kFigures, "reports another finish than it has");
  }

  // Those that are resumed, or the others.
  void CheckTours(const Region& region, int number, bool resumed) {
    std::vector<int> order(region.tours.size());
    for (int i = 0; i < std::ssize(order); ++i) order[i] = i;
    std::ranges::stable_sort(order, {}, [&](int i) { return region.tours[i].start_s; });
    for (const int i : order) {
      const Tour& tour = region.tours[i];
      if (tour.resumed != resumed) continue;
      if (tour.steps.empty() && !(resumed && job_.drop_and_collect))
        return found_.Add(rule::kFigures, "tour ", i + 1, " has no steps");
      const auto collect = stays_.find(tour.collect_region == kNone ? number : tour.collect_region);
      if (collect == stays_.end())
        return found_.Add(rule::kReturn, "tour ", i + 1, " is never collected");
      const Findings::Place place = found_.InTour(i, tour);
      robots_[start_.Find(tour.robot)].Run(tour, stays_[number], collect->second);
    }
  }

  void CheckAllAboard(VertexId base, double time_s) {
    for (size_t i = 0; i < robots_.size(); ++i) {
      const Findings::Place place = found_.InRobot(start_.robots[i].number);
      robots_[i].CheckAboard(base, time_s);
    }
  }

  void CheckDrive(size_t position, const Drive& drive) const {
    const Findings::Place place = found_.InDrive(position);
    double seconds = 0;
    for (size_t i = 0; i < drive.steps.size(); ++i) {
      const double metres = TrueExpense(job_, drive.steps[i]).energy.real() / 1000;
      if (IsBefore(drive.steps[i].duration_s, metres / team_.transport_speed_mps)) {
        found_.Add(rule::kSpeed, "steps[", i, "] is faster than the transport robot");
      }
      seconds += drive.steps[i].duration_s;
    }
    if (Differ(drive.duration_s, seconds))
      found_.Add(rule::kFigures, "does not last as long as its steps");
  }

  const Job& job_;
  const TeamSpec& team_;
  const TeamAtStart& start_;
  std::vector<RobotAudit> robots_;
  std::map<int, Stay> stays_;  // By region.
};

}  // namespace

Expense TrueExpense(const Job& job, const Step& step) {
  const Network& network = *job.network;
  if (IsPause(step.action)) return {};
  if (step.action != Action::kDrive) {
    return step.edge == kNone ? job.costs.Fly(network, step.from, step.to, step.path.get())
                              : job.Spend(step.edge, step.backward, step.action == Action::kCover);
  }
  const Length length = step.edge != kNone
                            ? network.edge(step.edge).length
                            : FromMetres(DistanceM(network.frame(), network.position(step.from),
                                                   network.position(step.to)));
  return {Duration(length), Energy(length)};
}

void CheckTimes(const Job& job, const Plan& plan, Findings& found) {
  const TimeAudit times(found);
  for (int i = 0; plan.stage == Stage::kToured && i < std::ssize(plan.regions); ++i) {
    const Findings::Place place = found.InRegion(plan, i);
    TeamAudit(job, 0, found).CheckAlone(plan.regions[i]);
  }
  double latest_s = 0;
  for (int team = 0; team < std::ssize(plan.teams); ++team) {
    const Findings::Place place = found.InTeam(plan, team);
    TeamAudit(job, team, found).CheckItinerary(plan, plan.teams[team]);
    const Itinerary& itinerary = plan.teams[team];
    const double day_start_s =
        itinerary.day > 0 ? (itinerary.day * job.shift - job.shift_used).count() : 0;
    if (times.Differ(itinerary.day_start_s, day_start_s))
      found.Add(rule::kFigures, "reports another start of its day than it has");
    if (itinerary.finish_s > 0) latest_s = std::max(latest_s, day_start_s + itinerary.finish_s);
  }
  if (times.Differ(plan.metrics.mission_time_s, latest_s))
    found.Add(rule::kFigures, "its mission time is not when its last team is done");
}

}  // namespace linecover
