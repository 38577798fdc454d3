#include "core/smooth/smooth.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "core/smooth/bother.h"
#include "core/timeline/schedule.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

using testing::AnyOf;
using testing::ContainsRegex;
using testing::Not;

// From vertex 1 along streets with names of one letter. A capital covers.
Course CourseAlong(const Problem& problem, const std::string& letters) {
  const Network& network = *problem.job.network;
  Site at = problem.team_sites[0].base;
  Course course = {.start = problem.Leave(at), .end = problem.Arrive(at)};
  for (const char letter : letters) {
    for (const LinkId id : Ids<LinkId>(LinkId(0), static_cast<int>(problem.links.size()))) {
      const Link& link = problem.links[id];
      if (link.legs.empty() ||
          network.edge_name(link.legs[0].edge.value())[0] != std::tolower(letter))
        continue;
      const bool backward = link.a != at;
      course.strides.push_back({id, at, link.head(backward), backward, std::isupper(letter) != 0});
      at = link.head(backward);
    }
  }
  return course;
}

std::string LettersOf(const Problem& problem, const Course& course) {
  std::string letters;
  for (const Step& step : StepsOf(problem, course.strides, Action::kTravel)) {
    const char letter = problem.job.network->edge_name(step.edge)[0];
    letters += step.action == Action::kCover ? static_cast<char>(std::toupper(letter)) : letter;
  }
  return letters;
}

// Every vertex may be a depot, so that each street is a link of its own.
std::unique_ptr<const Problem> Uncontracted(const std::vector<Street>& streets,
                                            const std::vector<Point>& positions = {},
                                            Request request = OneRobot()) {
  const SharedNetwork network = MakeNetwork(streets, positions);
  for (VertexId vertex = 0; vertex < network->vertex_count(); ++vertex)
    request.depots.candidates.emplace_back(network->vertex_name(vertex));
  return MustPrepare(network, request);
}

std::string Smoothed(const Problem& problem, const std::vector<std::string>& tours,
                     const Smoothing& smoothing = {}) {
  std::vector<Course> courses;
  courses.reserve(tours.size());
  for (const std::string& tour : tours) courses.push_back(CourseAlong(problem, tour));
  Smooth(problem, smoothing, courses, {});
  std::string text;
  for (const Course& course : courses)
    text += (text.empty() ? "" : " ") + LettersOf(problem, course);
  return text;
}

const std::vector<Street> kDeadEnd = {{"a", 1, 2, 100}, {"b", 2, 3, 100}, {"c", 3, 4, 100}};

TEST(Smooth, CoversAStreetInOneGo) {
  EXPECT_THAT(Smoothed(*Uncontracted(kDeadEnd), {"AbCcBa"}), AnyOf("ABCcba", "abcCBA"));
}

TEST(Smooth, GoesStraightThroughACrossing) {
  // A figure of eight round vertex 0, which the tour comes to from the west.
  std::vector<Street> streets = {{"w", 1, 0, 100}, {"n", 0, 2, 100}, {"x", 2, 3, 142},
                                 {"e", 3, 0, 100}, {"s", 0, 4, 100}, {"y", 4, 1, 142}};
  const std::vector<Point> positions = {{0, 0}, {-100, 0}, {0, 100}, {100, 0}, {0, -100}};
  EXPECT_EQ(Smoothed(*Uncontracted(streets, positions), {"WNXESY"}), "WEXNSY");
  streets[2].oneway = true;
  EXPECT_EQ(Smoothed(*Uncontracted(streets, positions), {"WNXESY"}), "WNXESY");
}

TEST(Smooth, RunsALoopInPlaceOfTurningBack) {
  // Two rings meet at vertex 3, and "d" joins them too.
  const auto problem = Uncontracted({{"a", 1, 2, 100},
                                     {"b", 2, 3, 100},
                                     {"c", 3, 1, 100},
                                     {"d", 2, 4, 100},
                                     {"e", 4, 3, 100},
                                     {"f", 3, 5, 100},
                                     {"g", 5, 4, 100}});
  EXPECT_THAT(Smoothed(*problem, {"ADdBEGFC"}), Not(ContainsRegex("Dd|dD")));
}

TEST(Smooth, GivesAnEdgeToTheTourThatCoversItsNeighboursIfThatIsFree) {
  const std::vector<std::string> tours = {"AbCcba", "aBDdba"};
  std::vector<Street> streets = kDeadEnd;
  streets.push_back({"d", 3, 5, 100});
  EXPECT_EQ(Smoothed(*Uncontracted(streets), tours), "ABCcba abDdba");
  EXPECT_THAT(Smoothed(*Uncontracted(streets), tours, {.keeps_regions = true}),
              testing::MatchesRegex("[^B]* .*B.*"));
  Request slow = OneRobot();
  slow.fleet.travel_speed_mps = 9;
  EXPECT_THAT(Smoothed(*Uncontracted(streets, {}, slow), tours),
              testing::MatchesRegex("[^B]* .*B.*"));
}

int BotherOf(const Bother& bother, const Course& course) {
  int sum = 0;
  for (size_t i = 1; i < course.strides.size(); ++i)
    sum += bother.Between(course.strides[i - 1], course.strides[i]);
  return sum;
}

TEST(Smooth, KeepsTheWorkAndNeverTakesLongerOnRandomTours) {
  int bother_before = 0;
  int bother_after = 0;
  for (int seed = 0; seed < PropertyCases() / 2; ++seed) {
    Random random(seed);
    std::vector<Street> streets = RandomStreets(random.Between(2, 20), random.Below(20), random);
    std::vector<Point> positions(20);
    for (Point& point : positions) point = {300 * random.Unit(), 300 * random.Unit()};
    for (Street& street : streets) {
      street.oneway = random.Chance(0.1);
      if (random.Chance(0.1)) street.effort[0] = {2, 1, 1, 3};
    }
    Request request = OneRobot();
    if (random.Chance(0.3)) request.fleet.u_turn_s = 40;
    if (random.Chance(0.3)) request.fleet.left_turn_s = 20;
    const auto problem = MustPrepare(MakeNetwork(streets, positions), request);
    const Plan plan = MustPlan(problem->job.network, request);
    if (!plan.skipped.empty() || plan.regions.empty()) continue;

    std::vector<Visit> visits;
    for (const TaskId task : Ids<TaskId>(TaskId(0), static_cast<int>(problem->tasks.size()))) {
      const Visit forward = VisitOf(task, false);
      visits.insert(visits.begin() + random.Below(visits.size() + 1),
                    problem->Allowed(forward) ? forward : VisitOf(task, true));
    }
    Course course = CourseAlong(*problem, "");
    course.strides = StridesOver(*problem, course, visits);
    const auto measure = [&] {
      Tour tour = {.steps = StepsOf(*problem, course.strides, Action::kTravel)};
      MeasureTour(problem->job, problem->job.teams[0], tour);
      return tour;
    };
    const auto covers = [](const Tour& tour) {
      std::vector<EdgeId> edges;
      for (const Step& step : tour.steps) {
        if (step.action == Action::kCover) edges.push_back(step.edge);
      }
      std::ranges::sort(edges);
      return edges;
    };
    const Bother bother(*problem, {});
    const Tour before = measure();
    bother_before += BotherOf(bother, course);
    Smooth(*problem, {}, {&course, 1}, {});
    const Tour after = measure();
    bother_after += BotherOf(bother, course);

    EXPECT_EQ(covers(after), covers(before)) << seed;
    EXPECT_LE(after.duration_s, before.duration_s + 1e-6) << seed;
    EXPECT_LE(after.energy, before.energy) << seed;
    VertexId at = before.steps.front().from;
    for (const Step& step : after.steps) EXPECT_EQ(step.from, std::exchange(at, step.to)) << seed;
    EXPECT_EQ(at, before.steps.back().to) << seed;
  }
  EXPECT_LT(bother_after, 0.8 * bother_before);
}

}  // namespace
}  // namespace linecover
