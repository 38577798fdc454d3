#include "core/refine/closed_policy.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>

#include "core/refine/fit_days.h"
#include "core/refine/groups.h"
#include "core/refine/moves/move_depot.h"
#include "core/refine/normalise.h"
#include "core/refine/penalty_control.h"
#include "core/refine/repair.h"
#include "core/refine/reroute.h"

namespace linecover {

class ClosedPolicy::Group : public TourWorker {
 public:
  explicit Group(const ClosedPolicy& policy) : policy_(policy), table_(policy.space_) {
    table_.penalties() = PenaltyControl(policy.space_).first();
  }

  void Take(std::vector<TourRef> tours) { refs_ = std::move(tours); }

  TourTable& tours() override { return table_; }

  double Lay(const Heat& heat, const Deadlines& deadlines, Random& /*random*/) override {
    table_.Lay(policy_.mission_, refs_, heat.softness, deadlines, static_cast<int>(policy_.busy_));
    table_.SetTolls(heat.toll);
    softened_at_ = heat.progress;
    return std::numeric_limits<double>::infinity();
  }

  void Follow(const Heat& heat, double /*speed*/) override {
    // That takes a pass over all robots.
    if (heat.progress > softened_at_ + 0.002) {
      softened_at_ = heat.progress;
      table_.SetSoftness(heat.softness);
    }
    table_.RefreshClocks();
    table_.SetCompactness(heat.compactness);
    table_.SetUTurnPrice(heat.u_turn_price);
  }

  double stop_share() const override {
    const bool fixed = policy_.space_.problem().job.depot_rule == DepotRule::kFixed;
    return policy_.tours_only_ || fixed ? 0 : policy_.space_.tuning().depot_share;
  }

  int MoveStop(TaskId task, double threshold, Random& random) override {
    return DrawDepotMove(table_, task, threshold, random);
  }

  // Other workers still read the mission, so the policy stores the table when it gathers.
  void Store() override { assert(AgreesWithTimeline()); }

 private:
  // Whether the times that it worked with are the timeline's, wherever they should be.
  bool AgreesWithTimeline() const {
    const Problem& problem = policy_.space_.problem();
    Mission mission = policy_.mission_;
    table_.Store(mission);
    for (int team = 0; team < problem.team_count(); ++team) {
      if (!IsOutlookExact(problem.job, team)) continue;
      ConnectRegions(policy_.space_, team, mission[team]);
      const Seconds finish = FinishOf(problem, team, mission[team]);
      double error_s = (finish - table_.objective().SharpFinish(team)).count();
      // A stop that gets its first tour, or loses its last, gains or loses its set-up.
      const double setup_s = problem.job.teams[team].setup.count();
      if (setup_s > 0) error_s = std::remainder(error_s, setup_s);
      if (std::abs(error_s) > 1e-6 * (1 + finish.count())) return false;
    }
    return true;
  }

  const ClosedPolicy& policy_;
  TourTable table_;
  std::vector<TourRef> refs_;
  double softened_at_ = 0;
};

ClosedPolicy::ClosedPolicy(const SearchSpace& space, bool tours_only)
    : space_(space), tours_only_(tours_only) {}

ClosedPolicy::~ClosedPolicy() = default;

void ClosedPolicy::Start(Mission mission) {
  mission_ = std::move(mission);
  if (!tours_only_ && space_.problem().job.goal.minimises_time()) AddFootholds(space_, mission_);
}

double ClosedPolicy::RoundShare(double moves_per_task) const {
  // Laying the tours takes as long as about this many moves for each task.
  constexpr double kLayMoves = 2;
  const Tuning& tuning = space_.tuning();
  const double share = std::min(1 / tuning.least_rounds, tuning.round_moves / moves_per_task);
  return std::max(share, std::min(0.15, 10 * kLayMoves / moves_per_task));
}

std::vector<Worker*> ClosedPolicy::Divide(int count, const Heat& heat,
                                          const Deadlines& /*deadlines*/, Random& random,
                                          Meter& meter, const Context& context) {
  Normalise(space_, true, mission_);
  if (!tours_only_ && heat.progress >= next_reroute_ && !space_.problem().job.keeps_routes()) {
    // Softer than a part of a robot's share for each team, one team of many would take another's
    // only region, to spare its drive.
    const Job& job = space_.problem().job;
    const int teams = (LastDayOf(space_.problem(), mission_) + 1) * job.teams_per_day();
    double robots = 1e-9;
    for (int team = 0; team < teams; ++team) robots += job.teams[team].robot_count;
    const double most = space_.problem().task_count() / robots / teams / 4;
    const double used = meter.Used();
    meter.Add(Reroute(space_,
                      std::min(space_.tuning().reroute_softness, most) * heat.softness.floor,
                      heat.aim, mission_, context));
    // It is quadratic in the regions, and gets at most a tenth of the run.
    next_reroute_ = heat.progress + std::max(0.1, 10 * (meter.Used() - used));
    // In the ending, tours are too cold to make up for a day that it overfills.
    if (teams > job.teams_per_day() && next_reroute_ > space_.tuning().ending) next_reroute_ = 2;
  }
  AddEmptyTours(space_, count, mission_);

  std::vector<Worker*> workers;
  for (std::vector<TourRef>& tours : GroupTours(space_, mission_, count, random)) {
    if (workers.size() == groups_.size()) groups_.push_back(std::make_unique<Group>(*this));
    groups_[workers.size()]->Take(std::move(tours));
    workers.push_back(groups_[workers.size()].get());
  }
  busy_ = workers.size();
  return workers;
}

Mission ClosedPolicy::Gather(const Heat& heat, bool strict) {
  for (size_t i = 0; i < busy_; ++i) groups_[i]->tours().Store(mission_);
  // Until then, tasks may stray out of range.
  if (strict || heat.progress >= space_.tuning().margins_from) Repair(space_, strict, mission_);
  Mission mission = mission_;
  Normalise(space_, false, mission);
  return mission;
}

Mission ClosedPolicy::FitToDays(const Mission& mission, const Context& /*context*/) const {
  return FitDays(space_, mission);
}

}  // namespace linecover
