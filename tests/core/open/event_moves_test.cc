#include "core/open/event_moves.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/open/draw_event_move.h"
#include "core/open/trade.h"
#include "core/refine/moves/reconnect.h"
#include "core/refine/moves/ruin_recreate.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

// Only the finish counts, and it is seen as it is.
constexpr Softness kSharp = {.wait_s = 1e-9};

// A road from vertex 1 to vertex 7, of the edges a to f, each 100 m long: 50 s to cover, and 10 s
// to drive. A tour is written as its drop, its letters with a capital for an edge covered toward 1,
// and its collect. Events are + and - with the number of their tour.
class EventMoves : public testing::Test {
 protected:
  void Lay(const std::vector<std::string>& tours, const std::string& events) {
    std::vector<Street> streets;
    streets.reserve(6);
    for (int i = 0; i < 6; ++i)
      streets.push_back({std::string(1, static_cast<char>('a' + i)), i + 1, i + 2, 100});
    Request request = OneRobot();
    request.fleet.robot_count = 2;
    request.fleet.transport_speed_mps = 10;
    request.fleet.drop_and_collect = true;
    problem_ = MustPrepare(MakeNetwork(streets), request);
    space_ = SpaceOf(*problem_);
    mission_.resize(1);
    for (const std::string& text : tours) {
      OpenTour& tour =
          mission_[0].tours.emplace_back(OpenTour{{}, At(text.front()), At(text.back())});
      for (const char letter : text.substr(1, text.size() - 2)) {
        for (const Visit visit : problem_->services.ids()) {
          if (LetterOf(visit) == letter) tour.visits.push_back(visit);
        }
      }
      MeasureTour(*space_, 0, tour);
    }
    for (const absl::string_view event : absl::StrSplit(events, ' '))
      mission_[0].events.push_back({event[1] - '0', event[0] == '+'});
    table_ = std::make_unique<OpenTable>(*space_);
    table_->Lay(mission_, {{{0, 0, static_cast<int>(mission_[0].events.size())}}}, {{Finish()}}, 0,
                kSharp, {});
  }

  Site At(char vertex) const { return problem_->SiteAt(vertex - '1'); }
  char LetterOf(Visit visit) const {
    const Leg& leg = problem_->LinkOf(TaskOf(visit)).legs[0];
    return static_cast<char>((leg.backward != IsBackward(visit) ? 'A' : 'a') + leg.edge.value());
  }
  double Finish() const {
    return FinishOf(*problem_, 0, ItineraryOf(*space_, 0, mission_[0])).count();
  }

  // Makes the move, which must change the finish on the timeline as it was judged to. Returns the
  // tours in the order of their drops, and the finish.
  template <typename Move>
  std::string After(const Move& move) {
    EventChange change;
    if (!move.Build(*table_, change) || std::isinf(table_->Judge(change))) return "impossible";
    const double foreseen_s = Finish() + table_->Judge(change) / 4000;  // Two robots at 2 m/s.
    table_->Apply(change);
    table_->Store(mission_);
    EXPECT_NEAR(Finish(), foreseen_s, 1e-6);
    std::string text;
    for (const Event event : mission_[0].events) {
      const OpenTour& tour = mission_[0].tours[event.tour];
      if (!event.drop) continue;
      text += problem_->job.network->vertex_name(problem_->VertexAt(tour.drop));
      for (const Visit visit : tour.visits) text += LetterOf(visit);
      absl::StrAppend(&text, problem_->job.network->vertex_name(problem_->VertexAt(tour.collect)),
                      " ");
    }
    return absl::StrCat(text, Finish());
  }

  std::unique_ptr<const Problem> problem_;
  std::unique_ptr<SearchSpace> space_;

  OpenMission mission_;
  std::unique_ptr<OpenTable> table_;
};

TEST_F(EventMoves, MovingADropAheadOfACollectLetsTwoRobotsWorkAtOnce) {
  Lay({"1abc4", "5ef7"}, "+0 -0 +1 -1");
  EXPECT_NEAR(Finish(), 320, 1e-9);
  // The first robot is collected after 150 s, and the second 30 s later, 60 s from home.
  EXPECT_EQ(After(MoveEvents{.first = 2, .position = 1}), "1abc4 5ef7 240");
}

TEST_F(EventMoves, NoRobotIsCollectedBeforeItsDropNorDroppedIfAllAreOut) {
  Lay({"1ab3", "3cd5", "5ef7"}, "+0 +1 -0 +2 -1 -2");
  EXPECT_EQ(After(MoveEvents{.first = 3, .position = 2}), "impossible");
  EXPECT_EQ(After(MoveEvents{.first = 2, .position = 0}), "impossible");
}

TEST_F(EventMoves, AStopMovesToTheEndOfItsTour) {
  Lay({"1abcdef1"}, "+0 -0");
  EXPECT_EQ(After(MoveEvents{.first = 1, .position = 1, .resite = true}), "1abcdef7 360");
}

TEST_F(EventMoves, TurningAnEndRoundMovesItsStop) {
  Lay({"1abcFED4"}, "+0 -0");
  EXPECT_EQ(After(TurnEnd{{0, false}, 3}), "1abcdef7 360");
}

TEST_F(EventMoves, RotatingATourLeavesOutItsLongestTravel) {
  Lay({"4defabc4"}, "+0 -0");
  EXPECT_EQ(After(RotateTour{0, 3}), "1abcdef7 360");
}

TEST_F(EventMoves, ASplitRidesOverTravel) {
  Lay({"1abcFED4"}, "+0 -0");
  EXPECT_EQ(After(SplitTour{0, 3, 1}), "1abc4 7FED4 360");
}

TEST_F(EventMoves, AMergeTakesOverTheGuestsCollect) {
  Lay({"1abc4", "7FED4"}, "+0 -0 +1 -1");
  EXPECT_EQ(After(MergeTours{0, 3, 1, true, true}), "1abcdef7 360");
}

TEST_F(EventMoves, CrossedToursTakeTheirTailsStopsAlong) {
  Lay({"1abef7", "3cd5"}, "+0 +1 -1 -0");
  // The second robot is dropped after 20 s, works for 200 s, and is 60 s from home.
  EXPECT_EQ(After(CrossTours{.a = 0, .gap_a = 2, .b = 1, .gap_b = 2, .carry = true}),
            "1ab5 3cdef7 280");
}

TEST_F(EventMoves, PassingARunSlidesTheStopBetweenTwoTours) {
  Lay({"1ab3", "3cdef7"}, "+0 +1 -0 -1");
  EXPECT_EQ(After(PassRun{{1, 1, 1}, false, 0, 2, true}), "1abc4 4def7 240");
}

TEST_F(EventMoves, ATourTakesAnotherTurnAndDirection) {
  Lay({"1abc4", "5ef7"}, "+0 -0 +1 -1");
  // Dropped at 7 after 60 s, and at 5 after 160 s, 40 s from home.
  EXPECT_EQ(After(MoveTour{.tour = 1, .reversed = true, .position = 1, .span = 1}),
            "1abc4 7FE5 200");
}

TEST(OpenTable, NeverSeesAnEarlierFinishThanTheTimelineNorLosesATask) {
  Request request = Quick();
  request.fleet.drop_and_collect = true;
  request.fleet.range_m = 3000;
  request.fleet.setup_s = 60;
  request.fleet.recharge_s = 100;
  const auto problem = MustPrepare(Town(40, true), request);
  const auto owned = SpaceOf(*problem);
  const SearchSpace& space = *owned;
  Random random(1);
  OpenMission mission = EventsOf(*problem, FirstMissions(space, {.sweeps = true}).rough);
  OpenTable table(space);
  EventChange change;
  for (int round = 0; round < 20; ++round) {
    std::vector<EventExcerpt> excerpts;
    std::vector<double> finishes;
    for (int team = 0; team < 2; ++team) {
      const int size = static_cast<int>(mission[team].events.size());
      excerpts.push_back({team, random.Below(size / 4), size - random.Below(size / 2)});
      finishes.push_back(SoftFinish(space, team, mission[team], 1e-6));
      EXPECT_GE(finishes.back() + 1e-6,
                FinishOf(*problem, team, ItineraryOf(space, team, mission[team])).count());
    }
    table.Lay(mission, excerpts, finishes, 0, {.floor = 1e6, .wait_s = 100}, {});
    for (int move = 0; move < 300 && !table.tours().tasks().empty(); ++move) {
      const TaskId task = random.Pick(table.tours().tasks());
      DrawEventMove(table, task, 1e5, change, random);
      Reconnect(table.tours(), VisitOf(task, random.Chance(0.5)), 1e4, random);
      if (move % 20 == 0) RuinAndRecreate(table.tours(), task, 1e4, random);
    }
    table.Store(mission);
    EXPECT_THAT(CoveredTasks(*problem, MissionOf(space, mission)), testing::Each(true));
    for (int team = 0; team < 2; ++team) {
      for (OpenTour tour : mission[team].tours) {
        const Cost stored = tour.cost;
        MeasureTour(space, team, tour);
        EXPECT_EQ(tour.cost, stored);
      }
    }
  }
}

// Three spurs of 100 s each, with 17 s to drive out and back, and a shift that has room for two.
// The first day starts with `early` of them.
void ExpectTwoSpursAndOne(int early) {
  Request request = OneRobot();
  request.fleet.drop_and_collect = true;
  request.fleet.shift_s = 250;
  request.depots.fixed = {"2", "3", "4"};
  Problem problem = *MustPrepare(Star({100, 100, 100}), request);
  SetDays(2, problem);
  const auto space = SpaceOf(problem);
  OpenMission mission(2);
  for (const TaskId task : problem.tasks.ids()) {
    EventList& list = mission[task.value() < early ? 0 : 1];
    const int tour = static_cast<int>(list.tours.size());
    const auto& spur = problem.LinkOf(task);
    const Site tip = spur.a == problem.team_sites[0].base ? spur.b : spur.a;
    MeasureTour(*space, 0, list.tours.emplace_back(OpenTour{{VisitOf(task, false)}, tip, tip}));

    list.events.insert(list.events.end(), {{tour, true}, {tour, false}});
  }
  Random random(1);
  TradeRuns(*space, {.progress = 1, .softness = {}}, {}, random, mission);
  EXPECT_EQ(mission[0].tours.size(), 2);
  EXPECT_EQ(mission[1].tours.size(), 1);
  EXPECT_TRUE(IsFeasible(problem, MissionOf(*space, mission)));
}

TEST(TradeRuns, FillAnEarlyDayFromTheLast) { ExpectTwoSpursAndOne(1); }

TEST(TradeRuns, OpenAFurtherDayForWhatDoesNotFit) { ExpectTwoSpursAndOne(3); }

}  // namespace
}  // namespace linecover
