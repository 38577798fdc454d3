#include <cmath>
#include <utility>

#include "core/follow/given_legs.h"
#include "core/timeline/schedule.h"

namespace linecover {
namespace {

class LoopTurner {
 public:
  explicit LoopTurner(const Job& job) : job_(job), needs_(job.roles) {}

  void Turn(GivenLeg& leg) {
    for (size_t i = 0; i < leg.steps.size(); ++i) {
      Step& step = leg.steps[i];
      const std::optional<Pass> other = OtherWay(step);
      if (!other) continue;
      const Step given = step;
      const Misfit misfit = MisfitOf(leg, i);
      step.edge = other->edge;
      step.backward = other->backward;
      if (MisfitOf(leg, i) >= misfit) step = given;
      if (step.action == Action::kCover) needs_[step.edge].Cover(step.backward, step.kerb);
    }
  }

 private:
  // The broken rules, and the seconds by which the table's durations are off.
  using Misfit = std::pair<int, double>;

  // Of a loop, or of one that is cut in two.
  std::optional<Pass> OtherWay(const Step& step) const {
    const Network& network = *job_.network;
    if (step.edge == kNone) return std::nullopt;
    for (const EdgeId edge : {step.edge, step.edge - 1, step.edge + 1}) {
      const Pass pass = {edge, !step.backward};
      if (edge >= 0 && edge < network.edge_count() && network.tail(pass) == step.from &&
          network.head(pass) == step.to && network.edge_name(edge) == network.edge_name(step.edge))
        return pass;
    }
    return std::nullopt;
  }

  Misfit MisfitOf(const GivenLeg& leg, size_t loop) const {
    const Step& step = leg.steps[loop];
    const bool drives = leg.robot == kNone;
    EdgeRole needs = needs_[step.edge];
    const bool fits = step.action == Action::kCover
                          ? needs.Cover(step.backward, step.kerb).has_value()
                          : Allows(drives ? needs.transport : needs.robot, step.backward);
    Misfit misfit(fits ? 0 : 3, 0);
    const size_t begin = loop - std::min<size_t>(loop, 1);
    // The next step tells nothing while its own way is open.
    const bool ends = loop + 1 == leg.steps.size() || OtherWay(leg.steps[loop + 1]);
    const size_t end = loop + (ends ? 1 : 2);
    Tour near = {.steps = {leg.steps.begin() + begin, leg.steps.begin() + end}};
    const TurnRules& turns = drives ? job_.transport_turns : job_.turns;
    for (size_t i = 1; i < near.steps.size(); ++i) {
      const Step& last = near.steps[i - 1];
      const Step& next = near.steps[i];
      if (last.edge != kNone && next.edge != kNone &&
          !turns.Allows({EdgeIndex(last.edge), last.backward},
                        {EdgeIndex(next.edge), next.backward}))
        ++misfit.first;
    }
    if (drives) return misfit;
    MeasureTour(job_, job_.teams[std::min<size_t>(leg.team, job_.teams.size() - 1)], near);
    for (size_t i = loop; i < end; ++i) {
      const double own_s = near.steps[i - begin].duration_s;
      misfit.second += std::abs(leg.times[i].duration_s.value_or(own_s) - own_s);
    }
    return misfit;
  }

  const Job& job_;
  std::vector<EdgeRole> needs_;
};

}  // namespace

void TurnLoops(const Job& job, std::vector<GivenLeg>& legs) {
  LoopTurner turner(job);
  for (GivenLeg& leg : legs) turner.Turn(leg);
}

}  // namespace linecover
