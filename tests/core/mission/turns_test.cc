#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <queue>
#include <set>
#include <tuple>

#include "core/mission/validate.h"
#include "core/timeline/schedule.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

// Two blocks of 100 m: 1 2 5 along the bottom, and 4 3 6 along the top.
const std::vector<Point> kCorners = {{},       {0, 0},   {100, 0},  {100, 100},
                                     {0, 100}, {200, 0}, {200, 100}};

std::vector<Street> Block(bool oneway) {
  return {{"a", 1, 2, 100, true, oneway},
          {"b", 2, 3, 100, true, oneway},
          {"c", 3, 4, 100, true, oneway},
          {"d", 4, 1, 100, true, oneway}};
}

std::vector<Street> TwoBlocks(bool required) {
  std::vector<Street> streets = Block(true);
  streets.insert(
      streets.end(),
      {{"e", 2, 5, 100, required}, {"f", 5, 6, 100, required}, {"g", 6, 3, 100, required}});
  return streets;
}

Request FromVertexOne() {
  Request request = OneRobot();
  request.depots.fixed = {"1"};
  return request;
}

double TourMetres(const SharedNetwork& network, const Request& request) {
  return ToMetres(MustPlan(network, request).metrics.total_distance);
}

TEST(Turns, ABarrierIsComeUpToFromEachSide) {
  const SharedNetwork network =
      MakeNetwork(Block(false), kCorners, {.barriers = {{3, Robots::kAll}}});
  Request request = FromVertexOne();
  const Plan plan = MustPlan(network, request);
  EXPECT_EQ(plan.metrics.total_distance, 800'000);
  EXPECT_EQ(plan.metrics.distance_lower_bound, 800'000);
  request.fleet.u_turn_rule = UTurnRule::kDeadEnds;
  EXPECT_EQ(TourMetres(network, request), 800);
  request.fleet.ignore_turn_restrictions = true;
  EXPECT_EQ(TourMetres(network, request), 400);
}

TEST(Turns, AForbiddenTurnTakesTheWayRoundTheNextBlock) {
  const SharedNetwork network = MakeNetwork(TwoBlocks(true), kCorners, {{{2, {0, 1}}}});
  Request request = FromVertexOne();
  EXPECT_EQ(TourMetres(network, request), 1000);
  request.fleet.ignore_turn_restrictions = true;
  EXPECT_EQ(TourMetres(network, request), 800);
}

TEST(Turns, ARestrictionByWayOfAnEdgeHoldsOnlyForTheWholeSequence) {
  Request request = FromVertexOne();
  request.fleet.u_turn_rule = UTurnRule::kJunctions;
  EXPECT_EQ(TourMetres(MakeNetwork(TwoBlocks(false), kCorners, {{{2, {0, 1, 2}}}}), request), 800);
}

TEST(Turns, ALoopStandsInForAUTurnThatIsNotAllowed) {
  const SharedNetwork network = MakeNetwork({{"spur", 1, 2, 100},
                                             {"p", 2, 3, 40, false},
                                             {"q", 3, 4, 40, false},
                                             {"r", 4, 2, 40, false}});
  Request request = FromVertexOne();
  request.fleet.u_turn_rule = UTurnRule::kJunctions;
  EXPECT_EQ(TourMetres(network, request), 200);
  request.fleet.u_turn_rule = UTurnRule::kDeadEnds;
  EXPECT_EQ(TourMetres(network, request), 320);
}

TEST(Turns, AnEdgeWithNoLegalWayOnIsSkippedUnlessATourCanEndThere) {
  const SharedNetwork network =
      MakeNetwork(TwoBlocks(true), kCorners,
                  {{{3, {1, 2}, Robots::kCoverage}, {3, {1, 6}, Robots::kCoverage}}});
  EXPECT_THAT(Skipped(MustPlan(network, FromVertexOne())),
              ElementsAre("b: forbidden turns or barriers leave no legal walk over it"));
  Request request = OneRobot();
  EXPECT_EQ(Skipped(MustPlan(network, request)).size(), 1);
  request.depots.candidates = {"1", "3"};
  EXPECT_THAT(Skipped(MustPlan(network, request)), ElementsAre());
}

TEST(Turns, LeftAndRightTakeTheirTimesAndAUTurnCrossesTheTraffic) {
  // A cross of three arms of 100 m: west, east and north of vertex 2.
  const SharedNetwork network =
      MakeNetwork({{"w", 1, 2, 100}, {"e", 2, 5, 100}, {"n", 2, 3, 100}}, kCorners);
  Request request = FromVertexOne();
  request.fleet.left_turn_s = 30;
  request.fleet.right_turn_s = 5;
  // Straight on, back, right, back, and right again.
  EXPECT_NEAR(MustPlan(network, request).metrics.mission_time_s, 300 + 2 * 30 + 2 * 5, 1e-6);
  request.fleet.traffic_side = TrafficSide::kLeft;
  EXPECT_NEAR(MustPlan(network, request).metrics.mission_time_s, 300 + 4 * 5, 1e-6);
  EXPECT_THAT(FaultFields(PlanMission(Star({100}), request).status()),
              ElementsAre("fleet.left_turn_s", "fleet.right_turn_s"));
  request.fleet.travel = Travel::kStraight;
  EXPECT_THAT(FaultFields(PlanMission(network, request).status()),
              ElementsAre("fleet.left_turn_s", "fleet.right_turn_s"));
}

TEST(Turns, ATransportRobotKeepsItsHeadingThroughAStop) {
  Request request = OneRobot();
  request.depots.fixed = {"2"};
  EXPECT_EQ(MustPlan(MakeNetwork(Block(false)), request).metrics.drive_distance, 200'000);
  request.fleet.ignore_turn_restrictions = true;
  const SharedNetwork network = MakeNetwork(Block(false), {}, {{{2, {0, 0}, Robots::kTransport}}});
  EXPECT_EQ(MustPlan(network, request).metrics.drive_distance, 400'000);
}

TEST(Turns, ARobotThatIsOutRemembersHowItCame) {
  const SharedNetwork network = MakeNetwork(TwoBlocks(false), kCorners, {{{2, {0, 1, 2}}}});
  Request request = FromVertexOne();
  request.fleet.u_turn_rule = UTurnRule::kJunctions;
  // At vertex 3 after a and b, and told that everything is done: c is forbidden, so it goes round.
  Situation situation = {.elapsed_s = 100, .done = {}, .teams = {}, .closed = {}};
  for (const char* edge : {"b", "c", "d"}) situation.done.push_back({edge, "", "", true});
  const Plan rest = ReplanMission(MustPlan(network, request), situation, Quick().options).value();
  EXPECT_EQ(rest.metrics.total_distance, 600'000);
}

TEST(Turns, TheValidationObjectsToEachKindOfBreach) {
  Request request = OneRobot();
  request.depots.fixed = {"2"};
  const Plan plan = MustPlan(MakeNetwork(Block(true)), request);
  const auto verdict = [&](const RoadRules& rules) {
    std::vector<Fault> faults;
    return ValidatePlan(ResolveRequest(MakeNetwork(Block(true), {}, rules), request, faults), plan)
        .ToString();
  };
  EXPECT_EQ(verdict({{{2, {0, 1}, Robots::kCoverage}}}), "OK");
  EXPECT_THAT(verdict({{{2, {0, 1}}}}),
              HasSubstr("team 1: steps[0]: makes a forbidden turn at vertex \"2\""));
  EXPECT_THAT(verdict({{{3, {1, 2, 3}, Robots::kCoverage}}}),
              HasSubstr("tour 1: steps[2]: makes a forbidden turn"));
  EXPECT_THAT(verdict({.barriers = {{4, Robots::kCoverage}}}),
              HasSubstr("passes the barrier at vertex \"4\""));

  const SharedNetwork line = MakeNetwork({{"a", 1, 2, 100}, {"b", 2, 3, 100, false}});
  request = FromVertexOne();
  const Plan turning = MustPlan(line, request);
  request.fleet.u_turn_rule = UTurnRule::kJunctions;
  std::vector<Fault> faults;
  EXPECT_THAT(ValidatePlan(ResolveRequest(line, request, faults), turning).ToString(),
              HasSubstr("makes a forbidden U-turn"));
}

// The least metres of legal tours from a depot, for each set of edges that they pass. It knows the
// rules only as they were given.
class LegalTours {
 public:
  LegalTours(const std::vector<Street>& streets, const RoadRules& rules, UTurnRule u_turn_rule)
      : streets_(streets), rules_(rules), u_turn_rule_(u_turn_rule) {}

  std::map<int, double> From(int depot) const {
    std::map<int, double> least;
    std::set<std::pair<Walk, int>> seen;
    using State = std::tuple<double, Walk, int>;
    std::priority_queue<State, std::vector<State>, std::greater<>> queue;
    for (queue.emplace(0, Walk(), 0); !queue.empty();) {
      const auto [metres, walk, passed] = queue.top();
      queue.pop();
      if (!seen.emplace(walk, passed).second) continue;
      const int at = walk.empty() ? depot : Head(walk.back());
      if (at == depot) {
        least.try_emplace(passed, metres);
        queue.emplace(metres, Walk(), passed);
      }
      for (const Pass next : Exits(at)) {
        Walk longer = walk;
        longer.push_back(next);
        if (!IsLegal(longer)) continue;
        if (longer.size() > 2) longer.erase(longer.begin());
        queue.emplace(metres + streets_[next.edge].length_m, longer, passed | 1 << next.edge);
      }
    }
    return least;
  }

 private:
  using Walk = std::vector<Pass>;  // Its last passes.

  int Head(Pass pass) const {
    return pass.backward ? streets_[pass.edge].from : streets_[pass.edge].to;
  }

  std::vector<Pass> Exits(int vertex, bool any_direction = false) const {
    std::vector<Pass> exits;
    for (EdgeId id = 0; id < std::ssize(streets_); ++id) {
      if (streets_[id].from == vertex) exits.push_back({id, false});
      if (streets_[id].to == vertex && (any_direction || !streets_[id].oneway))
        exits.push_back({id, true});
    }
    return exits;
  }

  bool Breaks(const Ban& ban, const Walk& walk) const {
    for (size_t size = ban.only ? 2 : ban.streets.size();
         size <= std::min(ban.streets.size(), walk.size()); ++size) {
      const auto tail = std::span(walk).last(size);
      const bool leads = std::ranges::equal(
          tail.first(size - 1), std::span(ban.streets).first(size - 1), {}, &Pass::edge);
      if (leads && Head(tail[0]) == ban.via &&
          (tail.back().edge == ban.streets[size - 1]) != ban.only)
        return true;
    }
    return false;
  }

  bool IsLegal(const Walk& walk) const {
    if (walk.size() < 2) return true;
    const Pass last = walk[walk.size() - 2];
    const bool turns_back = walk.back() == Pass{last.edge, !last.backward};
    for (const Ban& ban : rules_.bans) {
      if (ban.robots != Robots::kTransport && Breaks(ban, walk)) return false;
    }
    for (const auto& [vertex, robots] : rules_.barriers) {
      if (vertex == Head(last) && robots != Robots::kTransport) return turns_back;
    }
    return !turns_back || u_turn_rule_ == UTurnRule::kAnywhere || Exits(Head(last)).size() == 1 ||
           (u_turn_rule_ == UTurnRule::kJunctions && Exits(Head(last), true).size() > 2);
  }

  const std::vector<Street>& streets_;
  const RoadRules& rules_;
  const UTurnRule u_turn_rule_;
};

TEST(Turns, AgreeWithBruteForceOnTinyNetworks) {
  int equal = 0;
  for (int seed = 0; seed < PropertyCases(); ++seed) {
    Random random(seed);
    std::vector<Street> streets = RandomStreets(random.Between(2, 5), random.Below(4), random);
    for (Street& street : streets) street.oneway = random.Chance(0.2);
    const RoadRules rules = RandomRules(streets, 4, 3, random);
    Request request = FromVertexOne();
    request.fleet.u_turn_rule = static_cast<UTurnRule>(random.Below(3));
    const auto [coverable, least_m] =
        *LegalTours(streets, rules, request.fleet.u_turn_rule).From(1).rbegin();

    const Plan plan = MustPlan(MakeNetwork(streets, {}, rules), request);
    int covered = (1 << streets.size()) - 1;
    for (const SkippedEdge& skipped : plan.skipped) covered &= ~(1 << skipped.edge);
    ASSERT_EQ(covered, coverable) << seed;
    EXPECT_LE(ToMetres(plan.metrics.distance_lower_bound), least_m) << seed;
    EXPECT_LE(plan.metrics.lower_bound_s, least_m / 2 + 1e-6) << seed;
    EXPECT_GE(ToMetres(plan.metrics.total_distance), least_m) << seed;
    if (ToMetres(plan.metrics.total_distance) == least_m) {
      ++equal;
    } else {
      EXPECT_NE(plan.stop_reason, StopReason::kOptimal) << seed;
    }
  }
  RecordProperty("equal", equal);
  EXPECT_GT(equal, 0.95 * PropertyCases());
}

}  // namespace
}  // namespace linecover
