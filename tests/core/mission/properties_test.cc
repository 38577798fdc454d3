// What holds for every random mix of options. The planner validates each plan itself, so what is
// checked here is that it never fails, and what that validation cannot know.

#include <gtest/gtest.h>

#include <gmock/gmock.h>
#include <cmath>
#include <cstdlib>
#include <set>

#include "absl/strings/str_cat.h"
#include "core/model/calendar.h"
#include "core/model/job.h"
#include "tests/support/mixes.h"
#include "tests/support/networks.h"
#include "tests/support/oracles.h"
#include "tests/support/reports.h"

namespace linecover {
namespace {

// Whether a situation may leave no robot in action.
bool MayLoseAll(const Plan& plan, const Situation& situation) {
  int robots = 0;
  for (const Itinerary& team : std::span(plan.teams).first(plan.team_count())) {
    robots += team.start
                  ? static_cast<int>(std::ssize(team.start->robots) -
                                     std::ranges::count(team.start->robots, RobotStatus::kLost,
                                                        &RobotStart::status))
                  : team.robot_count;
  }
  return robots <= situation.teams[0].lost_robot_count + (situation.robots[0].lost_s ? 1 : 0);
}

void CheckQuietReplan(const Plan& last, Random& random) {
  Situation quiet;
  quiet.elapsed_s = random.Unit() * last.metrics.mission_time_s;
  const absl::StatusOr<Plan> same = ReplanMission(last, quiet, Quick(2'000).options);
  ASSERT_TRUE(same.ok()) << same.status();
  if (const std::optional<Calendar> clock = Calendar::Of(last)) {
    EXPECT_EQ(same->request.fleet.start_time, clock->StartTimeAfter(quiet.elapsed_s));
  }
  std::vector<Fault> none;
  const bool routed = ResolveRequest(last.network, last.request, none, NetworkOrigin::kPlan).routed;
  // The paper's methods ignore windows, and a re-plan of theirs obeys them.
  if (routed != ResolveRequest(last.network, same->request, none, NetworkOrigin::kPlan).routed)
    return;
  if (routed) {
    EXPECT_LE(same->metrics.skipped_length, last.metrics.skipped_length);
  } else {
    EXPECT_LE(same->skipped.size(), last.skipped.size());
  }
  if (same->skipped.size() == last.skipped.size() && !routed) {
    EXPECT_LE(quiet.elapsed_s + same->metrics.mission_time_s,
              last.metrics.mission_time_s * (1 + 1e-9) + 1e-6);
  }
  // What is newly done is what the last plan covers.
  std::set<EdgeId> covered;
  for (const Pass& pass : last.done) covered.insert(pass.edge);
  for (const Region& region : last.regions)
    covered.insert(region.edges.begin(), region.edges.end());
  for (const Pass& pass : same->done) EXPECT_TRUE(covered.contains(pass.edge));
}

void CheckReplans(const Case& made, Plan last, Random& random) {
  for (int round = 1; round <= 3; ++round) {
    SCOPED_TRACE(absl::StrCat("re-plan ", round));
    CheckQuietReplan(last, random);
    const Situation situation = DrawSituation(made, last, random);
    absl::StatusOr<Plan> next =
        ReplanMission(last, situation, Quick(random.Chance(0.2) ? 0 : 20'000).options);
    if (absl::IsInvalidArgument(next.status()) && MayLoseAll(last, situation)) {
      EXPECT_THAT(std::string(next.status().message()),
                  testing::HasSubstr("no team has a coverage robot"));
      continue;
    }
    ASSERT_TRUE(next.ok()) << next.status();
    EXPECT_THAT(NeedlessSkips(*next), testing::IsEmpty());
    last = *std::move(next);
  }
}

// Its own steps score as it does, and can be kept, also by another fleet.
void CheckOwnSteps(const Case& made, const Plan& plan, Random& random) {
  const GivenRoutes routes = TableOf(plan);
  if (plan.metrics.cover_distance == 0) return;
  const absl::StatusOr<Plan> scored = ScoreRoutes(made.network, made.request, routes);
  ASSERT_TRUE(scored.ok()) << scored.status();
  // Where turns take time, a row need not tell which way round a loop goes.
  const Fleet& fleet = made.request.fleet;
  const bool vague = fleet.u_turn_s + fleet.left_turn_s > 0 &&
                     std::ranges::any_of(routes.steps, [](const GivenStep& row) {
                       return !row.edge_id.empty() && row.from_vertex_id == row.to_vertex_id;
                     });
  for (const Violation& violation : scored->violations) {
    if (vague && violation.rule == "speed") continue;
    // What routes leave out for their range or their shift is known only after a search.
    EXPECT_TRUE(violation.rule == "uncovered" && plan.metrics.skipped_length > 0)
        << violation.description;
  }
  EXPECT_NEAR(scored->metrics.mission_time_s, plan.metrics.mission_time_s, 0.01);
  EXPECT_EQ(scored->metrics.total_distance, plan.metrics.total_distance);
  EXPECT_EQ(scored->metrics.skipped_length, plan.metrics.skipped_length);

  Request request = made.request;
  request.options.method = Method::kRefined;
  request.options.region_count.reset();
  request.scope.keep = routes;
  if (random.Chance(0.3)) request.options.territory = 1;
  if (random.Chance(0.5)) request.scope.closed.edge_ids.push_back(random.Pick(made.streets).name);
  if (random.Chance(0.3)) request.fleet.robot_count = random.Between(1, 4);
  if (random.Chance(0.3)) request.scope.cover.reset();
  const absl::StatusOr<Plan> kept = PlanMission(made.network, request);
  if (IsFairRefusal(made.network, request, kept.status())) return;
  ASSERT_TRUE(kept.ok()) << kept.status();
  EXPECT_THAT(NeedlessSkips(*kept), testing::IsEmpty());
}

// Whatever the tracks show, they give a valid re-plan, an audit and a score.
void CheckTracks(const Case& made, const Plan& plan, Random& random) {
  Situation situation;
  situation.elapsed_s = random.Unit() * plan.metrics.mission_time_s;
  situation.only_reported = true;
  situation.timed_tracks = TracksOf(
      plan, {situation.elapsed_s, 1 + plan.metrics.mission_time_s / 30, 3, 0.5 + random.Unit()},
      random);
  const absl::StatusOr<Plan> rest = ReplanMission(plan, situation, Quick(2'000).options);
  ASSERT_TRUE(rest.ok()) << rest.status();
  if (situation.timed_tracks.empty()) return;
  const absl::StatusOr<Audit> audit = AuditPlan(plan, situation.timed_tracks);
  ASSERT_TRUE(audit.ok()) << audit.status();
  Length planned = 0;
  for (const ServiceRecord& record : audit->records)
    planned += record.planned.team > 0 ? plan.network->edge(record.edge).length : 0;
  EXPECT_EQ(planned, plan.metrics.cover_distance);
  const absl::StatusOr<Plan> scored =
      ScoreRoutes(made.network, made.request, {{}, situation.timed_tracks});
  EXPECT_TRUE(scored.ok()) << scored.status();
}

enum class Mix { kPlain, kWorking, kFlights, kCity };

void CheckPlansAndReplans(Mix mix, int first, int count) {
  double against_paper = 0;
  for (int seed = first; seed < first + count; ++seed) {
    SCOPED_TRACE(absl::StrCat("seed ", seed));
    Random random(seed);
    Case made = mix == Mix::kFlights   ? DrawFlightCase(random)
                : mix == Mix::kCity    ? DrawCityCase(random)
                : mix == Mix::kWorking ? DrawWorkingCase(random)
                                       : DrawCase(false, random);
    const absl::StatusOr<Plan> plan = PlanMission(made.network, made.request);
    if (IsFairRefusal(made.network, made.request, plan.status())) continue;
    EXPECT_TRUE(plan.ok()) << plan.status();
    if (!plan.ok()) continue;
    EXPECT_THAT(NeedlessSkips(*plan), testing::IsEmpty());
    Random other(seed);
    if (seed % 2 == 0) CheckOwnSteps(made, *plan, other);
    if (seed % 4 == 1) CheckTracks(made, *plan, other);

    if (mix == Mix::kPlain && made.request.options.method == Method::kRefined &&
        !made.request.options.objective) {
      made.request.options.method = Method::kBgpBup;
      if (const absl::StatusOr<Plan> paper = PlanMission(made.network, made.request); paper.ok()) {
        against_paper +=
            std::log((plan->metrics.mission_time_s + 1) / (paper->metrics.mission_time_s + 1));
        EXPECT_EQ(Skipped(*plan), Skipped(*paper));
      }
    }

    Request strict = plan->request;
    strict.scope.done_tracks = made.request.scope.done_tracks;
    strict.options.max_skipped_fraction = 0;
    // What routes leave out is known only after the search.
    if (mix != Mix::kCity) {
      EXPECT_EQ(ReviewRequest(made.network, strict)->faults.empty(),
                plan->metrics.skipped_length == 0);
    }
    CheckReplans(made, *plan, random);
  }
  EXPECT_LE(against_paper, 0);
}

TEST(Properties, EveryMixOfOptionsGivesAValidPlanAndAValidReplan) {
  CheckPlansAndReplans(Mix::kPlain, FirstPropertyCase(), PropertyCases());
}

TEST(Properties, SoDoesEveryMixWithDropsDaysAndPriorities) {
  CheckPlansAndReplans(Mix::kWorking, FirstPropertyCase(), PropertyCases());
}

TEST(Properties, AndEveryMixWithTerrainZonesRoadsAndARadius) {
  CheckPlansAndReplans(Mix::kFlights, FirstPropertyCase(), PropertyCases() / 2);
}

TEST(Properties, AndEveryMixWithTheRulesOfACity) {
  CheckPlansAndReplans(Mix::kCity, FirstPropertyCase(), PropertyCases());
}

TEST(RareMixes, TheDefaultBaseGoesToAFixedDepotThatNoOtherTeamReaches) {
  CheckPlansAndReplans(Mix::kPlain, 1879, 1);
}

TEST(RareMixes, TheBoundHoldsForARobotThatChargesFromPartOfAMillimetre) {
  CheckPlansAndReplans(Mix::kPlain, 10972, 1);
}

TEST(RareMixes, AnEdgeFitsTheShiftFromADepotThatIsBestForNeitherWayAlone) {
  CheckPlansAndReplans(Mix::kWorking, 1436, 1);
}

TEST(RareMixes, AWalkIsJoinedOverNoStreetThatOnlyTransportRobotsMayUse) {
  CheckPlansAndReplans(Mix::kCity, 1027, 1);
}

TEST(RareMixes, AReplanKeepsAFixedDepotOnAStreetWithoutStops) {
  CheckPlansAndReplans(Mix::kCity, 1600, 1);
}

TEST(RareMixes, NoClosedTourEndsWhereAVanMayNotStop) {
  CheckPlansAndReplans(Mix::kFlights, 10112, 1);
}

using Table = std::vector<std::vector<double>>;

Table AllPairs(const Network& network, bool transport) {
  const int count = network.vertex_count();
  Table metres(count, std::vector<double>(count, INFINITY));
  for (int i = 0; i < count; ++i) metres[i][i] = 0;
  for (const Edge& edge : network.edges()) {
    const Access access = transport     ? edge.transport
                          : edge.oneway ? Access::kForward
                                        : Access::kBoth;
    double& forward = metres[edge.source][edge.target];
    double& backward = metres[edge.target][edge.source];
    if (Allows(access, false)) forward = std::min(forward, ToMetres(edge.length));
    if (Allows(access, true)) backward = std::min(backward, ToMetres(edge.length));
  }
  for (int k = 0; k < count; ++k) {
    for (auto& row : metres) {
      for (int j = 0; j < count; ++j) row[j] = std::min(row[j], row[k] + metres[k][j]);
    }
  }
  return metres;
}

TEST(Properties, SkipsExactlyTheEdgesThatNoDepotBringsWithinRange) {
  for (int seed = 0; seed < PropertyCases() / 2; ++seed) {
    Random random(seed);
    Case made = DrawCase(true, random);
    made.request.options.work_budget = 0;
    const absl::StatusOr<Plan> plan = PlanMission(made.network, made.request);
    if (IsFairRefusal(made.network, made.request, plan.status())) continue;
    ASSERT_TRUE(plan.ok()) << seed << ": " << plan.status();
    const Network& network = *made.network;
    const Table travel = AllPairs(network, false);
    const Table drive = AllPairs(network, true);
    const VertexId base = plan->teams[0].base;
    const Depots& depots = made.request.depots;
    const std::vector<Place>& listed = depots.fixed.empty() ? depots.candidates : depots.fixed;
    const double range_m = std::min(made.request.fleet.range_m.value_or(0), 1e9);
    std::vector<bool> skipped(network.edge_count());
    for (const SkippedEdge& each : plan->skipped) skipped[each.edge] = true;
    for (EdgeId id = 0; id < network.edge_count(); ++id) {
      const Edge& edge = network.edge(id);
      bool coverable = false;
      for (VertexId depot = 0; depot < network.vertex_count(); ++depot) {
        const bool permitted = listed.empty() || std::count(listed.begin(), listed.end(),
                                                            Place(network.vertex_name(depot))) > 0;
        if (!permitted || std::isinf(drive[base][depot] + drive[depot][base])) continue;
        const bool forward =
            travel[depot][edge.source] + ToMetres(edge.length) + travel[edge.target][depot] <=
            range_m;
        const bool backward =
            travel[depot][edge.target] + ToMetres(edge.length) + travel[edge.source][depot] <=
            range_m;
        coverable |= edge.oneway                          ? forward
                     : made.request.scope.both_directions ? forward && backward
                                                          : forward || backward;
      }
      EXPECT_EQ(skipped[id], edge.required && !coverable) << seed << ": " << network.edge_name(id);
    }
  }
}

}  // namespace
}  // namespace linecover
