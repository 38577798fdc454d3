#include "core/mission/validate_city.h"

#include <algorithm>
#include <span>

namespace linecover {
namespace {

// One team's day.
class CityAudit {
 public:
  CityAudit(const Job& job, const Plan& plan, int team, Findings& found)
      : job_(job),
        plan_(plan),
        network_(*job.network),
        spec_(job.teams[team]),
        start_(job.starts[team]),
        day_(plan.teams[team]),
        found_(found),
        leeway_s_(1e-3 + found.leeway_s()) {}

  void Check() const {
    for (const Drive& drive : day_.drives)
      CheckSteps(drive.steps, drive.start_s, job_.costs.limited_drive_mps > 0);
    for (const int index : day_.regions) {
      const Region& region = plan_.regions[index];
      const Findings::Place stop = found_.InRegion(plan_, index);
      if (!job_.routed && job_.depot_rule != DepotRule::kFixed && !job_.MayStop(region.depot) &&
          !std::ranges::all_of(region.tours, &Tour::resumed))
        found_.Add(rule::kStop, "stops where it may not");
      for (int i = 0; i < std::ssize(region.tours); ++i) {
        const Findings::Place place = found_.InTour(i, region.tours[i]);
        CheckSteps(region.tours[i].steps, region.tours[i].start_s, job_.costs.limited_mps > 0);
      }
    }
    if (!job_.no_carrier) return CheckCarriersBreak();
    for (const RobotAtStart& robot : start_.robots) {
      const Findings::Place place = found_.InRobot(robot.number);
      CheckVehicle(robot);
    }
  }

 private:
  void CheckSteps(std::span<const Step> steps, double clock_s, bool limited) const {
    if (!network_.has_rules()) return;
    for (const Step& step : steps) {
      const double start_s = std::exchange(clock_s, clock_s + step.duration_s);
      if (step.edge == kNone) continue;
      const EdgeRules& rules = network_.rules(step.edge);
      const double limit = rules.speed_limit_mps[step.backward ? 1 : 0];
      const double top = std::max(spec_.travel_speed_mps, spec_.transport_speed_mps);
      const auto add = [&](const char* name, const char* fault) {
        found_.AddOn(step.edge, name, "edge \"", network_.edge_name(step.edge), "\" ", fault);
      };
      if (limited && limit > top / 1e3 &&
          ToMetres(step.length - 1) > limit * (step.duration_s + found_.leeway_s()) * (1 + 1e-9))
        add(rule::kSpeed, "is taken faster than its limit");
      if (step.action == Action::kCover && !IsOpen(rules.WindowOf(step.kerb), start_s, clock_s))
        add(rule::kWindow, "is covered outside its window");
    }
  }

  bool IsOpen(const std::string& window, double start_s, double end_s) const {
    const std::optional<Calendar>& calendar = job_.windows.calendar;
    return !calendar || window.empty() ||
           IsOpenThrough(ParseOpeningHours(window).value_or(std::vector<WeeklySpan>()),
                         calendar->zone(), calendar->At(day_.day, start_s + leeway_s_),
                         calendar->At(day_.day, end_s - leeway_s_));
  }

  bool NeedsBreak(bool rested, Seconds since, double finish_s) const {
    const double latest_s = spec_.daily_break.latest_s;
    return !rested && since.count() <= latest_s && finish_s > latest_s + leeway_s_;
  }
  bool IsBreak(const Step& step, double start_s) const {
    const Break& rule = spec_.daily_break;
    return step.action == Action::kBreak && step.duration_s >= rule.length_s - leeway_s_ &&
           start_s >= rule.earliest_s - leeway_s_ && start_s <= rule.latest_s + leeway_s_;
  }

  void CheckCarriersBreak() const {
    if (!NeedsBreak(start_.rested, start_.time, day_.finish_s)) return;
    if (!day_.pause || !IsBreak(*day_.pause, day_.pause_start_s))
      return found_.Add(rule::kBreak, "lacks its break");
    const double end_s = day_.pause_start_s + day_.pause->duration_s;
    const auto disturbs = [&](double from_s, double until_s) {
      return until_s > day_.pause_start_s + leeway_s_ && from_s < end_s - leeway_s_;
    };
    for (const Drive& drive : day_.drives) {
      if (!drive.steps.empty() && disturbs(drive.start_s, drive.start_s + drive.duration_s))
        found_.Add(rule::kBreak, "drives in its break");
    }
    for (const int region : day_.regions) {
      for (const Tour& tour : plan_.regions[region].tours) {
        if (!tour.resumed && disturbs(tour.start_s, tour.start_s))
          found_.Add(rule::kBreak, "drops a robot in its break");
      }
    }
  }

  bool IsRefill(const Step& step) const {
    return step.action == Action::kRefill && step.duration_s >= spec_.refill.count() - leeway_s_ &&
           (job_.stations.empty() ? step.from == day_.base
                                  : std::ranges::count(job_.stations, VertexIndex(step.from)) > 0);
  }

  void CheckVehicle(const RobotAtStart& robot) const {
    VertexId at = robot.out() ? robot.vertex.value() : day_.base;
    double clock_s = 0;
    bool fresh = !robot.out();
    bool worked = false;
    bool rested = robot.rested;
    for (const int region : day_.regions) {
      for (const Tour& tour : plan_.regions[region].tours) {
        if (tour.robot != robot.number) continue;
        if (tour.steps[0].from != at) found_.Add(rule::kWalk, "jumps between two tours");
        if (!std::exchange(fresh, false) && !tour.resumed && !IsRefill(tour.steps[0]))
          found_.Add(rule::kRefill, "starts a tour without a refill");
        at = tour.steps.back().to;
        worked = false;
        clock_s = tour.start_s;
        for (const Step& step : tour.steps) {
          worked = worked || step.action == Action::kCover;
          rested = rested || IsBreak(step, clock_s);
          clock_s += step.duration_s;
        }
      }
    }
    if (job_.refill_last && worked) found_.Add(rule::kRefill, "comes home without a last refill");
    if (clock_s > 0 && NeedsBreak(rested, robot.time, clock_s))
      found_.Add(rule::kBreak, "lacks its break");
    const bool cut_off = day_.start && day_.start->cut_off;
    if (spec_.returns && !cut_off &&
        at != (spec_.finish != kNone ? spec_.finish.value() : day_.base))
      found_.Add(rule::kReturn, "ends away from its finish");
  }

  const Job& job_;
  const Plan& plan_;
  const Network& network_;
  const TeamSpec& spec_;
  const TeamAtStart& start_;
  const Itinerary& day_;
  Findings& found_;
  const double leeway_s_;
};

}  // namespace

void CheckCity(const Job& job, const Plan& plan, Findings& found) {
  for (int team = 0; team < std::ssize(plan.teams); ++team) {
    const Findings::Place place = found.InTeam(plan, team);
    CityAudit(job, plan, team, found).Check();
  }
}

}  // namespace linecover
