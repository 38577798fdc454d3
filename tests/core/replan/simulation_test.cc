// Missions with lost robots, closures and re-plans. What the fleet really did is put together from
// the plans' steps and times alone, and judged here by the rules of a fleet.

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "core/graph/disjoint_sets.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

constexpr double kSlackS = 1e-4;
constexpr double kNeverS = 1e18;

// A step that was made, on the first plan's clock.
struct Made {
  Step step;
  double start_s = 0;
  bool leaves = false;  // Whether it is the first since the robot was on board.

  double end_s() const { return start_s + step.duration_s; }
};

class Simulation {
 public:
  explicit Simulation(int seed) : random_(seed), one_ways_(seed % 4 == 3) {
    streets_ = RandomStreets(random_.Between(8, 40), random_.Below(30), random_);
    for (Street& street : streets_) {
      street.length_m += 1;
      street.oneway = one_ways_ && random_.Chance(0.2);
    }
    Request request = Quick(20'000);
    request.options.seed = seed;
    request.fleet.team_count = random_.Between(1, 3);
    request.fleet.robot_count = random_.Between(2, 4);
    request.fleet.range_m = range_m_ = random_.Between(850, 3000);
    if (random_.Chance(0.5)) request.fleet.setup_s = random_.Below(100);
    if (random_.Chance(0.5)) request.fleet.recharge_s = random_.Below(400);
    if (random_.Chance(0.5)) request.fleet.charge_time_s = random_.Below(2000);
    fleet_ = request.fleet;
    plan_ = MustPlan(MakeNetwork(streets_), request);
    base_ = plan_.teams[0].base;
    drives_.resize(plan_.teams.size());
  }

  void Run() {
    for (int round = random_.Between(1, 4); round > 0; --round) {
      const Situation situation = Happen();
      Record(situation.elapsed_s);
      now_s_ += situation.elapsed_s;
      for (const std::string& name : situation.closed.edge_ids) {
        closed_s_.try_emplace(plan_.network->FindEdge(name).value_or(0), now_s_);
      }
      plan_ = ReplanMission(plan_, situation, Quick(20'000).options).value();
    }
    Record(kNeverS);
    for (int team = 0; team < std::ssize(drives_); ++team) JudgeTransport(team);
    for (const auto& [name, steps] : tours_) JudgeRobot(name.first, name.second, steps);
    JudgeCoverage();
  }

  int resumed = 0;
  int losses() const { return static_cast<int>(lost_s_.size()); }

 private:
  Situation Happen() {
    Situation situation;
    situation.elapsed_s = 0.7 * random_.Unit() * plan_.metrics.mission_time_s;
    while (random_.Chance(0.4)) situation.closed.edge_ids.push_back(random_.Pick(streets_).name);
    // Each team keeps its first robot.
    const RobotState loss = {.team = random_.Between(1, fleet_.team_count.value_or(0)),
                             .robot = random_.Between(2, fleet_.robot_count.value_or(0)),
                             .lost_s = random_.Unit() * situation.elapsed_s};
    if (random_.Chance(0.6)) {
      situation.robots = {loss};
      lost_s_.try_emplace({loss.team - 1, loss.robot - 1}, now_s_ + loss.lost_s.value_or(0));
    }
    return situation;
  }

  // Every step of the plan that begins before `until_s` is made, unless its robot is lost before
  // its end.
  void Record(double until_s) {
    const auto add = [&](const std::vector<Step>& steps, double clock, bool leaves,
                         std::vector<Made>& log) {
      for (const Step& step : steps) {
        if (clock < until_s) log.push_back({step, now_s_ + clock, std::exchange(leaves, false)});
        clock += step.duration_s;
      }
    };
    for (int team = 0; team < std::ssize(plan_.teams); ++team) {
      for (const Drive& drive : plan_.teams[team].drives)
        add(drive.steps, drive.start_s, false, drives_[team]);
      for (const int region : plan_.teams[team].regions) {
        for (const Tour& tour : plan_.regions[region].tours) {
          EXPECT_GE(tour.start_s, 0);
          if (tour.resumed) ++resumed;
          add(tour.steps, tour.start_s, !tour.resumed, tours_[{team, tour.robot}]);
        }
      }
    }
    for (const auto& loss : lost_s_) {
      std::erase_if(tours_[loss.first],
                    [&](const Made& made) { return made.end_s() > loss.second; });
    }
  }

  void JudgeStep(const Made& made, double speed_mps) const {
    const Edge& edge = plan_.network->edge(made.step.edge);
    EXPECT_EQ(std::minmax(made.step.from, made.step.to), std::minmax(edge.source, edge.target));
    EXPECT_TRUE(!edge.oneway || made.step.from == edge.source);
    EXPECT_GE(made.step.duration_s, ToMetres(edge.length) / speed_mps - kSlackS);
    const auto closed = closed_s_.find(made.step.edge);
    EXPECT_TRUE(closed == closed_s_.end() || made.start_s < closed->second)
        << "enters a closed edge";
  }

  // When a transport robot came to where it stands at `time_s`; never if that is not `vertex`.
  double StandsSince(int team, VertexId vertex, double time_s) const {
    VertexId at = base_;
    double since_s = 0;
    for (const Made& made : drives_[team]) {
      if (made.start_s >= time_s - kSlackS) break;
      at = made.step.to;
      since_s = made.end_s();
    }
    return at == vertex && since_s <= time_s + kSlackS ? since_s : kNeverS;
  }

  void JudgeTransport(int team) const {
    Made last = {.step = {.to = base_}};
    for (const Made& made : drives_[team]) {
      JudgeStep(made, 12);
      EXPECT_EQ(made.step.from, last.step.to) << "a transport robot jumps";
      EXPECT_GE(made.start_s, last.end_s() - kSlackS);
      last = made;
    }
    EXPECT_TRUE(last.step.to == base_ || plan_.teams[team].start.value_or(TeamStart()).cut_off);
  }

  void JudgeRobot(int team, int robot, const std::vector<Made>& steps) const {
    const auto boards = [&](const Made& made) {
      return StandsSince(team, made.step.to, made.end_s()) < kNeverS;
    };
    double charge_m = range_m_;
    const Made* last = nullptr;
    for (const Made& made : steps) {
      JudgeStep(made, 2);
      if (made.leaves) {
        EXPECT_GE(made.start_s,
                  StandsSince(team, made.step.from, made.start_s) + fleet_.setup_s - kSlackS);
      }
      if (made.leaves && last != nullptr) {
        const double aboard_s = made.start_s - last->end_s();
        EXPECT_TRUE(boards(*last)) << "a robot jumps on board";
        EXPECT_GE(aboard_s, fleet_.recharge_s - kSlackS);
        const double gained = fleet_.charge_time_s > 0 ? aboard_s / fleet_.charge_time_s : 1;
        charge_m = std::min(range_m_, charge_m + gained * range_m_);
      } else if (!made.leaves) {
        ASSERT_NE(last, nullptr);
        EXPECT_EQ(made.step.from, last->step.to) << "a robot jumps";
        EXPECT_GE(made.start_s, last->end_s() - kSlackS);
      }
      EXPECT_GE(charge_m -= ToMetres(made.step.length), -0.01) << "a battery is flat";
      last = &made;
    }
    const RobotStatus status =
        plan_.teams[team].start.value_or(TeamStart()).robots.at(robot).status;
    EXPECT_EQ(status == RobotStatus::kLost, lost_s_.contains({team, robot}));
    if (last != nullptr && status != RobotStatus::kLost) {
      EXPECT_EQ(boards(*last), status != RobotStatus::kStranded);
    }
  }

  // On two-way streets, an edge can be covered if it is open and a team with a robot can get there.
  void JudgeCoverage() const {
    const Network& network = *plan_.network;
    std::vector<int> covers(network.edge_count());
    for (const auto& [name, steps] : tours_) {
      for (const Made& made : steps)
        covers[made.step.edge] += made.step.action == Action::kCover ? 1 : 0;
    }
    DisjointSets parts(network.vertex_count());
    for (EdgeId id = 0; id < network.edge_count(); ++id) {
      if (!closed_s_.contains(id)) parts.Join(network.edge(id).source, network.edge(id).target);
    }
    std::set<int> served;
    for (const Itinerary& team : plan_.teams) {
      if (team.robot_count > 0) served.insert(parts.Find(team.base));
    }
    for (const SkippedEdge& skipped : plan_.skipped) {
      ++covers[skipped.edge];
      EXPECT_TRUE(one_ways_ || closed_s_.contains(skipped.edge) ||
                  !served.contains(parts.Find(network.edge(skipped.edge).source)));
    }
    EXPECT_EQ(covers, std::vector(covers.size(), 1));
  }

  Random random_;
  const bool one_ways_;
  std::vector<Street> streets_;
  Fleet fleet_;
  double range_m_ = 0;
  VertexId base_ = kNone;
  Plan plan_;
  double now_s_ = 0;
  std::map<EdgeId, double> closed_s_;
  std::map<std::pair<int, int>, double> lost_s_;
  std::vector<std::vector<Made>> drives_;
  std::map<std::pair<int, int>, std::vector<Made>> tours_;
};

TEST(Simulation, WhatWasReallyDrivenJoinsUpAndCoversAllThatCanBe) {
  int resumed = 0;
  int losses = 0;
  for (int seed = 0; seed < PropertyCases() / 2 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Simulation simulation(seed);
    simulation.Run();
    resumed += simulation.resumed;
    losses += simulation.losses();
  }
  EXPECT_GT(resumed, PropertyCases());
  EXPECT_GT(losses, PropertyCases() / 2);
}

}  // namespace
}  // namespace linecover
