#include "core/smooth/bother.h"

#include <algorithm>
#include <cmath>

#include "core/graph/heading.h"

namespace linecover {
namespace {

constexpr int kUTurnBother = 8;
constexpr int kSwitchBother = 5;  // Between covering and travel.
constexpr int kOtherStreetBother = 3;
constexpr int kTurnBother = 1;

}  // namespace

Bother::Bother(const Problem& problem, const Context& context)
    : problem_(problem),
      has_delays_(problem.job.turns.forbids_any() || problem.job.turns.takes_time()),
      mouths_(problem.links.size()),
      leeways_(problem.links.size()) {
  const Network& network = *problem.job.network;
  const auto mouth_of = [&](Leg leg) -> Mouth {
    const std::optional<double> heading = SeenHeadingOf(network, leg.pass());
    return {leg, &network.street_name(leg.edge.value()), static_cast<float>(heading.value_or(0)),
            heading.has_value()};
  };
  constexpr int kBatch = 4096;
  const int count = static_cast<int>(mouths_.size());
  context.ParallelFor((count + kBatch - 1) / kBatch, [&](int batch) {
    const int first = batch * kBatch;
    for (const LinkId id : Ids<LinkId>(LinkId(first), std::min(kBatch, count - first))) {
      const std::vector<Leg>& legs = problem.links[id].legs;
      if (legs.empty()) continue;
      mouths_[id] = {mouth_of(legs.front()), mouth_of(legs.back().Reversed())};
      leeways_[id] = LeewayOf(problem.links[id]);
    }
  });
  for (const TurnRestriction* restriction : problem.job.turns.restrictions()) {
    const std::vector<Pass>& passes = restriction->passes;
    for (size_t i = 1; i < passes.size(); ++i)
      restricted_.emplace(NumberOf(passes[i - 1]), NumberOf(passes[i]));
  }
}

int Bother::Between(const Stride& last, const Stride& next) const {
  const int switching = last.cover != next.cover ? kSwitchBother : 0;
  if (last.link == kNone || next.link == kNone) return switching;
  const Mouth& behind = Behind(last);
  const Mouth& ahead = Ahead(next);
  if (&behind == &ahead) return switching + kUTurnBother;
  const bool turns = behind.has_heading && ahead.has_heading &&
                     std::abs(std::abs(ahead.heading - behind.heading) - 180) >= kLeastTurnDegrees;
  return switching + (behind.street != ahead.street ? kOtherStreetBother : 0) +
         (turns ? kTurnBother : 0);
}

Duration Bother::Delay(const Stride& last, const Stride& next) const {
  if (last.link == kNone || next.link == kNone) return {};
  const TurnRules& rules = problem_.job.turns;
  const Leg from = Behind(last).leg.Reversed();
  const Leg to = Ahead(next).leg;
  // No restriction can be newly broken without one of its turns being newly made.
  const bool forbidden =
      !rules.Allows(from, to) ||
      (!restricted_.empty() &&
       restricted_.contains({NumberOf(rules.NameOf(from)), NumberOf(rules.NameOf(to))}));
  return forbidden ? kForbidden : rules.Penalty(from, to);
}

Bother::Leeway Bother::LeewayOf(const Link& link) const {
  // The link's own costs would hide a difference in time where the goal weighs length.
  const Job& job = problem_.job;
  const std::array<Effort, 2>& efforts = job.network->edge(link.legs[0].edge.value()).effort;
  const bool reversible = link.role.robot == Access::kBoth && job.costs.travel_pace.drift.calm() &&
                          efforts[0] == efforts[1] && link.travel[0] == link.travel[1] &&
                          link.cover[0] == link.cover[1];
  const auto is_alike = [](const Effort& effort) {
    return effort.cover_time == effort.travel_time && effort.cover_energy == effort.travel_energy;
  };
  return {reversible,
          reversible && link.task_count == 1 && problem_.Allowed(VisitOf(link.first_task, false)) &&
              problem_.Allowed(VisitOf(link.first_task, true)),
          job.costs.cover_time == 1 && job.costs.cover_energy == 1 &&
              std::ranges::all_of(efforts, is_alike) &&
              (link.demand == Demand() || !job.payload.limited())};
}

}  // namespace linecover
