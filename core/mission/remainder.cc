#include "core/mission/remainder.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/model/job.h"
#include "core/model/lookup.h"

namespace linecover {
namespace {

// Times are sums of many terms, so a step that ends at the very moment counts as made.
constexpr double kSlackS = 1e-6;

void AddPassesUntil(const Plan& plan, double elapsed_s, std::vector<Pass>& done) {
  for (const Region& region : plan.regions) {
    for (const Tour& tour : region.tours) {
      double clock = tour.start_s;
      for (const Step& step : tour.steps) {
        if ((clock += step.duration_s) > elapsed_s + kSlackS) break;
        if (step.action == Action::kCover) done.push_back({step.edge, step.backward});
      }
    }
  }
}

// The last vertex that a team's transport robot has reached.
VertexId PositionAt(const Itinerary& team, double elapsed_s) {
  VertexId at = team.base;
  for (const Drive& drive : team.drives) {
    double clock = drive.start_s;
    for (const Step& step : drive.steps) {
      if ((clock += step.duration_s) > elapsed_s + kSlackS) return at;
      at = step.to;
    }
  }
  return at;
}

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
        for (EdgeId id = first; id <= last; ++id) done.push_back({id, backward});
      }
    };
    if (!edges.empty()) match(edges.front(), edges.back());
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
    if (job.roles[edge].need == Need::kNothing || left_out[edge]) continue;
    scope.cover->edge_ids.push_back(old.network->edge_name(edge));
  }
}

template <typename T>
void Append(std::vector<T>& list, const std::vector<T>& more) {
  list.insert(list.end(), more.begin(), more.end());
}

}  // namespace

Remainder FindRemainder(const Plan& old, const Situation& situation, std::vector<Fault>& faults) {
  const Network& network = *old.network;
  Remainder remainder = {old.request, old.done};
  const Job job = ResolveRequest(old.network, old.request, faults);
  NarrowScope(old, job, remainder.request.scope);
  Lookup lookup(network, faults);
  if (!(situation.elapsed_s >= 0 && situation.elapsed_s <= 1e12)) {
    faults.push_back({"situation.elapsed_s",
                      absl::StrFormat("is %g; it must be from 0 to 1e+12", situation.elapsed_s)});
  }
  if (situation.elapsed_s > 0) AddPassesUntil(old, situation.elapsed_s, remainder.done);
  AddNamedPasses(network, situation.done, lookup, remainder.done, faults);

  const size_t known_faults = faults.size();
  lookup.Select(situation.closed, "situation.closed");
  if (faults.size() == known_faults) {
    Selection& closed = remainder.request.scope.closed;
    Append(closed.edge_ids, situation.closed.edge_ids);
    Append(closed.road_classes, situation.closed.road_classes);
    Append(closed.polygons, situation.closed.polygons);
  }

  // Places are pinned to their vertices, which closures would otherwise move. A fixed depot that
  // is now cut off, or whose work is done, must not stand in the way.
  Depots& depots = remainder.request.depots = {};
  for (const VertexId depot : job.depots)
    depots.candidates.emplace_back(network.vertex_name(depot));
  std::vector<Team>& teams = remainder.request.fleet.teams;
  teams.resize(old.teams.size());
  for (size_t i = 0; i < teams.size(); ++i) {
    const Crew& crew = job.teams[i];
    teams[i].robot_count = crew.robot_count;
    teams[i].base = network.vertex_name(PositionAt(old.teams[i], situation.elapsed_s));
    if (crew.returns)
      teams[i].finish = network.vertex_name(crew.finish != kNone ? crew.finish : old.teams[i].base);
  }
  std::vector<bool> seen(teams.size());
  for (size_t i = 0; i < situation.teams.size(); ++i) {
    const TeamState& state = situation.teams[i];
    const std::string field = absl::StrCat("situation.teams[", i, "].");
    if (state.team < 1 || state.team > std::ssize(teams) || seen[state.team - 1]) {
      faults.push_back(
          {field + "team", absl::StrFormat("is %d; it must be from 1 to %d, and appear once",
                                           state.team, teams.size())});
      continue;
    }
    seen[state.team - 1] = true;
    Team& team = teams[state.team - 1];
    const int robots = job.teams[state.team - 1].robot_count;
    if (state.lost_robot_count < 0 || state.lost_robot_count > robots) {
      faults.push_back(
          {field + "lost_robot_count",
           absl::StrFormat("is %d; the team has %d robots", state.lost_robot_count, robots)});
    } else {
      team.robot_count = robots - state.lost_robot_count;
    }
    const VertexId at =
        state.position ? lookup.Vertex(*state.position, field + "position", job) : kNone;
    if (at != kNone) team.base = network.vertex_name(at);
  }
  return remainder;
}

}  // namespace linecover
