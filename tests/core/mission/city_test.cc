// Vehicles of their own, kerbs, windows, refills, breaks and limits.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "absl/strings/str_format.h"
#include "core/graph/opening_hours.h"
#include "core/mission/validate.h"
#include "core/model/calendar.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

Request OneVehicle() {
  Request request = OneRobot();
  request.fleet.no_carrier = true;
  request.fleet.start_time = "2027-01-04T07:00Z";
  return request;
}

Street Ruled(Street street, EdgeRules rules) {
  street.rules = std::move(rules);
  return street;
}

EdgeRules OpenAt(const std::string& window) { return {.windows = {window}}; }

// Each cover and pause, in the order of the tours.
std::vector<std::string> Doings(const Plan& plan) {
  std::vector<std::string> doings;
  for (const Region& region : plan.regions) {
    for (const Tour& tour : region.tours) {
      for (const Step& step : tour.steps) {
        const std::string& at = plan.network->vertex_name(step.from);
        if (step.action == Action::kCover)
          doings.push_back(plan.network->edge_name(step.edge) + at + NameOf(step.kerb));
        if (step.action == Action::kRefill) doings.push_back("refill" + at);
      }
    }
  }
  return doings;
}

TEST(OpeningHours, ReadsDaysListsAndNights) {
  const std::vector<WeeklySpan> spans =
      ParseOpeningHours("Tu 8:00-10:00,14:00-15:30; Fr-Mo 22:00-06:00")
          .value_or(std::vector<WeeklySpan>());
  ASSERT_EQ(spans.size(), 3);
  EXPECT_EQ(spans[1].days, 0b10);
  EXPECT_EQ(spans[1].closes_s, 55'800);
  EXPECT_EQ(spans[2].days, 0b1110001);
  EXPECT_EQ(spans[2].closes_s, 30 * 3600);
  for (const char* text : {"", "Tu 8-10", "Tu[1] 08:00-10:00", "Xy 08:00-09:00", "Mo off",
                           "08:61-09:00", "T 08:00-09:00"})
    EXPECT_FALSE(ParseOpeningHours(text)) << text;
}

TEST(City, AVehicleUnloadsAtATipBetweenTwoLoads) {
  const SharedNetwork network = MakeNetwork({{"yard", 1, 2, 1000, false},
                                             {"tip", 2, 3, 2000, false},
                                             {"a", 2, 4, 500, true, false, 8},
                                             {"b", 2, 5, 500, true, false, 8}});
  Request request = OneVehicle();
  request.fleet.payload = 10;
  request.fleet.stations = {"3"};
  request.fleet.recharge_s = 100;
  const Plan plan = MustPlan(network, request);
  EXPECT_EQ(plan.metrics.total_distance, FromMetres(8000));
  EXPECT_DOUBLE_EQ(plan.metrics.mission_time_s, 4100);
  EXPECT_EQ(plan.metrics.tour_count, 2);
  EXPECT_EQ(Doings(plan)[1], "refill3");
  request.fleet.refill_last = true;
  EXPECT_EQ(MustPlan(network, request).metrics.total_distance, FromMetres(12'000));
}

TEST(City, TeamsMayDifferInPayload) {
  Request request = OneVehicle();
  request.fleet.teams.resize(2);
  request.fleet.teams[0].payload = 5;
  request.fleet.teams[1].payload = 9;
  request.fleet.team_count = 2;
  const Plan plan = MustPlan(
      MakeNetwork({{"a", 1, 2, 100, true, false, 8}, {"b", 1, 3, 100, true, false, 10}}), request);
  ASSERT_EQ(plan.regions.size(), 1);
  EXPECT_EQ(plan.regions[0].team, 1);
  EXPECT_THAT(Skipped(plan), ElementsAre(HasSubstr("b: its demand")));
}

TEST(City, ItWaitsAtTheFarEndForAWindow) {
  const Plan plan = MustPlan(MakeNetwork({Ruled({"a", 1, 2, 100}, OpenAt("09:00-09:10")),
                                          Ruled({"b", 1, 3, 100}, OpenAt("07:00-07:10")),
                                          {"c", 1, 4, 100}}),
                             OneVehicle());
  EXPECT_NEAR(plan.metrics.mission_time_s, 7250, 1e-6);
  EXPECT_EQ(plan.metrics.total_distance, FromMetres(600));
  EXPECT_EQ(Doings(plan).back(), "a2");
}

TEST(City, AWindowThatIsTooFullLosesItsShortestStreet) {
  const SharedNetwork network = MakeNetwork({Ruled({"a", 1, 2, 1000}, OpenAt("07:00-07:10")),
                                             Ruled({"b", 1, 3, 900}, OpenAt("07:00-07:10"))});
  Request request = OneVehicle();
  const Plan plan = MustPlan(network, request);
  EXPECT_THAT(Skipped(plan), ElementsAre("b: the fleet cannot cover it within its window"));
  EXPECT_THAT(
      plan.warnings,
      Contains(HasSubstr("\"07:00-07:10\" is too full, or outside the working days, by 900 m")));
  request.fleet.robot_count = 2;
  EXPECT_TRUE(MustPlan(network, request).skipped.empty());
  request.fleet.no_carrier = false;
  EXPECT_TRUE(MustPlan(network, request).skipped.empty());
  request.fleet.start_time = {};
  EXPECT_THAT(MustPlan(network, request).warnings, Contains(HasSubstr("windows are not obeyed")));
}

TEST(City, WindowsKeepToTheLocalClockWhenSummerTimeStarts) {
  Request request = OneVehicle();
  request.fleet.start_time = "2027-03-28T00:00[Europe/Oslo]";
  const Plan plan =
      MustPlan(MakeNetwork({Ruled({"a", 1, 1, 100}, OpenAt("Su 06:00-07:00"))}), request);
  EXPECT_NEAR(plan.metrics.mission_time_s, 5 * 3600 + 50, 1e-6);
  EXPECT_NEAR(plan.metrics.total_time_s, 50, 1e-6);
}

TEST(City, KerbsAreCoveredWithTheTraffic) {
  const SharedNetwork network =
      MakeNetwork({Ruled({"a", 1, 2, 100}, {.kerbs = Kerb::kLeft, .passes = 2}),
                   Ruled({"b", 2, 1, 100, true, true}, {.kerbs = Kerb::kBoth})});
  for (const bool no_carrier : {false, true}) {
    Request request = OneVehicle();
    request.fleet.no_carrier = no_carrier;
    EXPECT_THAT(Doings(MustPlan(network, request)),
                testing::UnorderedElementsAre("a2left", "a2left", "b2left", "b2right"));
    request.fleet.traffic_side = TrafficSide::kLeft;
    const Plan plan = MustPlan(network, request);
    EXPECT_THAT(Doings(plan),
                testing::UnorderedElementsAre("a1left", "a1left", "b2left", "b2right"));
    EXPECT_EQ(plan.metrics.total_distance, FromMetres(400));
  }
}

TEST(City, SpeedLimitsBindRobotsOfBothKinds) {
  const EdgeRules slow = {.speed_limit_mps = {5, 4}};
  const SharedNetwork network =
      MakeNetwork({Ruled({"way", 1, 2, 1000, false}, slow), Ruled({"a", 2, 3, 100}, slow)});
  Request request = OneRobot();
  request.fleet.speed_mps = 10;
  request.fleet.transport_speed_mps = 20;
  request.depots.fixed = {"2"};
  EXPECT_NEAR(MustPlan(network, request).metrics.mission_time_s, 200 + 20 + 25 + 250, 1e-3);
  request.fleet.ignore_speed_limits = true;
  EXPECT_NEAR(MustPlan(network, request).metrics.mission_time_s, 120, 1e-3);
}

TEST(City, ADayPastTheLatestStartHasABreak) {
  Request request = OneVehicle();
  request.fleet.daily_break = Break{1800, 100, 200};
  const Plan plan = MustPlan(Star({100, 100, 100, 100}), request);
  EXPECT_NEAR(plan.metrics.mission_time_s, 2200, 1e-6);
  EXPECT_NEAR(plan.metrics.lower_bound_s, 2200, 1e-3);
  EXPECT_NEAR(MustPlan(Star({100, 100}), request).metrics.mission_time_s, 200, 1e-6);
}

TEST(City, ACarrierRestsWhileItsRobotIsOut) {
  Request request = OneRobot();
  request.fleet.daily_break = Break{300, 50, 200};
  request.depots.fixed = {"1"};
  const Plan plan = MustPlan(Star({100, 100, 100, 100}), request);
  EXPECT_NEAR(plan.metrics.mission_time_s, 400, 1e-6);
  EXPECT_EQ(plan.teams[0].pause_start_s, 50);
  request.fleet.range_m = 200;  // Now it may not drop the robot again until 400 s.
  EXPECT_NEAR(MustPlan(Star({100, 100, 100}), request).metrics.mission_time_s, 500, 1e-6);
}

TEST(City, DaysSkipWeekendsAndDaysOff) {
  Request request = OneVehicle();
  request.fleet.shift_s = 3600;
  request.fleet.work_days = "mon-fri";
  request.fleet.start_time = "2027-03-26T06:00[Europe/Oslo]";
  const auto finish = [&] {
    const Plan plan = MustPlan(Star({3000, 3000, 3000}), request);
    const std::optional<Calendar> calendar = Calendar::Of(plan);
    return calendar ? FinishTimeOf(plan, *calendar) : "";
  };
  EXPECT_EQ(finish(), "2027-03-30T06:50:00+02:00");
  request.fleet.days_off = {"2027-03-26", "2027-03-30"};
  EXPECT_EQ(finish(), "2027-04-01T06:50:00+02:00");
}

TEST(City, SizesAndClassesCloseStreets) {
  Street lane = {"c", 1, 4, 100};
  lane.road_class = "lane";
  const SharedNetwork network =
      MakeNetwork({{"a", 1, 2, 100}, Ruled({"b", 1, 3, 100}, {.limits = {.height_m = 2.1}}), lane});
  Request request = OneVehicle();
  EXPECT_THAT(MustPlan(network, request).warnings, Contains(HasSubstr("1 edge has a limit")));
  request.fleet.size.height_m = 3;
  request.fleet.avoid_classes = {"lane"};
  const Plan plan = MustPlan(network, request);
  EXPECT_THAT(Skipped(plan),
              ElementsAre(HasSubstr("b: the robot's size"), HasSubstr("c: it is of a class")));
  EXPECT_TRUE(plan.warnings.empty());
}

TEST(City, TotalTimeUsesFewerVehiclesThanMissionTime) {
  const SharedNetwork network =
      MakeNetwork({{"way", 1, 2, 1000, false}, {"a", 2, 3, 100}, {"b", 2, 4, 100}});
  Request request = OneVehicle();
  request.fleet.robot_count = 2;
  EXPECT_NEAR(MustPlan(network, request).metrics.total_time_s, 2200, 1e-6);
  request.options.objective = Objective::kTotalTime;
  EXPECT_NEAR(MustPlan(network, request).metrics.total_time_s, 1200, 1e-6);
}

TEST(City, APayloadNeedsADemand) {
  Request request = OneVehicle();
  request.fleet.payload = 10;
  EXPECT_THAT(MustPlan(Star({1000, 1000}), request).warnings,
              Contains(HasSubstr("payload has no effect")));
  request.scope.demand_per_km = 6;
  EXPECT_EQ(MustPlan(Star({1000, 1000}), request).metrics.tour_count, 2);
}

TEST(City, WhatCannotGoTogetherIsRefusedByName) {
  Request request = OneVehicle();
  request.fleet.drop_and_collect = true;
  request.fleet.work_days = "someday";
  request.fleet.daily_break = Break{60, 200, 100};
  EXPECT_THAT(
      FaultFields(PlanMission(Star({100}), request).status()),
      ElementsAre("fleet.drop_and_collect", "fleet.daily_break.latest_s", "fleet.work_days"));
  request = OneRobot();
  request.fleet.stations = {"1"};
  EXPECT_THAT(FaultFields(PlanMission(Star({100}), request).status()),
              ElementsAre("fleet.stations"));
  EXPECT_THAT(FaultFields(PartitionGraph(Star({100}), OneVehicle()).status()),
              ElementsAre("fleet.no_carrier"));
}

TEST(City, AReplanKnowsTheLoadAndTheBreakThatWasTaken) {
  const SharedNetwork network = MakeNetwork({{"a", 1, 2, 100, true, true, 8},
                                             {"b", 2, 3, 100, true, true, 8},
                                             {"c", 3, 1, 100, true, true}});
  Request request = OneVehicle();
  request.fleet.payload = 10;
  request.fleet.stations = {"2"};
  request.fleet.recharge_s = 10;
  request.fleet.daily_break = Break{100, 0, 0};
  const Plan plan = MustPlan(network, request);
  ASSERT_NEAR(plan.metrics.mission_time_s, 260, 1e-6);
  Situation situation;
  situation.elapsed_s = 120;
  const absl::StatusOr<Plan> rest = ReplanMission(plan, situation, Quick().options);
  ASSERT_TRUE(rest.ok()) << rest.status();
  EXPECT_NEAR(rest->metrics.mission_time_s, 140, 1e-6);
  EXPECT_THAT(Doings(*rest), ElementsAre("refill2", "b2", "c3"));
}

TEST(City, TheValidationFindsEachRuleThatIsBroken) {
  const SharedNetwork network =
      MakeNetwork({Ruled({"a", 1, 2, 100, true, false, 8}, OpenAt("07:00-08:00")),
                   {"b", 1, 3, 100, true, false, 8}});
  Request request = OneVehicle();
  request.fleet.payload = 10;
  const Plan plan = MustPlan(network, request);
  const auto fault = [&](const auto& change) {
    Request other = request;
    change(other.fleet);
    std::vector<Fault> none;
    return std::string(ValidatePlan(ResolveRequest(network, other, none), plan).message());
  };
  EXPECT_EQ(fault([](Fleet&) {}), "");
  EXPECT_THAT(fault([](Fleet& fleet) { fleet.start_time = "2027-01-04T08:00Z"; }),
              HasSubstr("outside its window"));
  EXPECT_THAT(fault([](Fleet& fleet) { fleet.stations = {"3"}; }), HasSubstr("without a refill"));
  EXPECT_THAT(fault([](Fleet& fleet) { fleet.refill_last = true; }), HasSubstr("last refill"));
  EXPECT_THAT(fault([](Fleet& fleet) {
                fleet.daily_break = Break{5, 0, 9};
              }),
              HasSubstr("lacks its break"));
}

// Every route of one vehicle over a tiny city, from the rules alone.
class EveryRoute {
 public:
  struct Duty {
    const Street* street;
    std::vector<bool> backwards;
    double opens_s = 0;
    double closes_s = INFINITY;
  };

  EveryRoute(const std::vector<Street>& streets, const std::vector<Duty>& duties,
             const Fleet& fleet)
      : duties_(duties), fleet_(fleet), finishes_(size_t{1} << duties.size(), INFINITY) {
    for (auto& row : ways_s_) row.fill(INFINITY);
    for (int i = 0; i < kVertices; ++i) ways_s_[i][i] = 0;
    for (const Street& street : streets) {
      ways_s_[street.from][street.to] = std::min(ways_s_[street.from][street.to], TimeOf(street));
      if (!street.oneway)
        ways_s_[street.to][street.from] = std::min(ways_s_[street.to][street.from], TimeOf(street));
    }
    for (int via = 0; via < kVertices; ++via) {
      for (auto& row : ways_s_) {
        for (int to = 0; to < kVertices; ++to)
          row[to] = std::min(row[to], row[via] + ways_s_[via][to]);
      }
    }
    GoOn({});
  }

  // For each set of duties, the soonest that a vehicle which does just those is home.
  const std::vector<double>& finishes() const { return finishes_; }

  static constexpr int kVertices = 4;

 private:
  struct State {
    int at = 0;
    double time_s = 0;
    double load = 0;
    bool covered = false;
    bool rested = false;
    size_t done = 0;
  };

  static double TimeOf(const Street& street) {
    return street.length_m / Stricter(2, street.rules.speed_limit_mps[0]);
  }

  template <typename Then>
  void GoTo(State state, int to, Then then) const {
    const Break pause = fleet_.daily_break.value_or(Break{0, 0, INFINITY});
    const auto rest = [&](State& own) {
      if (own.rested || own.time_s > pause.latest_s) return false;
      own.time_s = std::max(own.time_s, pause.earliest_s) + pause.length_s;
      return own.rested = true;
    };
    for (const int when : {0, 1, 2}) {
      State next = state;
      if (when == 1 && !rest(next)) continue;
      next.time_s += ways_s_[std::exchange(next.at, to)][to];
      if (when != 2 || rest(next)) then(next);
    }
  }

  void GoOn(const State& state) {
    GoTo(state, 0, [&](const State& home) {
      const bool needs_break =
          fleet_.daily_break && home.time_s > fleet_.daily_break->latest_s && !home.rested;
      if (!needs_break && !(fleet_.refill_last && home.covered))
        finishes_[home.done] = std::min(finishes_[home.done], home.time_s);
    });
    if (state.covered) {
      GoTo(state, kVertices - 1, [&](const State& at) {
        GoOn({at.at, at.time_s + fleet_.recharge_s, 0, false, at.rested, at.done});
      });
    }
    for (size_t i = 0; i < duties_.size(); ++i) {
      const Duty& duty = duties_[i];
      const Street& street = *duty.street;
      if ((state.done >> i & 1) != 0 || state.load + street.demand > fleet_.payload) continue;
      for (const bool backward : duty.backwards) {
        GoTo(state, backward ? street.to : street.from, [&](const State& at) {
          const double done_s = std::max(at.time_s, duty.opens_s) + TimeOf(street);
          if (done_s <= duty.closes_s && done_s < INFINITY)
            GoOn({backward ? street.from : street.to, done_s, at.load + street.demand, true,
                  at.rested, at.done | size_t{1} << i});
        });
      }
    }
  }

  const std::vector<Duty>& duties_;
  const Fleet& fleet_;
  std::array<std::array<double, kVertices>, kVertices> ways_s_ = {};
  std::vector<double> finishes_;
};

TEST(City, TheSearchMatchesBruteForceOnTinyCities) {
  for (int seed = 0; seed < PropertyCases() / 4; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    std::vector<Street> streets(5);
    std::vector<EveryRoute::Duty> duties;
    for (int i = 0; i < 5; ++i) {
      Street& street = streets[i] = {std::string(1, 'a' + i), i % 4, i < 4 ? (i + 1) % 4 : 2,
                                     20.0 * random.Between(1, 15)};
      street.required = duties.size() < 4;
      street.oneway = random.Chance(0.2);
      street.demand = random.Between(1, 6);
      if (random.Chance(0.3)) street.rules.speed_limit_mps = {1, 1};
      EveryRoute::Duty duty = {&street, {false}};
      if (random.Chance(0.5)) {
        const int opens = random.Below(10);
        const int closes = opens + random.Between(2, 10);
        street.rules.windows[0] = absl::StrFormat("07:%02d-07:%02d", opens, closes);
        duty.opens_s = 60 * opens;
        duty.closes_s = 60 * closes;
      }
      const Kerb kerbs = street.rules.kerbs = static_cast<Kerb>(random.Below(4));
      if (kerbs == Kerb::kNone && !street.oneway) duty.backwards = {false, true};
      if (street.required && kerbs != Kerb::kLeft) duties.push_back(duty);
      duty.backwards = {!street.oneway};
      if (street.required && (kerbs == Kerb::kLeft || kerbs == Kerb::kBoth)) duties.push_back(duty);
    }
    Request request = OneVehicle();
    request.options.work_budget = 300'000;
    Fleet& fleet = request.fleet;
    fleet.base = "0";
    fleet.robot_count = random.Between(1, 2);
    fleet.payload = random.Between(6, 20);
    fleet.stations = {"3"};
    fleet.recharge_s = random.Below(60);
    fleet.refill_last = random.Chance(0.3);
    if (random.Chance(0.5)) fleet.daily_break = Break{60, 200, 500};

    const std::vector<double> finishes = EveryRoute(streets, duties, fleet).finishes();
    std::pair<double, double> best(INFINITY, INFINITY);
    for (size_t first = 0; first < finishes.size(); ++first) {
      for (size_t second = 0; second < (fleet.robot_count == 2 ? finishes.size() : 1); ++second) {
        double skipped_m = 0;
        for (size_t i = 0; i < duties.size(); ++i)
          skipped_m += ((first | second) >> i & 1) != 0 ? 0 : duties[i].street->length_m;
        const double finish_s = std::max(finishes[first], finishes[second]);
        if ((first & second) == 0 && finish_s < INFINITY)
          best = std::min(best, {skipped_m, finish_s});
      }
    }
    const Plan plan = MustPlan(MakeNetwork(streets), request);
    EXPECT_NEAR(ToMetres(plan.metrics.skipped_length), best.first, 1e-6);
    EXPECT_NEAR(plan.metrics.mission_time_s, best.second, 1e-3);
  }
}

}  // namespace
}  // namespace linecover
