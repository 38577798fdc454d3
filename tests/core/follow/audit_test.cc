#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>

#include "absl/strings/str_cat.h"
#include "tests/support/networks.h"
#include "tests/support/reports.h"

namespace linecover {
namespace {

using ::testing::ElementsAre;

// At 2 m/s through `corners`, with a point every 5 s. It works while y is below `works_below`.
Track Along(const Polyline& corners, double start_s = 0, double works_below = 1e9) {
  Track track = {.points = {}, .team = 1, .robot = 1};
  for (size_t i = 1; i < corners.size(); ++i) {
    const auto count = static_cast<int>(DistanceM(Frame::kPlanar, corners[i - 1], corners[i]) / 10);
    for (int j = 0; j < count + (i + 1 == corners.size() ? 1 : 0); ++j) {
      track.points.push_back(Between(Frame::kPlanar, corners[i - 1], corners[i], 1.0 * j / count));
      track.times_s.push_back(start_s + 5 * static_cast<double>(track.times_s.size()));
      track.working.push_back(track.points.back().y < works_below);
    }
  }
  return track;
}

std::vector<std::string> Statuses(const Plan& plan, const std::vector<Track>& tracks,
                                  std::optional<double> tolerance_m = {}) {
  const Audit audit = AuditPlan(plan, tracks, tolerance_m).value();
  std::vector<std::string> rows;
  rows.reserve(audit.records.size());
  for (const ServiceRecord& record : audit.records) {
    rows.push_back(absl::StrCat(plan.network->edge_name(record.edge), NameOf(record.kerb), " ",
                                NameOf(record.status), record.in_window == false ? " late" : ""));
  }
  return rows;
}

// Two streets of 300 m that run 14 m apart, and a third that nothing leads to.
std::vector<Street> Pair() {
  return {{"south", 1, 2, 300},
          {"east", 2, 3, 14, false},
          {"north", 3, 4, 300},
          {"west", 4, 1, 14, false},
          {"island", 5, 6, 100}};
}
const std::vector<Point> kPair = {{0, 0},  {0, 0},   {300, 0},  {300, 14},
                                  {0, 14}, {0, 900}, {100, 900}};

TEST(Audit, TellsAParallelStreetAndWorkFromTravel) {
  const Plan plan = MustPlan(MakeNetwork(Pair(), kPair), OneRobot());
  EXPECT_THAT(Statuses(plan, {Along({{0, 2}, {300, 2}})}),
              ElementsAre("south served", "north missed", "island skipped"));
  EXPECT_THAT(Statuses(plan, {Along({{0, 0}, {300, 0}, {300, 14}, {0, 14}}, 0, 7)}),
              ElementsAre("south served", "north missed", "island skipped"));
  EXPECT_THAT(Statuses(plan, {Along({{0, 14}, {150, 14}})}),
              ElementsAre("south missed", "north partly", "island skipped"));
  EXPECT_THAT(Statuses(plan, {Along({{0, 14}, {160, 14}}), Along({{300, 14}, {150, 14}})}),
              ElementsAre("south missed", "north served", "island skipped"));
}

TEST(Audit, TellsKerbsByDirectionAndJudgesTheirWindows) {
  std::vector<Street> streets = {Pair()[0]};
  streets[0].rules.kerbs = Kerb::kBoth;
  streets[0].rules.windows = {"", "06:00-07:00", "06:00-06:30"};
  Request request = OneRobot();
  request.fleet.start_time = "2027-01-04T06:00+01:00";
  const Plan plan = MustPlan(MakeNetwork(streets, kPair), request);
  EXPECT_THAT(Statuses(plan, {Along({{0, 0}, {300, 0}})}),
              ElementsAre("southright served", "southleft missed"));
  const Track late = Along({{0, 0}, {300, 0}, {0, 0}}, 1800);
  EXPECT_THAT(Statuses(plan, {late}), ElementsAre("southright served late", "southleft served"));
  const Attendance served = AuditPlan(plan, {late})->records[1].served;
  EXPECT_NEAR(served.start_s.value_or(0), 1950, 10);
  EXPECT_EQ(std::tuple(served.team, served.robot, served.time.substr(0, 16)),
            std::tuple(1, 1, "2027-01-04T06:32"));
}

TEST(Audit, BridgesAShortGapButNotALongOneAndTakesATolerance) {
  const Plan plan = MustPlan(MakeNetwork({Pair()[0]}, kPair), OneRobot());
  Track track = Along({{0, 0}, {100, 0}});
  for (const auto& [start_s, status] :
       {std::pair(100.0, "south served"), {900.0, "south partly"}}) {
    Track both = track;
    const Track later = Along({{200, 0}, {300, 0}}, start_s);
    std::ranges::copy(later.points, std::back_inserter(both.points));
    std::ranges::copy(later.times_s, std::back_inserter(both.times_s));
    both.working.clear();
    EXPECT_THAT(Statuses(plan, {both}), ElementsAre(status));
  }
  track = Along({{0, 40}, {300, 40}});
  EXPECT_THAT(Statuses(plan, {track}), ElementsAre("south missed"));
  EXPECT_THAT(Statuses(plan, {track}, 50), ElementsAre("south served"));
  track.times_s[3] = 0;
  EXPECT_THAT(FaultFields(AuditPlan(plan, {track}).status()), ElementsAre("done_tracks[0]"));
}

TEST(OnlyReported, NothingIsDroppedWhenCrewsAreBehind) {
  const SharedNetwork town = Town(80);
  for (const int kind : {0, 1, 2}) {
    SCOPED_TRACE(kind);
    Request request = Quick();
    request.fleet.robot_count = 2;
    request.fleet.range_m = 12'000;
    request.fleet.no_carrier = kind == 1;
    request.fleet.drop_and_collect = kind == 2;
    const Plan plan = MustPlan(town, request);
    Random random(1);
    Situation situation;
    situation.elapsed_s = 5000;
    situation.only_reported = true;
    situation.timed_tracks = TracksOf(plan, {.until_s = 5000, .noise_m = 8, .pace = 0.6}, random);
    const Plan rest = ReplanMission(plan, situation, Quick().options).value();
    Situation truth;
    truth.elapsed_s = 3000;
    const Plan sound = ReplanMission(plan, truth, Quick().options).value();

    std::set<EdgeId> done;
    for (const Pass& pass : sound.done) done.insert(pass.edge);
    Length dropped = 0;
    for (const Pass& pass : rest.done)
      dropped += done.contains(pass.edge) ? 0 : town->edge(pass.edge).length;
    EXPECT_LT(dropped, 50'000);
    EXPECT_LT(rest.metrics.cover_distance, sound.metrics.cover_distance + 1'200'000);
    EXPECT_LT(rest.metrics.mission_time_s, 1.1 * sound.metrics.mission_time_s);
    for (int team = 0; team < 2; ++team) {
      for (int robot = 0; robot < 2; ++robot) {
        const RobotStart own = rest.teams[team].start.value().robots[robot];
        const RobotStart other = sound.teams[team].start.value().robots[robot];
        ASSERT_EQ(own.status, other.status);
        if (own.status != RobotStatus::kOut) continue;
        EXPECT_LT(
            DistanceM(town->frame(), town->position(own.vertex), town->position(other.vertex)),
            300);
        EXPECT_NEAR(own.charge, other.charge, 0.03);
      }
    }
  }
}

}  // namespace
}  // namespace linecover
