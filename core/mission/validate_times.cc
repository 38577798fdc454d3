#include "core/mission/validate_times.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/invalid.h"
#include "core/base/status_macros.h"

namespace linecover {
namespace {

// Times are sums of many terms.
double Leeway(double seconds) { return 1e-6 + 1e-10 * std::abs(seconds); }
bool IsBefore(double a_s, double b_s) { return !(a_s >= b_s - Leeway(b_s)); }
bool Differ(double a_s, double b_s) { return IsBefore(a_s, b_s) || IsBefore(b_s, a_s); }

// A transport robot stands at a vertex.
struct Stay {
  double arrival_s = 0;
  double set_up_s = 0;
  double departure_s = 0;
};

// One coverage robot, followed from tour to tour.
class RobotAudit {
 public:
  RobotAudit(const Job& job, const TeamSpec& team, const RobotAtStart& start)
      : job_(job),
        team_(team),
        start_(start),
        out_(start.out()),
        boarded_s_(start.time.count()),
        rested_s_((out_ ? start.time + team.recharge : start.recharged).count()),
        charge_(start.charge) {}

  // `first` is whether the stay is at the very place where the team starts.
  absl::Status Run(const Tour& tour, const Stay& stay, bool first) {
    RETURN_IF_ERROR(tour.resumed ? Resume(tour, first) : Leave(tour, stay));
    if (std::abs(tour.start_charge - charge_) > ChargeLeeway(tour.start_s)) {
      return Invalid("reports a charge of ", tour.start_charge, " at its start, and has ", charge_);
    }

    double seconds = 0;
    double used = 0;
    Leg last = tour.resumed ? start_.last_leg() : Leg();
    for (size_t i = 0; i < tour.steps.size(); ++i) {
      const Step& step = tour.steps[i];
      Expense expense = TrueExpense(job_, step);
      const Leg leg = {EdgeIndex(step.edge), step.backward};
      expense.time += job_.turns.Penalty(std::exchange(last, leg), leg);
      if (IsBefore(step.duration_s, expense.time.real() / 1000 / team_.travel_speed_mps)) {
        return Invalid("steps[", i, "] is faster than the robot");
      }
      seconds += step.duration_s;
      used += expense.energy.real();
    }
    if (Differ(tour.duration_s, seconds)) return Invalid("does not last as long as its steps");
    RETURN_IF_ERROR(Spend(tour, used));

    const double end_s = tour.start_s + seconds;
    if (IsBefore(stay.departure_s, end_s))
      return Invalid("ends after its transport robot has left");
    boarded_s_ = std::max(end_s, stay.arrival_s);
    rested_s_ = boarded_s_ + team_.recharge.count();
    return absl::OkStatus();
  }

  // When the team first moves, or ends without.
  absl::Status CheckAboard(VertexId base, double time_s) {
    if (std::exchange(out_, false) && start_.vertex != base) return Invalid("is left behind");
    if (IsBefore(time_s, start_.time.count())) return Invalid("is left behind on its last step");
    return absl::OkStatus();
  }

  bool IsOutAwayFrom(VertexId vertex) const { return out_ && start_.vertex != vertex; }

 private:
  double ChargeLeeway(double time_s) const {
    const double charge_time_s = team_.charge_time.count();
    return 1e-9 + (charge_time_s > 0 ? Leeway(time_s) / charge_time_s : 0);
  }

  absl::Status Resume(const Tour& tour, bool first) {
    if (!std::exchange(out_, false) || !first)
      return Invalid("is resumed, and its robot is not out there");
    if (IsBefore(tour.start_s, boarded_s_)) return Invalid("starts before its robot is there");
    return absl::OkStatus();
  }

  absl::Status Leave(const Tour& tour, const Stay& stay) {
    if (IsOutAwayFrom(tour.steps.front().from))
      return Invalid("leaves while its robot is out elsewhere");
    out_ = false;
    if (IsBefore(tour.start_s, stay.set_up_s))
      return Invalid("leaves before its team is there and set up");
    if (IsBefore(tour.start_s, boarded_s_)) return Invalid("leaves before its robot is back");
    if (IsBefore(tour.start_s, rested_s_)) {
      return Invalid("leaves ", rested_s_ - tour.start_s, " s before its recharge is over");
    }
    const double charge_time_s = team_.charge_time.count();
    const double gained =
        charge_time_s > 0 ? std::max(0.0, tour.start_s - boarded_s_) / charge_time_s : 1;
    charge_ = std::min(1.0, charge_ + gained);
    return absl::OkStatus();
  }

  absl::Status Spend(const Tour& tour, double used) {
    if (team_.battery.limited()) {
      const double full = std::max(1.0, team_.battery.real());
      const double usable = std::max(0.0, team_.range.real() - (1 - charge_) * full);
      if (used > usable + 0.5 + ChargeLeeway(tour.start_s) * full) {
        return Invalid(absl::StrFormat("uses %.3f m of range, and is charged for %.3f", used / 1000,
                                       usable / 1000));
      }
      charge_ = std::max(0.0, charge_ - used / full);
    }
    if (std::abs(tour.end_charge - charge_) > ChargeLeeway(tour.start_s)) {
      return Invalid("reports a charge of ", tour.end_charge, " at its end, and has ", charge_);
    }
    // Or the leeway would add up over many tours.
    charge_ = tour.end_charge;
    return absl::OkStatus();
  }

  const Job& job_;
  const TeamSpec& team_;
  const RobotAtStart& start_;
  bool out_;
  double boarded_s_;
  double rested_s_;
  double charge_;
};

// One team, followed from stay to stay.
class TeamAudit {
 public:
  TeamAudit(const Job& job, int team)
      : job_(job), team_(job.teams[team]), start_(job.starts[team]) {
    robots_.reserve(start_.robots.size());
    for (const RobotAtStart& robot : start_.robots) robots_.emplace_back(job, team_, robot);
  }

  absl::Status CheckStay(const Region& region, const Stay& stay, bool first) {
    if (IsBefore(stay.departure_s, stay.set_up_s)) return Invalid("is left before it is set up");
    std::vector<int> order(region.tours.size());
    for (int i = 0; i < std::ssize(order); ++i) order[i] = i;
    std::ranges::stable_sort(order, {}, [&](int i) { return region.tours[i].start_s; });
    for (const int i : order) {
      const Tour& tour = region.tours[i];
      if (tour.steps.empty()) return Invalid("tour ", i + 1, " has no steps");
      RETURN_IF_ERROR(At(absl::StrCat("tour ", i + 1),
                         robots_[start_.Find(tour.robot)].Run(tour, stay, first)));
    }
    return absl::OkStatus();
  }

  absl::Status CheckItinerary(const Plan& plan, const Itinerary& itinerary) {
    double clock = start_.time.count();
    bool moved = false;
    for (size_t i = 0; i < itinerary.drives.size(); ++i) {
      const Drive& drive = itinerary.drives[i];
      const bool last = i == itinerary.regions.size();
      if (IsBefore(drive.start_s, clock))
        return Invalid("drive ", i + 1, " starts before the team is there");
      if (!moved && (last || !drive.steps.empty()))
        RETURN_IF_ERROR(CheckAllAboard(itinerary.base, drive.start_s));
      moved = moved || !drive.steps.empty();
      RETURN_IF_ERROR(At(absl::StrCat("drive ", i + 1), CheckDrive(drive)));
      clock = drive.start_s + drive.duration_s;
      if (last) break;

      const Region& region = plan.regions[itinerary.regions[i]];
      const bool first = i == 0 && !moved;
      const double set_up_s =
          first && start_.set_up ? start_.set_up->count() : clock + team_.setup.count();
      const Stay stay = {clock, std::max(clock, set_up_s), itinerary.drives[i + 1].start_s};
      const std::string place = absl::StrCat("region ", itinerary.regions[i] + 1);
      RETURN_IF_ERROR(At(place, CheckStay(region, stay, first)));
      if (Differ(region.arrival_s, clock) ||
          Differ(region.arrival_s + region.duration_s, stay.departure_s)) {
        return Invalid(place, " reports other times than its team has there");
      }
    }
    if (Differ(itinerary.finish_s, clock)) return Invalid("reports another finish than it has");
    return absl::OkStatus();
  }

 private:
  absl::Status CheckAllAboard(VertexId base, double time_s) {
    for (size_t i = 0; i < robots_.size(); ++i) {
      RETURN_IF_ERROR(At(absl::StrCat("robot ", start_.robots[i].number + 1),
                         robots_[i].CheckAboard(base, time_s)));
    }
    return absl::OkStatus();
  }

  absl::Status CheckDrive(const Drive& drive) const {
    double seconds = 0;
    for (size_t i = 0; i < drive.steps.size(); ++i) {
      const double metres = TrueExpense(job_, drive.steps[i]).energy.real() / 1000;
      if (IsBefore(drive.steps[i].duration_s, metres / team_.transport_speed_mps)) {
        return Invalid("steps[", i, "] is faster than the transport robot");
      }
      seconds += drive.steps[i].duration_s;
    }
    return Differ(drive.duration_s, seconds) ? Invalid("does not last as long as its steps")
                                             : absl::OkStatus();
  }

  const Job& job_;
  const TeamSpec& team_;
  const TeamAtStart& start_;
  std::vector<RobotAudit> robots_;
};

}  // namespace

Expense TrueExpense(const Job& job, const Step& step) {
  const Network& network = *job.network;
  if (step.edge != kNone && step.action != Action::kDrive) {
    return job.costs.Spend(network.edge(step.edge), step.backward, step.action == Action::kCover);
  }
  const Length length = step.edge != kNone
                            ? network.edge(step.edge).length
                            : FromMetres(DistanceM(network.frame(), network.position(step.from),
                                                   network.position(step.to)));
  return {Duration(length), Energy(length)};
}

absl::Status CheckTimes(const Job& job, const Plan& plan) {
  for (size_t i = 0; plan.stage == Stage::kToured && i < plan.regions.size(); ++i) {
    const Region& region = plan.regions[i];
    RETURN_IF_ERROR(At(absl::StrCat("region ", i + 1),
                       TeamAudit(job, 0).CheckStay(
                           region, {0, job.teams[0].setup.count(), region.duration_s}, true)));
  }
  double latest_s = 0;
  for (int team = 0; team < std::ssize(plan.teams); ++team) {
    RETURN_IF_ERROR(At(absl::StrCat("team ", team + 1),
                       TeamAudit(job, team).CheckItinerary(plan, plan.teams[team])));
    latest_s = std::max(latest_s, plan.teams[team].finish_s);
  }
  if (Differ(plan.metrics.mission_time_s, latest_s))
    return Invalid("its mission time is not when its last team is done");
  return absl::OkStatus();
}

}  // namespace linecover
