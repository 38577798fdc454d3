#include "core/replan/remainder.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/follow/crossings.h"
#include "core/model/calendar.h"
#include "core/model/job.h"
#include "core/model/lookup.h"
#include "core/replan/corrections.h"
#include "core/replan/reports.h"

namespace linecover {
namespace {

void AddNamedPasses(const Network& network, const std::vector<StepInput>& passes, Lookup& lookup,
                    std::vector<Pass>& done, std::vector<Fault>& faults) {
  for (size_t i = 0; i < passes.size(); ++i) {
    const StepInput& pass = passes[i];
    if (!pass.cover) continue;
    const std::string field = absl::StrCat("situation.done[", i, "]");
    const auto is = [&](VertexId vertex, const std::string& id) {
      return id.empty() || id == network.vertex_name(vertex);
    };
    const std::vector<EdgeId> edges = lookup.Edges(pass.edge_id, field + ".edge_id");
    const size_t before = done.size();
    // The pass is over the whole of a line that was cut, or else over one of its pieces.
    const auto match = [&](EdgeId first, EdgeId last) {
      for (const bool backward : {false, true}) {
        const std::array ends = {network.edge(first).source, network.edge(last).target};
        if (!is(ends[backward], pass.from_vertex_id) || !is(ends[!backward], pass.to_vertex_id))
          continue;
        for (EdgeId id = first; id <= last; ++id) {
          // Without a direction, every pass is done.
          const int count = pass.from_vertex_id.empty() ? 2 * network.rules(id).passes : 1;
          const bool several =
              network.rules(id).passes > 1 || network.rules(id).kerbs == Kerb::kBoth;
          done.insert(done.end(), several ? count : 1, {id, backward, pass.kerb});
        }
      }
    };
    const bool in_a_row = !edges.empty() && edges.back() - edges.front() + 1 == std::ssize(edges);
    if (in_a_row) match(edges.front(), edges.back());
    if (done.size() == before) {
      for (const EdgeId id : edges) match(id, id);
    }
    if (!edges.empty() && done.size() == before)
      faults.push_back({field, "does not run between the ends of its edge"});
  }
}

// A plan from the caller's own regions was never meant to cover the rest.
void NarrowScope(const Plan& old, const Job& job, Scope& scope) {
  std::vector<bool> left_out(old.network->edge_count());
  for (const SkippedEdge& skipped : old.skipped)
    left_out[skipped.edge] = skipped.reason == SkipReason::kNotInRegion;
  if (std::ranges::count(left_out, true) == 0) return;
  scope.cover = Selection();
  for (EdgeId edge = 0; edge < old.network->edge_count(); ++edge) {
    if (!job.roles[edge].required() || left_out[edge]) continue;
    scope.cover->edge_ids.push_back(old.network->edge_name(edge));
  }
}

Situation OnMissionClock(const Plan& old, const Job& job, Situation situation,
                         std::vector<Fault>& faults) {
  if (!situation.day) return situation;
  const int day = *situation.day;
  if (!job.has_shift()) {
    faults.push_back({"situation.day", "is set, but the plan has no shift"});
  } else if (day < 1 || day > old.day_count()) {
    faults.push_back(
        {"situation.day", absl::StrCat("is ", day, "; it must be from 1 to ", old.day_count())});
  } else {
    const double start_s = old.teams[static_cast<size_t>(day - 1) * old.team_count()].day_start_s;
    situation.elapsed_s += start_s;
    for (RobotState& robot : situation.robots) {
      if (robot.lost_s) *robot.lost_s += start_s;
    }
  }
  return situation;
}

// A pass that the plan has made and a track shows is one pass.
std::vector<Pass> Beyond(std::span<const Pass> made, std::vector<Pass> shown) {
  absl::flat_hash_map<int, int> counts;
  for (const Pass& pass : made) ++counts[NumberOf(pass)];
  std::erase_if(shown, [&](const Pass& pass) { return counts[NumberOf(pass)]-- > 0; });
  return shown;
}

template <typename T>
void Append(std::vector<T>& list, const std::vector<T>& more) {
  list.insert(list.end(), more.begin(), more.end());
}

}  // namespace

Remainder FindRemainder(const Plan& old, const Situation& given, const Context& context,
                        std::vector<Fault>& faults) {
  const Network& network = *old.network;
  const std::optional<Calendar> calendar = Calendar::Of(old);
  Request request = old.request;
  request.fleet.start_time = {};
  const Job job = ResolveRequest(old.network, request, faults, NetworkOrigin::kPlan);
  const Situation situation = OnMissionClock(old, job, given, faults);
  Seconds elapsed(situation.elapsed_s);
  if (!(situation.elapsed_s >= 0 && situation.elapsed_s <= 1e12)) {
    faults.push_back({"situation.elapsed_s",
                      absl::StrFormat("is %g; it must be from 0 to 1e+12", situation.elapsed_s)});
    elapsed = {};
  }
  Lookup lookup(network, faults);
  std::vector<Pass> named;
  AddNamedPasses(network, situation.done, lookup, named, faults);
  Remainder remainder = {std::move(request),
                         RestOf(job, old, elapsed, ReadLosses(old, situation, faults))};
  Plan& rest = remainder.rest;
  std::vector<Track> tracks = AllTracks(situation.done_tracks, situation.timed_tracks);
  if (situation.only_reported) {
    rest.done = old.done;
    CutTracksAt(old, elapsed, tracks, rest.warnings);
  }
  const MatchedTracks matched = MatchTracks(
      network,
      {tracks, "situation.done_tracks", situation.track_tolerance_m, "situation.track_tolerance_m"},
      &old, context, faults, rest.warnings);
  Append(rest.done,
         Beyond(std::span(rest.done).subspan(std::min(old.done.size(), rest.done.size())),
                Crossings(matched).Done(network)));
  Append(rest.done, named);
  if (situation.only_reported && faults.empty()) FollowReports(job, old, tracks, matched, rest);
  Correct(job, situation, remainder.rest, faults);

  NarrowScope(old, job, remainder.request.scope);
  const size_t known_faults = faults.size();
  lookup.Select(situation.closed, "situation.closed");
  if (faults.size() == known_faults) {
    Selection& closed = remainder.request.scope.closed;
    Append(closed.edge_ids, situation.closed.edge_ids);
    Append(closed.road_classes, situation.closed.road_classes);
    Append(closed.polygons, situation.closed.polygons);
  }

  if (calendar) remainder.request.fleet.start_time = calendar->StartTimeAfter(elapsed.count());
  if (std::optional<double>& horizon_s = remainder.request.scope.horizon_s; horizon_s && calendar) {
    const absl::StatusOr<Calendar> later = Calendar::Read(remainder.request.fleet);
    const absl::Duration gone = later.value_or(*calendar).At(0, 0) - calendar->At(0, 0);
    horizon_s = std::max(0.0, *horizon_s - absl::ToDoubleSeconds(gone));
  }
  // With a shift, the part of it that is used tells where the break lies.
  if (std::optional<Break>& pause = remainder.request.fleet.daily_break;
      pause && !job.has_shift()) {
    pause->earliest_s = std::max(0.0, pause->earliest_s - elapsed.count());
    pause->latest_s -= elapsed.count();
    if (pause->latest_s < 0) pause.reset();
  }
  for (Due& due : remainder.request.scope.due)
    due.time_s = std::max(0.0, due.time_s - elapsed.count());

  // A fixed depot holds whatever its street's class, and no other comes in now.
  if (job.depot_rule == DepotRule::kFixed) remainder.request.fleet.no_stop_classes.clear();
  // Places are pinned to their vertices, which closures would otherwise move. A fixed depot that
  // is now cut off, or whose work is done, must not stand in the way.
  Depots& depots = remainder.request.depots = {};
  for (const VertexIndex depot : job.depots) {
    depots.candidates.emplace_back(network.vertex_name(depot.value()));
  }
  std::vector<Team>& teams = remainder.request.fleet.teams;
  teams.resize(old.team_count());
  for (size_t i = 0; i < teams.size(); ++i) {
    const TeamSpec& spec = job.teams[i];
    const Itinerary& itinerary = remainder.rest.teams[i];
    const std::vector<RobotStart> robots = StateAtStart(itinerary).robots;
    const auto count = [&](RobotStatus status) {
      return static_cast<int>(std::ranges::count(robots, status, &RobotStart::status));
    };
    teams[i].robot_count = static_cast<int>(robots.size()) - count(RobotStatus::kLost);
    teams[i].base = network.vertex_name(itinerary.base);
    if (spec.returns) {
      teams[i].finish =
          network.vertex_name(spec.finish != kNone ? spec.finish.value() : old.teams[i].base);
    }
    // Robots that are out come back to where their transport robot is, wherever that may be.
    if (count(RobotStatus::kOut) > 0 && !job.depots.empty() && !job.drop_and_collect &&
        std::ranges::count(job.depots, VertexIndex(itinerary.base)) == 0) {
      depots.candidates.emplace_back(network.vertex_name(itinerary.base));
    }
  }
  return remainder;
}

}  // namespace linecover
