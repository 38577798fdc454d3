#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <set>

#include "core/follow/crossings.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

// Arms of 100 m around vertex 0.
SharedNetwork Crossroads() {
  return MakeNetwork({{"w", 1, 0, 100}, {"e", 0, 2, 100}, {"n", 0, 3, 100}, {"s", 0, 4, 100}},
                     {{0, 0}, {-100, 0}, {100, 0}, {0, 100}, {0, -100}});
}

std::vector<std::string> DoneOf(const Plan& plan) {
  std::vector<std::string> done;
  done.reserve(plan.done.size());
  for (const Pass pass : plan.done)
    done.push_back(plan.network->edge_name(pass.edge) + (pass.backward ? "<" : ">"));
  return done;
}

Plan PlanAfter(const Polyline& track) {
  Request request = OneRobot();
  request.scope.done_tracks = {track};
  return MustPlan(Crossroads(), request);
}

TEST(Tracks, CrossingAStreetOrGoingHalfWayDoesNotCoverIt) {
  const Plan plan = PlanAfter({{98, 3}, {40, -4}, {1, 9}, {-30, 2}, {-55, 0}});
  EXPECT_THAT(DoneOf(plan), ElementsAre("e<"));
  EXPECT_EQ(plan.metrics.cover_distance, 300'000);
  EXPECT_THAT(plan.warnings, ElementsAre());
}

TEST(Tracks, AShortCutOffTheNetworkCoversNothingAndIsReported) {
  const Plan plan = PlanAfter({{100, 0}, {80, 30}, {60, 50}, {40, 70}, {0, 100}});
  EXPECT_THAT(DoneOf(plan), ElementsAre());
  EXPECT_THAT(plan.warnings, ElementsAre(HasSubstr("60% of the points")));
}

TEST(Tracks, CountInAReplanAndNeedValidCoordinates) {
  Situation situation;
  situation.done_tracks = {{{0, 0}, {0, 100}, {0, 0}}};
  const Plan old = PlanAfter({{0, 0}, {100, 0}});
  EXPECT_THAT(DoneOf(ReplanMission(old, situation, Quick().options).value()),
              ElementsAre("e>", "n>", "n<"));
  situation.done_tracks.push_back({{NAN, 0}});
  EXPECT_THAT(FaultFields(ReplanMission(old, situation, {}).status()),
              ElementsAre("situation.done_tracks[1]"));
  Request request = OneRobot();
  request.scope.done_tracks = {{{0, 0}}};
  EXPECT_THAT(FaultFields(PlanMission(Star({100}), request).status()),
              ElementsAre("scope.done_tracks"));
}

// A point every 20 m, each off by a normal 5 m along both axes.
Polyline NoisyTrack(const Network& network, const Tour& tour, Random& random) {
  constexpr double kNoiseDegrees = 5 / 111'195.0;  // The town lies on the equator.
  Polyline track;
  double next_m = 0;
  for (const Step& step : tour.steps) {
    const std::vector<Point> line = network.Line(step.edge, step.backward);
    for (size_t i = 1; i < line.size(); ++i) {
      const double length_m = DistanceM(network.frame(), line[i - 1], line[i]);
      while (next_m < length_m) {
        const Point at = Between(network.frame(), line[i - 1], line[i], next_m / length_m);
        const double off = kNoiseDegrees * std::sqrt(-2 * std::log(random.Unit()));
        const double angle = 2 * std::numbers::pi * random.Unit();
        track.push_back({at.x + off * std::cos(angle), at.y + off * std::sin(angle)});
        next_m += 20;
      }
      next_m -= length_m;
    }
  }
  return track;
}

TEST(Tracks, ANoisyTourOfATownIsRecognised) {
  const SharedNetwork town = Town(60);
  const Tour tour = MustPlan(town, Quick(0)).regions[0].tours[0];
  std::set<EdgeId> missed;
  for (const Step& step : tour.steps) missed.insert(step.edge);
  const std::set<EdgeId> followed = missed;
  Random random(1);
  std::vector<Fault> faults;
  std::vector<std::string> warnings;
  std::set<EdgeId> wrong;
  const std::vector<Track> tracks = {{NoisyTrack(*town, tour, random)}};
  const MatchedTracks matched =
      MatchTracks(*town, {tracks, "", {}, ""}, nullptr, {}, faults, warnings);
  for (const Pass pass : Crossings(matched).Done(*town)) {
    missed.erase(pass.edge);
    if (!followed.contains(pass.edge)) wrong.insert(pass.edge);
  }
  const auto metres = [&](const std::set<EdgeId>& edges) {
    double sum = 0;
    for (const EdgeId edge : edges) sum += ToMetres(town->edge(edge).length);
    return sum;
  };
  EXPECT_LT(metres(missed), 0.02 * metres(followed));
  EXPECT_LT(metres(wrong), 0.01 * metres(followed));
}

TEST(Selections, AWaysIdStandsForItsEdgesAndAMissingClassIsAWarning) {
  std::vector<Street> streets = {
      {"7_0", 1, 2, 10}, {"7_1", 2, 3, 20}, {"71_0", 3, 4, 40}, {"7_x", 4, 5, 80}};
  streets[3].road_class = "primary";
  Request request = OneRobot();
  request.scope.cover = {{"7"}, {"primary", "trunk"}, {}};
  const Plan plan = MustPlan(MakeNetwork(streets), request);
  EXPECT_EQ(plan.metrics.cover_distance, 110'000);
  EXPECT_THAT(plan.warnings, ElementsAre(HasSubstr("scope.cover.road_classes[1]: no edge has")));
  request.scope.cover = {{}, {"trunk"}, {}};
  EXPECT_THAT(FaultFields(PlanMission(MakeNetwork(streets), request).status()),
              ElementsAre("scope.cover.road_classes[0]"));
}

}  // namespace
}  // namespace linecover
