#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/refine/groups.h"
#include "core/refine/moves/exchange_runs.h"
#include "core/refine/moves/insert_visit.h"
#include "core/refine/moves/move_depot.h"
#include "core/refine/moves/move_loop.h"
#include "core/refine/moves/reconnect.h"
#include "core/refine/moves/remove_run.h"
#include "core/refine/moves/reorder_runs.h"
#include "core/refine/moves/reverse_run.h"
#include "core/refine/moves/ruin_recreate.h"
#include "core/refine/normalise.h"
#include "core/tours/circuit.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

// A road from vertex 1 to vertex 7, of the edges a to f, each 100 m long. One team has a tour for
// each robot from vertex 1. Tours are written as letters, with a capital for an edge covered
// toward 1.
class Moves : public testing::Test {
 protected:
  void Lay(const std::vector<std::string>& tours, bool one_way_c = false) {
    for (int i = 0; i < 6; ++i) {
      streets_.push_back({std::string(1, static_cast<char>('a' + i)), i + 1, i + 2, 100});
      streets_.back().demand = i + 1;
    }
    if (one_way_c) {
      streets_[2].oneway = true;
      streets_.push_back({"back", 4, 3, 100, false});
    }
    Request request = OneRobot();
    request.fleet.robot_count = static_cast<int>(tours.size());
    network_ = MakeNetwork(streets_);
    problem_ = MustPrepare(network_, request);
    space_ = SpaceOf(*problem_);

    DraftRegion region = {SiteOf("1")};
    std::vector<TourRef> refs;
    for (const std::string& letters : tours) {
      std::vector<Visit> visits;
      for (const char letter : letters) visits.push_back(VisitFor(letter));
      DraftTour& tour = region.tours.emplace_back();
      if (!visits.empty()) {
        tour = TourOver(*problem_, region.depot, visits);
      }
      tour.robot = static_cast<int>(refs.size());
      refs.push_back({0, 0, tour.robot});
    }
    table_ = std::make_unique<TourTable>(*space_);
    table_->Lay({{{region}}}, refs, {}, {}, 1);
  }

  Site SiteOf(const std::string& name) const {
    return problem_->SiteAt(network_->FindVertex(name).value_or(0));
  }

  char LetterOf(Visit visit) const {
    const Leg& leg = problem_->LinkOf(TaskOf(visit)).legs[0];
    return static_cast<char>((leg.backward != IsBackward(visit) ? 'A' : 'a') + leg.edge.value());
  }

  Visit VisitFor(char letter) const {
    for (const Visit visit : problem_->services.ids()) {
      if (LetterOf(visit) == letter) return visit;
    }
    return {};
  }

  // Each as its letters, its metres and its load.
  std::vector<std::string> Tours() const {
    std::vector<std::string> tours;
    for (const TourTable::TourRow& tour : table_->tours()) {
      std::string& text = tours.emplace_back();
      for (int slot = 1; slot <= tour.size(); ++slot) text += LetterOf(tour.slots[slot].visit);
      text += " " + std::to_string(tour.totals.cost.weight.count() / 1000) + " " +
              std::to_string(tour.totals.load.count() / 1000);
    }
    return tours;
  }

  // Judging must change nothing, and foresee what applying does.
  template <typename Move>
  std::vector<std::string> Make(const Move& move) {
    const std::vector<std::string> before = Tours();
    const TourChange change = move.Judge(*table_, Precision::kQuick);
    EXPECT_EQ(Tours(), before);
    move.Apply(*table_);
    EXPECT_EQ(table_->tours()[change.tour].totals, change.totals);
    if (change.other_tour != kNone) {
      EXPECT_EQ(table_->tours()[change.other_tour].totals, change.other_totals);
    }
    return Tours();
  }

  std::vector<Street> streets_;
  SharedNetwork network_;
  std::unique_ptr<const Problem> problem_;
  std::unique_ptr<SearchSpace> space_;
  std::unique_ptr<TourTable> table_;
};

using testing::ElementsAre;

TEST_F(Moves, PriceTheUTurnsThatTheyAddOrSave) {
  Lay({"aBc", "def"});
  const ReverseRun straighten = {{0, 2, 2}};
  EXPECT_EQ(straighten.Judge(*table_, Precision::kExact).surcharge, 0);
  table_->SetUTurnPrice(10);
  EXPECT_EQ(straighten.Judge(*table_, Precision::kExact).surcharge, -20);
  EXPECT_EQ((ReverseRun{{1, 2, 2}}.Judge(*table_, Precision::kExact).surcharge), 20);
  // Each tour still turns once at its far end.
  EXPECT_EQ((ExchangeRuns{{0, 3, 3}, {1, 1, 3}}.Judge(*table_, Precision::kExact).surcharge), 0);
  RemoveRun{{1, 2, 2}}.Apply(*table_);
  EXPECT_EQ((InsertVisit{VisitFor('e'), 1, 1}.Judge(*table_, Precision::kExact).surcharge), 0);
  EXPECT_EQ((InsertVisit{VisitFor('E'), 1, 1}.Judge(*table_, Precision::kExact).surcharge), 20);
}

TEST_F(Moves, ReverseRun) {
  Lay({"aCBd", "ef"});
  // 100 m of a, 200 to the end of c, 200 back, 200 on, 100 of d and 400 home.
  EXPECT_THAT(Tours(), ElementsAre("aCBd 1200 10", "ef 1200 11"));
  EXPECT_THAT(Make(ReverseRun{{0, 2, 3}}), ElementsAre("abcd 800 10", "ef 1200 11"));
}

TEST_F(Moves, AOneWayEdgeCannotBeReversed) {
  Lay({"abcdef"}, true);
  EXPECT_FALSE((ReverseRun{{0, 2, 4}}.Judge(*table_, Precision::kQuick).possible()));
  EXPECT_FALSE(TryMove(*table_, ReverseRun{{0, 2, 4}}, 1e18));
  EXPECT_THAT(Make(ReverseRun{{0, 4, 6}}), ElementsAre("abcFED 1200 21"));
}

TEST_F(Moves, ExchangeRuns) {
  Lay({"abf", "cde"});
  EXPECT_THAT(Make(ExchangeRuns{{0, 3, 3}, {1, 1, 1}}), ElementsAre("abc 600 6", "fde 1600 15"));
  // With an empty run it moves one, here turned round.
  EXPECT_THAT(Make(ExchangeRuns{{1, 2, 3}, {0, 4, 3}, true}),
              ElementsAre("abcED 1000 15", "f 1200 6"));
  // Tails.
  EXPECT_THAT(Make(ExchangeRuns{{0, 2, 5}, {1, 1, 1}}), ElementsAre("af 1200 7", "bcED 1000 14"));
}

TEST_F(Moves, ReorderRuns) {
  Lay({"EDcabf"});
  EXPECT_THAT(Make(ReorderRuns{{0, 1, 2}, {0, 4, 5}, true}), ElementsAre("abcdef 1200 21"));
  // 400 m out, 100 of e, 500 back, 400 of a to d, 100 on, 100 of f and 600 home.
  EXPECT_THAT(Make(ReorderRuns{{0, 1, 0}, {0, 5, 5}}), ElementsAre("eabcdf 2200 21"));
}

TEST_F(Moves, MoveLoop) {
  Lay({"aFEdb", "c"});
  EXPECT_THAT(Make(MoveLoop{{0, 2, 4}, 4, 1, 1}), ElementsAre("ab 400 3", "cdFE 1200 18"));
}

TEST_F(Moves, RemoveRunAndInsertVisitCanBeTakenBack) {
  Lay({"abcdef", ""});
  table_->Begin();
  EXPECT_THAT(Make(RemoveRun{{0, 5, 6}}), ElementsAre("abcd 800 10", " 0 0"));
  EXPECT_EQ(table_->place(TaskOf(VisitFor('f'))).tour, kNone);
  EXPECT_THAT(Make(InsertVisit{VisitFor('F'), 1, 0}), ElementsAre("abcd 800 10", "F 1200 6"));
  EXPECT_THAT(Make(InsertVisit{VisitFor('e'), 0, 4}), ElementsAre("abcde 1000 15", "F 1200 6"));
  table_->TakeBack();
  EXPECT_THAT(Tours(), ElementsAre("abcdef 1200 21", " 0 0"));
  EXPECT_EQ(table_->place(TaskOf(VisitFor('f'))).slot, 6);
}

TEST_F(Moves, MoveDepot) {
  Lay({"ab", "cdef"});
  const MoveDepot move = MoveDepot::To(*table_, 0, SiteOf("4"));
  const std::vector<TourTotals> totals = move.Judge(*table_);
  EXPECT_EQ(totals[0].cost.weight, Weight(600'000));
  EXPECT_EQ(totals[1].cost.weight, Weight(800'000));
  move.Apply(*table_);
  EXPECT_EQ(table_->tours()[0].totals, totals[0]);
  EXPECT_EQ(table_->tours()[1].totals, totals[1]);
  // The longer tour, and 300 m there and back at 12 m/s.
  EXPECT_NEAR(table_->objective().SharpFinish(0).count(), 400 + 50, 1e-9);
}

TEST_F(Moves, AreMadeOnlyUnderTheThreshold) {
  Lay({"abcdef"});
  // Turning d round adds 200 m.
  EXPECT_NEAR(table_->Delta(ReverseRun{{0, 4, 4}}.Judge(*table_, Precision::kExact)), 200'000, 1);
  EXPECT_FALSE(TryMove(*table_, ReverseRun{{0, 4, 4}}, 199'000));
  EXPECT_TRUE(TryMove(*table_, ReverseRun{{0, 4, 4}}, 201'000));
  EXPECT_THAT(Tours(), ElementsAre("abcDef 1400 21"));
}

// A mission on a random network, with one kind of cost or another by its seed.
struct RandomTable {
  RandomTable(int seed, Random& random) {
    std::vector<Street> streets = RandomStreets(30, 30, random);
    for (Street& street : streets) {
      street.demand = random.Below(5);
      street.oneway = seed % 4 == 1 && random.Chance(0.2);
      if (seed % 4 == 2) street.effort[1] = {1.5, 2, 0.5, 3};
    }
    Request request;
    request.fleet.robot_count = 2;
    request.fleet.u_turn_s = seed % 4 == 3 ? 20 : 0;
    request.options.region_count = 3;
    problem = MustPrepare(MakeNetwork(streets), request);
    space = SpaceOf(*problem);
    mission = FirstMissions(*space).valid;
    AddEmptyTours(*space, 1, mission);
    table = std::make_unique<TourTable>(*space);
    table->Lay(mission, GroupTours(*space, mission, 1, random)[0], {}, {}, 1);
  }

  std::unique_ptr<const Problem> problem;
  std::unique_ptr<SearchSpace> space;
  Mission mission;
  std::unique_ptr<TourTable> table;
};

TEST(RandomMoves, CostWhatTheyPredict) {
  for (int seed = 0; seed < 24; ++seed) {
    Random random(seed);
    const RandomTable made(seed, random);
    TourTable& table = *made.table;
    int applied = 0;
    const auto make = [&](const auto& move) {
      const TourChange change = move.Judge(table, Precision::kExact);
      if (!change.possible()) return;
      move.Apply(table);
      ++applied;
      ASSERT_EQ(table.tours()[change.tour].totals, change.totals) << seed;
      if (change.other_tour == kNone) return;
      ASSERT_EQ(table.tours()[change.other_tour].totals, change.other_totals) << seed;
    };
    const auto draw = [&] {
      const int tour = random.Below(table.tours().size());
      const int first = random.Between(1, table.tours()[tour].size() + 1);
      return VisitRun{tour, first, random.Between(first - 1, table.tours()[tour].size())};
    };
    for (int i = 0; i < 400; ++i) {
      const VisitRun a = draw();
      const VisitRun b = draw();
      if (a.tour == b.tour && a.last < b.first) {
        make(ReorderRuns{a, b, random.Chance(0.5), random.Chance(0.5)});
      } else if (a.tour == b.tour) {
        make(ReverseRun{a});
      } else if (a.last >= a.first && random.Chance(0.3)) {
        make(MoveLoop{a, random.Between(a.first, a.last), b.tour, b.first - 1});
      } else {
        make(ExchangeRuns{a, b, random.Chance(0.5), random.Chance(0.5)});
      }
    }
    EXPECT_GT(applied, 100) << seed;
  }
}

// One robot's tours all start at once here, so the price of lateness is a sum over the tours.
TEST(RandomMoves, PriceLatenessAsItIsMeasuredAfresh) {
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    std::vector<Street> streets = RandomStreets(20, 20, random);
    for (Street& street : streets) {
      street.priority = random.Below(4);
      if (seed % 2 == 1) street.effort[1] = {1.5, 2, 0.5, 3};
    }
    Request request = OneRobot();
    request.fleet.robot_count = 3;
    const auto problem = MustPrepare(MakeNetwork(streets), request);
    const auto space = SpaceOf(*problem);
    Mission mission = FirstMissions(*space, {.cutting = {Cut::kAtBase}}).valid;
    const Deadlines deadlines = {{}, {100, 300, 500}, 1};
    TourTable table(*space);
    table.Lay(mission, GroupTours(*space, mission, 1, random)[0], {}, deadlines, 1);
    const auto price = [&] {
      table.Store(mission);
      const DraftRegion& region = mission[0].regions[0];
      double sum = 0;
      for (const DraftTour& tour : region.tours)
        sum += deadlines.Price(
            -deadlines.LatestStart(*space, 0, problem->Leave(region.depot), tour.visits));
      return sum;
    };
    const auto make = [&](const auto& move) {
      const double foreseen = price() + move.Judge(table, Precision::kExact).surcharge;
      move.Apply(table);
      ASSERT_NEAR(price(), foreseen, 1e-6 * (1 + foreseen)) << seed;
    };
    const auto draw = [&](int tour) {
      const int first = random.Between(1, table.tours()[tour].size() + 1);
      return VisitRun{tour, first, random.Between(first - 1, table.tours()[tour].size())};
    };
    ASSERT_GT(price(), 0) << seed;
    for (int i = 0; i < 100; ++i) {
      const VisitRun run = draw(i % 3);
      make(ReverseRun{run});
      make(ExchangeRuns{run, draw((i + 1) % 3), random.Chance(0.5), random.Chance(0.5)});
      const TourTable::TaskPlace place = table.place(random.Pick(table.tasks()));
      make(RemoveRun{{place.tour, place.slot, place.slot}});
      make(InsertVisit{place.visit, run.tour, random.Between(0, table.tours()[run.tour].size())});
    }
  }
}

TEST(RandomMoves, LeaveCostsAsMeasuredAfreshAndTimesAsOnTheTimeline) {
  for (int seed = 0; seed < 24; ++seed) {
    Random random(seed);
    RandomTable made(seed, random);
    const Problem& problem = *made.problem;
    for (int i = 0; i < 6000; ++i) {
      const TaskId task = random.Pick(made.table->tasks());
      const double threshold = 1e6 * random.Unit();
      if (i % 20 < 2) {
        (i % 20 == 0 ? RuinAndRecreate : DrawDepotMove)(*made.table, task, threshold, random);
      } else {
        Reconnect(*made.table, VisitOf(task, random.Chance(0.5)), threshold, random);
      }
    }
    made.table->Store(made.mission);

    std::vector<int> covers(problem.tasks.size());
    for (int team = 0; team < problem.team_count(); ++team) {
      DraftItinerary& itinerary = made.mission[team];
      ConnectRegions(*made.space, team, itinerary);
      EXPECT_NEAR(made.table->objective().SharpFinish(team).count(),
                  FinishOf(problem, team, itinerary).count(), 1e-6)
          << seed;
      for (const DraftRegion& region : itinerary.regions) {
        for (const DraftTour& tour : region.tours) {
          if (tour.idle()) continue;
          const DraftTour fresh = TourOver(problem, region.depot, tour.visits);
          ASSERT_EQ(tour.cost, fresh.cost) << seed;
          ASSERT_EQ(tour.load, fresh.load) << seed;
          for (const Visit visit : tour.visits) ++covers[TaskOf(visit)];
        }
      }
    }
    EXPECT_EQ(covers, std::vector(covers.size(), 1)) << seed;
  }
}

}  // namespace
}  // namespace linecover
