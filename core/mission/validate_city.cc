#include "core/mission/validate_city.h"

#include <algorithm>
#include <span>

#include "absl/strings/str_cat.h"
#include "core/base/invalid.h"
#include "core/base/status_macros.h"

namespace linecover {
namespace {

constexpr double kClockLeewayS = 1e-3;

// One team's day.
class CityAudit {
 public:
  CityAudit(const Job& job, const Plan& plan, int team)
      : job_(job),
        plan_(plan),
        network_(*job.network),
        spec_(job.teams[team]),
        start_(job.starts[team]),
        day_(plan.teams[team]) {}

  absl::Status Check() const {
    for (const Drive& drive : day_.drives)
      RETURN_IF_ERROR(CheckSteps(drive.steps, drive.start_s, job_.costs.limited_drive_mps > 0));
    for (const int index : day_.regions) {
      const Region& region = plan_.regions[index];
      for (const Tour& tour : region.tours) {
        RETURN_IF_ERROR(CheckSteps(tour.steps, tour.start_s, job_.costs.limited_mps > 0));
        if (!tour.resumed && !job_.routed && job_.depot_rule != DepotRule::kFixed &&
            !job_.MayStop(region.depot))
          return Invalid("stops where it may not");
      }
    }
    if (!job_.no_carrier) return CheckCarriersBreak();
    for (const RobotAtStart& robot : start_.robots)
      RETURN_IF_ERROR(At(absl::StrCat("robot ", robot.number + 1), CheckVehicle(robot)));
    return absl::OkStatus();
  }

 private:
  absl::Status CheckSteps(std::span<const Step> steps, double clock_s, bool limited) const {
    if (!network_.has_rules()) return absl::OkStatus();
    for (const Step& step : steps) {
      const double start_s = std::exchange(clock_s, clock_s + step.duration_s);
      if (step.edge == kNone) continue;
      const EdgeRules& rules = network_.rules(step.edge);
      const double limit = rules.speed_limit_mps[step.backward ? 1 : 0];
      const double top = std::max(spec_.travel_speed_mps, spec_.transport_speed_mps);
      const char* fault = nullptr;
      if (limited && limit > top / 1e3 &&
          ToMetres(step.length - 1) > limit * step.duration_s * (1 + 1e-9))
        fault = "is taken faster than its limit";
      if (step.action == Action::kCover && !IsOpen(rules.WindowOf(step.kerb), start_s, clock_s))
        fault = "is covered outside its window";
      if (fault != nullptr) return Invalid("edge \"", network_.edge_name(step.edge), "\" ", fault);
    }
    return absl::OkStatus();
  }

  // By the local clock's own readings.
  bool IsOpen(const std::string& window, double start_s, double end_s) const {
    const std::optional<Calendar>& calendar = job_.windows.calendar;
    if (!calendar || window.empty()) return true;
    const absl::Time start = calendar->At(day_.day, start_s + kClockLeewayS);
    const absl::Time end = calendar->At(day_.day, end_s - kClockLeewayS);
    const absl::CivilDay today = absl::ToCivilDay(start, calendar->zone());
    for (const WeeklySpan& span : ParseOpeningHours(window).value_or(std::vector<WeeklySpan>())) {
      for (const absl::CivilDay date : {today - 2, today - 1, today}) {
        const auto at = [&](int seconds) {
          return calendar->zone().At(absl::CivilSecond(date) + seconds).pre;
        };
        if ((span.days >> static_cast<int>(absl::GetWeekday(date)) & 1) != 0 &&
            at(span.opens_s) <= start && end <= at(span.closes_s))
          return true;
      }
    }
    return false;
  }

  bool NeedsBreak(bool rested, Seconds since, double finish_s) const {
    const double latest_s = spec_.daily_break.latest_s;
    return !rested && since.count() <= latest_s && finish_s > latest_s + kClockLeewayS;
  }
  bool IsBreak(const Step& step, double start_s) const {
    const Break& rule = spec_.daily_break;
    return step.action == Action::kBreak && step.duration_s >= rule.length_s &&
           start_s >= rule.earliest_s - kClockLeewayS && start_s <= rule.latest_s + kClockLeewayS;
  }

  absl::Status CheckCarriersBreak() const {
    if (!NeedsBreak(start_.rested, start_.time, day_.finish_s)) return absl::OkStatus();
    if (!day_.pause || !IsBreak(*day_.pause, day_.pause_start_s)) return Invalid("lacks its break");
    const double end_s = day_.pause_start_s + day_.pause->duration_s;
    const auto disturbs = [&](double from_s, double until_s) {
      return until_s > day_.pause_start_s + kClockLeewayS && from_s < end_s - kClockLeewayS;
    };
    for (const Drive& drive : day_.drives) {
      if (!drive.steps.empty() && disturbs(drive.start_s, drive.start_s + drive.duration_s))
        return Invalid("drives in its break");
    }
    for (const int region : day_.regions) {
      for (const Tour& tour : plan_.regions[region].tours) {
        if (!tour.resumed && disturbs(tour.start_s, tour.start_s))
          return Invalid("drops a robot in its break");
      }
    }
    return absl::OkStatus();
  }

  bool IsRefill(const Step& step) const {
    return step.action == Action::kRefill && step.duration_s >= spec_.refill.count() &&
           (job_.stations.empty() ? step.from == day_.base
                                  : std::ranges::count(job_.stations, VertexIndex(step.from)) > 0);
  }

  absl::Status CheckVehicle(const RobotAtStart& robot) const {
    VertexId at = robot.out() ? robot.vertex.value() : day_.base;
    double clock_s = 0;
    bool fresh = !robot.out();
    bool worked = false;
    bool rested = robot.rested;
    for (const int region : day_.regions) {
      for (const Tour& tour : plan_.regions[region].tours) {
        if (tour.robot != robot.number) continue;
        if (tour.steps[0].from != at) return Invalid("jumps between two tours");
        if (!std::exchange(fresh, false) && !tour.resumed && !IsRefill(tour.steps[0]))
          return Invalid("starts a tour without a refill");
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
    if (job_.refill_last && worked) return Invalid("comes home without a last refill");
    if (clock_s > 0 && NeedsBreak(rested, robot.time, clock_s)) return Invalid("lacks its break");
    const bool cut_off = day_.start && day_.start->cut_off;
    if (spec_.returns && !cut_off &&
        at != (spec_.finish != kNone ? spec_.finish.value() : day_.base))
      return Invalid("ends away from its finish");
    return absl::OkStatus();
  }

  const Job& job_;
  const Plan& plan_;
  const Network& network_;
  const TeamSpec& spec_;
  const TeamAtStart& start_;
  const Itinerary& day_;
};

}  // namespace

absl::Status CheckCity(const Job& job, const Plan& plan) {
  for (int team = 0; team < std::ssize(plan.teams); ++team)
    RETURN_IF_ERROR(At(absl::StrCat("team ", team + 1), CityAudit(job, plan, team).Check()));
  return absl::OkStatus();
}

}  // namespace linecover
