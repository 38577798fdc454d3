#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/follow/crossings.h"
#include "core/follow/track_clock.h"
#include "core/mission/planner.h"
#include "core/model/job.h"

namespace linecover {
namespace {

class Auditor {
 public:
  Auditor(const Plan& plan, std::span<const Track> tracks, const MatchedTracks& matched)
      : plan_(plan), network_(*plan.network), tracks_(tracks), crossings_(matched), clock_(plan) {}

  void AddRecords(EdgeId edge, const EdgeRole& role) {
    const size_t first = records_.size();
    for (const Duty& duty : role.duties) {
      for (int pass = 1; pass <= duty.passes; ++pass)
        records_.push_back({edge, duty.way, duty.kerb, pass});
    }
    const std::span<ServiceRecord> own = std::span(records_).subspan(first);
    const bool oneway = network_.edge(edge).oneway;
    for (const Access way : {Access::kForward, Access::kBackward, Access::kBoth}) {
      if (std::ranges::count(own, way, &ServiceRecord::way) > 0)
        Serve(own, way, crossings_.Over(edge, oneway ? Access::kBoth : way));
    }
  }

  Audit Finish() && {
    for (const Region& region : plan_.regions) {
      for (const Tour& tour : region.tours) NotePlanned(region, tour);
    }
    for (const SkippedEdge& skipped : plan_.skipped) {
      for (ServiceRecord& record : RecordsOf(skipped.edge)) {
        if (record.planned.team > 0 || record.kerb != skipped.kerb) continue;
        record.reason = skipped.reason;
        if (record.status == ServiceStatus::kMissed) record.status = ServiceStatus::kSkipped;
      }
    }
    Audit audit = {std::move(records_)};
    for (const ServiceRecord& record : audit.records) {
      const Length length = network_.edge(record.edge).length;
      audit.lengths[static_cast<int>(record.status)] += length;
      if (record.status == ServiceStatus::kServed && record.in_window == false)
        audit.outside_window += length;
    }
    return audit;
  }

 private:
  std::span<ServiceRecord> RecordsOf(EdgeId edge) {
    return {std::ranges::lower_bound(records_, edge, {}, &ServiceRecord::edge),
            std::ranges::upper_bound(records_, edge, {}, &ServiceRecord::edge)};
  }

  // Each record takes a whole crossing inside its window, or else a whole one, or else any.
  void Serve(std::span<ServiceRecord> records, Access way, std::vector<Crossing> crossings) const {
    std::ranges::stable_sort(crossings, std::greater(),
                             [](const Crossing& each) { return each.whole ? 1 : each.share; });
    for (const bool choosy : {true, false}) {
      for (ServiceRecord& record : records) {
        if (record.way != way || record.status != ServiceStatus::kMissed) continue;
        const auto found = std::ranges::find_if(crossings, [&](const Crossing& each) {
          return !choosy || (each.whole && IsInWindow(record, each) == true);
        });
        if (found == crossings.end()) continue;
        record.status = found->whole ? ServiceStatus::kServed : ServiceStatus::kPartly;
        record.share = found->share;
        record.unseen_m = found->unseen_m;
        record.served = AttendanceOf(*found);
        record.in_window = IsInWindow(record, *found);
        crossings.erase(found);
      }
    }
  }

  std::optional<bool> IsInWindow(const ServiceRecord& record, const Crossing& crossing) const {
    constexpr absl::Duration kLeeway = absl::Seconds(15);  // A track does not tell any closer.
    const std::string& window = network_.rules(record.edge).WindowOf(record.kerb);
    if (window.empty()) return std::nullopt;
    const std::optional<std::vector<WeeklySpan>> spans = ParseOpeningHours(window);
    const std::optional<absl::Time> start =
        clock_.OnClock(tracks_[crossing.track], crossing.start_s);
    const std::optional<Calendar>& calendar = clock_.calendar();
    if (!spans || !start || !calendar) return std::nullopt;
    return IsOpenThrough(*spans, calendar->zone(), *start + kLeeway,
                         *start + absl::Seconds(crossing.end_s - crossing.start_s) - kLeeway);
  }

  Attendance AttendanceOf(const Crossing& crossing) const {
    const Track& track = tracks_[crossing.track];
    Attendance attendance = {track.team, track.robot};
    if (const int robot = RobotOf(track, plan_); robot != kNone)
      attendance = {robot / kMaxRobots + 1, robot % kMaxRobots + 1};
    if (const auto own = clock_.DayOf(track, crossing.start_s)) {
      attendance.day = own->first + 1;
      attendance.start_s = std::max(0.0, own->second);
    }
    const std::optional<Calendar>& calendar = clock_.calendar();
    if (const std::optional<absl::Time> time = clock_.OnClock(track, crossing.start_s)) {
      attendance.time = absl::FormatTime("%E4Y-%m-%dT%H:%M:%S%Ez", *time,
                                         calendar ? calendar->zone() : absl::UTCTimeZone());
    }
    return attendance;
  }

  void NotePlanned(const Region& region, const Tour& tour) {
    const std::optional<Calendar>& calendar = clock_.calendar();
    double clock_s = tour.start_s;
    for (const Step& step : tour.steps) {
      const double start_s = std::exchange(clock_s, clock_s + step.duration_s);
      if (step.action != Action::kCover) continue;
      for (ServiceRecord& record : RecordsOf(step.edge)) {
        if (record.planned.team > 0 || record.kerb != step.kerb ||
            !Allows(record.way, step.backward))
          continue;
        record.planned = {region.team + 1, tour.robot + 1, region.day + 1, start_s,
                          calendar ? calendar->Local(region.day, start_s) : ""};
        break;
      }
    }
  }

  const Plan& plan_;
  const Network& network_;
  const std::span<const Track> tracks_;
  const Crossings crossings_;
  const TrackClock clock_;
  std::vector<ServiceRecord> records_;
};

}  // namespace

absl::StatusOr<Audit> AuditPlan(const Plan& plan, const std::vector<Track>& tracks,
                                std::optional<double> tolerance_m, const Context& context) {
  if (plan.stage != Stage::kComplete)
    return absl::FailedPreconditionError("only a complete plan can be audited");
  std::vector<Fault> faults;
  std::vector<std::string> warnings;
  Request request = plan.request;
  request.fleet.start_time = {};
  Job job = ResolveRequest(plan.network, request, faults, NetworkOrigin::kPlan);
  if (tracks.empty()) faults.push_back({"done_tracks", "are required"});
  const MatchedTracks matched =
      MatchTracks(*plan.network, {tracks, "done_tracks", tolerance_m, "track_tolerance_m"}, &plan,
                  context, faults, warnings);
  RETURN_IF_ERROR(ToStatus(faults));
  RETURN_IF_ERROR(context.Check());

  for (const Pass& pass : plan.done) job.roles[pass.edge].Cover(pass.backward, pass.kerb);
  Auditor auditor(plan, tracks, matched);
  for (EdgeId edge = 0; edge < plan.network->edge_count(); ++edge)
    auditor.AddRecords(edge, job.roles[edge]);
  Audit audit = std::move(auditor).Finish();
  audit.warnings = std::move(warnings);
  if (std::ranges::any_of(audit.records, [&](const ServiceRecord& record) {
        return record.status == ServiceStatus::kServed && !record.in_window &&
               !plan.network->rules(record.edge).WindowOf(record.kerb).empty();
      })) {
    audit.warnings.emplace_back(
        "some windows are not judged: that needs a plan with a start time, and tracks with times");
  }
  return audit;
}

}  // namespace linecover
