#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/comparison.h"
#include "clients/cli/flags/request_flags.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/print/replan_rows.h"
#include "clients/cli/print/text.h"

namespace linecover::cli {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

absl::Status Apply(const Flags& flags, const std::string& name, const std::string& value) {
  return std::ranges::find(flags, name, &Flag::name)->apply(value);
}

TEST(Values, HaveUnits) {
  EXPECT_EQ(ParseLength("2.5km").value(), 2500);
  EXPECT_EQ(ParseLength("250m").value(), 250);
  EXPECT_EQ(ParseLength("250").value(), 250);
  EXPECT_TRUE(std::isinf(ParseLength("inf").value()));
  EXPECT_EQ(ParseDuration("10m").value(), 600);
  EXPECT_EQ(ParseDuration("1h30m").value(), 5400);
  EXPECT_EQ(ParseDuration("1.5").value(), 1.5);
  EXPECT_DOUBLE_EQ(ParseFraction("15%").value(), 0.15);
}

TEST(Values, AreRefusedRatherThanGuessed) {
  for (const char* text : {"", "km", "25ft", "2,5km", "10s"}) {
    EXPECT_FALSE(ParseLength(text).ok()) << text;
  }
  for (const char* text : {"", "10km", "1:30"}) EXPECT_FALSE(ParseDuration(text).ok()) << text;
}

TEST(Values, CountsAreListsAndRanges) {
  EXPECT_THAT(ParseCounts("8,1-3,2,10-21:5").value(), ElementsAre(1, 2, 3, 8, 10, 15, 20));
  for (const char* text : {"", "0", "-1", "3-1", "1-", "1,", "1-4:0", "4:2", "1-2-3", "1-10001"}) {
    EXPECT_FALSE(ParseCounts(text).ok()) << text;
  }
}

TEST(Values, APlaceIsAPointOnlyIfItIsTwoNumbers) {
  EXPECT_EQ(ParsePlace("-46.6,-23.5").ShortDebugString(), "point { x: -46.6 y: -23.5 }");
  EXPECT_EQ(ParsePlace("17").vertex_id(), "17");
  EXPECT_EQ(ParsePlace("a,1").vertex_id(), "a,1");
  EXPECT_EQ(ParsePlace("vertex:1,2").vertex_id(), "1,2");
}

TEST(Values, PolygonsComeFromAnyDepthOfGeoJson) {
  const auto polygons = ParsePolygons(R"({"type": "FeatureCollection", "features": [
      {"type": "Feature", "geometry": {"type": "MultiPolygon", "coordinates": [
          [[[0, 0], [9, 0], [0, 9]], [[1, 1], [2, 1], [1, 2, 50]]], [[[5, 5], [6, 5], [5, 6]]]]}}]})");
  ASSERT_EQ(polygons.value().size(), 2);
  EXPECT_EQ(polygons->front().rings(1).points(2).y(), 2);
  EXPECT_THAT(ParsePolygons(R"({"type": "Point"})").status().ToString(), HasSubstr("a Point"));
  EXPECT_FALSE(ParsePolygons(R"({"type": "Polygon", "coordinates": [[[0, "1"]]]})").ok());
  EXPECT_FALSE(ParsePolygons(std::string(100'000, '[')).ok());
}

TEST(RequestFlags, SetNothingThatWasNotGiven) {
  RequestSettings settings;
  ASSERT_TRUE(Apply(FleetFlags(settings), "--robots", "3").ok());
  EXPECT_EQ(settings.Over({}).ShortDebugString(), "fleet { robot_count: 3 }");
}

TEST(RequestFlags, ReplaceAnEarlierStagesValuesEvenWithZero) {
  v1::PlanMissionRequest earlier;
  earlier.mutable_fleet()->set_recharge_s(60);
  earlier.mutable_fleet()->set_setup_s(5);
  earlier.mutable_depots()->add_fixed()->set_vertex_id("old");
  RequestSettings settings;
  ASSERT_TRUE(Apply(FleetFlags(settings), "--recharge", "0").ok());
  ASSERT_TRUE(Apply(ScopeFlags(settings), "--depot", "new").ok());
  EXPECT_EQ(settings.Over(earlier).ShortDebugString(),
            R"(fleet { setup_s: 5 } depots { fixed { vertex_id: "new" } })");
}

TEST(RequestFlags, DescribeOnlyTheTeamsThatDiffer) {
  RequestSettings settings;
  const Flags flags = FleetFlags(settings);
  ASSERT_TRUE(Apply(flags, "--teams", "3").ok());
  ASSERT_TRUE(Apply(flags, "--team", "2:base=-1,-2,range=1km").ok());
  EXPECT_EQ(settings.Over({}).fleet().ShortDebugString(),
            "team_count: 3 teams { } teams { range_m: 1000 base { point { x: -1 y: -2 } } } "
            "teams { }");
  for (const char* text : {"0:robots=1", "robots=1", "1:", "1:wheels=4", "1:robots=x"}) {
    EXPECT_FALSE(Apply(flags, "--team", text).ok()) << text;
  }
}

TEST(RequestFlags, AreNamedInFaults) {
  EXPECT_EQ(WithFlagNames("depots.fixed[1]: no\nother: no"),
            "--depot (depots.fixed[1]): no\nother: no");
}

TEST(RequestFlags, ForTeamsAndRobotsAreNamedInFaults) {
  for (const auto& [path, flag] : std::vector<std::pair<std::string, std::string>>{
           {"fleet.charge_time_s", "--charge-time"},
           {"fleet.teams[1].charge_time_s", "--team"},
           {"options.max_skipped_fraction", "--max-skipped"},
           {"situation.robots[0].lost_s", "--lost"},
           {"situation.robots[0].charge", "--robot"},
           {"situation.robots[0].robot", "--lost or --robot"}}) {
    EXPECT_EQ(WithFlagNames(path + ": no"), absl::StrCat(flag, " (", path, "): no"));
  }
}

TEST(RobotFlags, GatherWhatIsSaidOfEachRobot) {
  v1::Situation situation;
  const Flags flags = SituationFlags(situation);
  for (const char* text : {"1.10", "2.1@1h", "1.10"})
    ASSERT_TRUE(Apply(flags, "--lost", text).ok());
  for (const char* text : {"1.1:at=-1,2.5,charge=40%", "3.1:charge=0,aboard", "1.1:charge=0.5"}) {
    ASSERT_TRUE(Apply(flags, "--robot", text).ok());
  }
  EXPECT_EQ(situation.ShortDebugString(),
            "robots { team: 1 robot: 10 lost: true } "
            "robots { team: 2 robot: 1 lost: true lost_s: 3600 } "
            "robots { team: 1 robot: 1 position { point { x: -1 y: 2.5 } } charge: 0.5 } "
            "robots { team: 3 robot: 1 aboard: true charge: 0 }");
  for (const char* text : {"", "1", "1.", "0.1", "1.2.3", "1.2@", "1.2@soon", "1.2:aboard"}) {
    EXPECT_FALSE(Apply(flags, "--lost", text).ok()) << text;
  }
  for (const char* text : {"1.2", "1.2:", "1:aboard", "1.2:at", "1.2:charge=full", "1.2:x=1"}) {
    EXPECT_FALSE(Apply(flags, "--robot", text).ok()) << text;
  }
}

TEST(Values, AVertexIsWordedSoThatItCanBeTypedBack) {
  EXPECT_EQ(VertexArgument("313962153"), "313962153");
  EXPECT_EQ(VertexArgument("1,2"), "vertex:1,2");
  EXPECT_EQ(VertexArgument("-x"), "vertex:-x");
  EXPECT_EQ(VertexArgument("it's $HOME"), R"('it'\''s $HOME')");
}

TEST(ReplanRows, NameWhoIsAffected) {
  v1::Plan plan;
  EXPECT_EQ(ReplanRows(plan), "");
  v1::Itinerary& team = *plan.add_itineraries();
  team.set_team(2);
  v1::TeamStart& start = *team.mutable_start();
  EXPECT_EQ(ReplanRows(plan), "Orders    unchanged\n");
  start.set_orders_changed(true);
  start.set_cut_off(true);
  start.add_robots()->set_vertex_id("v\n");
  start.add_stranded_robots(1);
  start.add_stranded_robots(2);
  start.add_changed_robots(3);
  for (int robot = 4; robot < 18; ++robot) start.add_lost_robots(robot);
  EXPECT_EQ(ReplanRows(plan),
            "Orders    changed for robot 2.3; the transport of team 2\n"
            "Lost      robots 2.4, 2.5, 2.6, 2.7, 2.8, 2.9, 2.10, 2.11, 2.12, 2.13, 2.14, 2.15 "
            "and 2 more\n"
            "Stranded  robots 2.1 at v\\x0a, 2.2\n"
            "Cut off   team 2, with no road to the finish\n");
}

TEST(Comparison, NeverChoosesAPlanWithABaseWarning) {
  Comparison comparison(/*target_s=*/60, /*shift_s=*/std::nullopt, /*keeps_plans=*/true);
  v1::Plan plan;
  plan.set_id("empty");
  plan.mutable_base_warning()->set_description("No road leaves the base.");
  EXPECT_THAT(comparison.Add({1, 1}, plan), HasSubstr("no (skips most of the work)"));
  EXPECT_EQ(comparison.chosen_plan_id(), "");
  EXPECT_THAT(comparison.Verdict(1), HasSubstr("from this base, most of the work is skipped"));
  plan.clear_base_warning();
  plan.mutable_metrics()->set_mission_time_s(90);
  comparison.Add({2, 1}, plan);
  EXPECT_THAT(comparison.Verdict(2), HasSubstr("The fastest is 2 teams"));
}

TEST(Text, SuggestsOnlyWhatIsNear) {
  const std::vector<std::string> flags = {"--range", "--seed",  "--speed",
                                          "--team",  "--teams", "--time-limit"};
  EXPECT_THAT(Nearest("--rnage", flags), ElementsAre("--range"));
  EXPECT_THAT(Nearest("-teams", flags), ElementsAre("--teams"));
  EXPECT_THAT(Nearest("--time", flags), ElementsAre("--time-limit"));
  EXPECT_THAT(Nearest("--time_limit", flags), ElementsAre("--time-limit"));
  EXPECT_THAT(Nearest("--sped", flags), ElementsAre("--seed", "--speed"));
  EXPECT_THAT(Nearest("--wheels", flags), ElementsAre());
}

TEST(Text, EscapesControlCharacters) {
  EXPECT_EQ(Printable("é\x1b[2J\n\xC2\x9B"), "é\\x1b[2J\\x0a\\x9b");
}

}  // namespace
}  // namespace linecover::cli
