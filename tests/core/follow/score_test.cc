#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>
#include <set>

#include "tests/support/networks.h"
#include "tests/support/reports.h"

namespace linecover {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// A road from the base 0 to 1, and two loops from there: 1-2-3 and 1-4-5.
std::vector<Street> Loops() {
  return {{"road", 0, 1, 120, false}, {"a", 1, 2, 100}, {"b", 2, 3, 100}, {"c", 3, 1, 100},
          {"d", 1, 4, 100},           {"e", 4, 5, 100}, {"f", 5, 1, 100}};
}
const std::vector<Point> kPlaces = {{0, -120}, {0, 0}, {100, 0}, {50, 87}, {-100, 0}, {-50, 87}};

struct Scoring {
  std::vector<Street> streets = Loops();
  RoadRules rules = {};
  Request request = [] {
    Request own = OneRobot();
    own.fleet.range_m = 300;
    own.fleet.recharge_s = 60;
    own.fleet.setup_s = 20;
    own.fleet.base = "0";
    return own;
  }();
  // The drive takes 10 s, the set-up 20 s, and each street 50 s.
  std::vector<GivenStep> steps = {Row("road", 0, 1, 0, 0), Row("a", 1, 2, 1, 30),
                                  Row("b", 2, 3, 1, 80),   Row("c", 3, 1, 1, 130),
                                  Row("d", 1, 4, 2, 240),  Row("e", 4, 5, 2, 290),
                                  Row("f", 5, 1, 2, 340),  Row("road", 1, 0, 0, 390)};

  static GivenStep Row(const char* edge, int from, int to, int tour, double start_s) {
    return {edge,
            std::to_string(from),
            std::to_string(to),
            tour > 0 ? Action::kCover : Action::kDrive,
            Kerb::kNone,
            1,
            tour > 0 ? 1 : 0,
            to == 0 ? 0 : 1,
            tour,
            1,
            start_s,
            tour > 0 ? 50 : 10};
  }
  absl::StatusOr<Plan> Run() const {
    return ScoreRoutes(MakeNetwork(streets, kPlaces, rules), request, {steps});
  }
  std::vector<std::string> Broken() const {
    const Plan plan = Run().value();
    std::set<std::string> names;
    for (const Violation& violation : plan.violations) names.insert(violation.rule);
    return {names.begin(), names.end()};
  }
};

TEST(Score, GivesTheMetricsOfSoundRoutes) {
  const Plan plan = Scoring().Run().value();
  EXPECT_THAT(plan.violations, IsEmpty());
  EXPECT_DOUBLE_EQ(plan.metrics.mission_time_s, 400);
  EXPECT_EQ(plan.metrics.total_distance, 600'000);
  EXPECT_EQ(plan.metrics.drive_distance, 240'000);
  EXPECT_EQ(plan.metrics.tour_count, 2);
}

TEST(Score, KeepsTimesThatAreSlowerAndFindsThoseThatAreMissing) {
  Scoring late;
  late.steps[7].start_s = 500;
  EXPECT_THAT(late.Broken(), IsEmpty());
  EXPECT_DOUBLE_EQ(late.Run()->metrics.mission_time_s, 510);

  Scoring bare;
  bare.steps.clear();
  for (const char* edge : {"a", "b", "c", "d", "e", "f"}) bare.steps.push_back({edge});
  EXPECT_THAT(bare.Broken(), IsEmpty());
  EXPECT_DOUBLE_EQ(bare.Run()->metrics.mission_time_s, 400);
}

TEST(Score, ReportsEachRuleThatIsBroken) {
  const auto alone = [](Scoring& own) {
    own.request.fleet.setup_s = 0;
    own.request.fleet.base = "1";
    own.request.fleet.no_carrier = true;
    own.steps = {own.steps.begin() + 1, own.steps.end() - 1};
  };
  const std::vector<std::pair<const char*, std::function<void(Scoring&)>>> faults = {
      {"walk",
       [](Scoring& own) { std::swap(own.steps[2].from_vertex_id, own.steps[2].to_vertex_id); }},
      {"access", [](Scoring& own) { own.request.scope.closed.edge_ids = {"b"}; }},
      {"access",
       [](Scoring& own) {
         own.streets[0].transport = Access::kForward;
         own.streets.push_back({"back", 1, 0, 500, false});
       }},
      {"access",
       [](Scoring& own) {
         own.streets[2].rules.limits.height_m = 2;
         own.request.fleet.size.height_m = 3;
       }},
      {"turn",
       [](Scoring& own) {
         own.rules.bans = {{2, {1, 2}}};
       }},
      {"speed", [](Scoring& own) { own.steps[2].duration_s = 40; }},
      {"speed", [](Scoring& own) { own.steps[2].start_s = 70; }},
      {"speed", [](Scoring& own) { own.steps[0].duration_s = 5; }},
      {"speed",
       [](Scoring& own) {
         own.streets[1].rules.speed_limit_mps = {1, 1};
       }},
      {"range", [](Scoring& own) { own.request.fleet.range_m = 299; }},
      {"range", [](Scoring& own) { own.request.fleet.charge_time_s = 100; }},
      {"payload",
       [](Scoring& own) {
         own.streets[1].demand = own.streets[2].demand = 3;
         own.request.fleet.payload = 5;
       }},
      {"cover", [](Scoring& own) { own.streets[1].required = false; }},
      {"uncovered", [](Scoring& own) { own.steps[2].action = Action::kTravel; }},
      {"fleet",
       [](Scoring& own) {
         for (const int i : {4, 5, 6}) own.steps[i].robot = 2;
       }},
      {"stop",
       [](Scoring& own) {
         own.request.depots.candidates = {"0", "2", "4"};
       }},
      {"return", [](Scoring& own) { own.steps.pop_back(); }},
      {"timing", [](Scoring& own) { own.request.fleet.setup_s = 30; }},
      {"timing", [](Scoring& own) { own.steps[7].start_s = 380; }},
      {"recharge", [](Scoring& own) { own.request.fleet.recharge_s = 61; }},
      {"shift", [](Scoring& own) { own.request.fleet.shift_s = 399; }},
      {"break",
       [](Scoring& own) {
         own.request.fleet.daily_break = Break{10, 0, 100};
       }},
      {"radius", [](Scoring& own) { own.request.fleet.max_radius_m = 90; }},
      {"refill", alone},
      {"window",
       [&](Scoring& own) {
         alone(own);
         own.request.fleet.start_time = "2027-01-04T06:00Z";
         own.streets[1].rules.windows[0] = "07:00-08:00";
       }},
      {"zone",
       [](Scoring& own) {
         own.request.fleet.travel = Travel::kStraight;
         own.request.scope.closed.polygons = {{{{40, -9}, {60, -9}, {60, 9}, {40, 9}}}};
       }},
      {"wait",
       [](Scoring& own) {
         own.request.fleet.drop_and_collect = true;
         own.request.fleet.max_wait_s = 100;
         own.steps = {Scoring::Row("road", 0, 1, 0, 0), Scoring::Row("a", 1, 2, 1, 30),
                      Scoring::Row("a", 1, 2, 0, 200)};
         own.steps[2].region = 2;
       }},
  };
  for (const auto& [name, spoil] : faults) {
    Scoring scoring;
    spoil(scoring);
    EXPECT_THAT(scoring.Broken(), Contains(name));
  }
}

TEST(Score, SaysWhereAndListsWhatIsLeft) {
  Scoring scoring;
  scoring.steps[5].action = Action::kTravel;
  scoring.steps[4].duration_s = scoring.steps[6].duration_s = 1;
  const Plan plan = scoring.Run().value();
  ASSERT_EQ(plan.violations.size(), 2);
  const Violation& speed = plan.violations[1];
  EXPECT_EQ(std::tuple(speed.rule, speed.team, speed.tour, speed.edge, speed.count),
            std::tuple("speed", 0, 1, 4, 2));
  ASSERT_EQ(plan.skipped.size(), 1);
  EXPECT_EQ(std::pair(plan.skipped[0].edge, plan.skipped[0].reason),
            std::pair(5, SkipReason::kNotInRoutes));
  EXPECT_TRUE(absl::IsFailedPrecondition(ReplanMission(plan, {}, {}).status()));

  scoring.steps[3].edge_id = "nowhere";
  scoring.steps[4].day = 2;
  EXPECT_THAT(FaultFields(scoring.Run().status()),
              ElementsAre("routes.steps[3]", "routes.steps[4]"));
}

TEST(Score, JoinsLinesIntoToursAndDrives) {
  Scoring scoring;
  // One line for both loops, without the last street of the second.
  const Track line = {{kPlaces[1], kPlaces[2], kPlaces[3], kPlaces[1], kPlaces[4], kPlaces[5]}};
  const Plan plan =
      ScoreRoutes(MakeNetwork(scoring.streets, kPlaces), scoring.request, {{}, {line}}).value();
  EXPECT_DOUBLE_EQ(plan.metrics.mission_time_s, 400);
  EXPECT_EQ(plan.metrics.tour_count, 2);
  ASSERT_EQ(plan.violations.size(), 1);
  EXPECT_THAT(plan.violations[0].description, HasSubstr("edge \"f\" is not covered"));
}

}  // namespace
}  // namespace linecover
