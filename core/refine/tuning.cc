#include "core/refine/tuning.h"

#include <cmath>
#include <map>
#include <string>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace linecover {
namespace {

std::map<std::string, double*> NumbersOf(Tuning& tuning) {
  std::map<std::string, double*> numbers;
  const auto add = [&]<typename Member>(const std::string& name, Member& member) {
    if constexpr (std::is_same_v<Member, Curve>) {
      numbers.insert({{name + ".start", &member.start}, {name + ".turn", &member.turn}});
    } else {
      numbers[name] = &member;
    }
  };
#define ADD(name) add(#name, tuning.name)
  ADD(round_slack), ADD(few_robots), ADD(share_softness), ADD(most_fill);
  ADD(walks_up_to), ADD(small_job), ADD(least_pace), ADD(cycle_moves);
  ADD(stalled_cycles), ADD(worker_tasks), ADD(long_run_gain), ADD(race_share);
  ADD(race_moves), ADD(long_race_moves), ADD(open_race_moves), ADD(most_entrants);
  ADD(run_moves), ADD(open_run_moves), ADD(wander_share), ADD(trial_moves);
  ADD(trials_per_region), ADD(close_to_bound), ADD(plenty_of_moves), ADD(latest_weight);
  ADD(closed_moves), ADD(round_moves), ADD(open_round_moves), ADD(least_rounds);
  ADD(excerpt_events), ADD(reroute_softness), ADD(ending), ADD(fall);
  ADD(sharpening), ADD(temperature), ADD(hot_exponent), ADD(long_tour);
  ADD(trial_warmth), ADD(open_warmth), ADD(event_heat), ADD(open_skip);
  ADD(floor), ADD(share), ADD(hottest), ADD(packing_temperature), ADD(cycle_tasks), ADD(free_share),
      ADD(travel_weight), ADD(drive_bias);
  ADD(toll), ADD(team_share), ADD(few_regions), ADD(busy_enough);
  ADD(compactness), ADD(u_turn_price), ADD(fluid_weight), ADD(overrun);
  ADD(early_strictness), ADD(grace), ADD(payload_overrun), ADD(steepness);
  ADD(taper), ADD(spare), ADD(margins_from), ADD(urgency);
  ADD(due_share), ADD(near_ends), ADD(urgent_share), ADD(ruin_share);
  ADD(payload_ruin_share), ADD(depot_share), ADD(event_moves);
  ADD(route_warmth), ADD(route_push), ADD(route_softness), ADD(route_ruin_share),
      ADD(station_share);
  ADD(ways_out), ADD(searched_moves), ADD(due_at), ADD(dip), ADD(few_visits), ADD(steering_round),
      ADD(payload_caution);
  ADD(long_hop_share), ADD(long_hop);
  ADD(keep_price), ADD(keep_warmth), ADD(territory), ADD(route_territory);
#undef ADD
  return numbers;
}

}  // namespace

absl::StatusOr<Tuning> ParseTuning(absl::string_view text) {
  Tuning tuning;
  const std::map<std::string, double*> numbers = NumbersOf(tuning);
  for (const absl::string_view setting : absl::StrSplit(text, ',', absl::SkipEmpty())) {
    const std::pair<std::string, std::string> parts =
        absl::StrSplit(setting, absl::MaxSplits('=', 1));
    const auto number = numbers.find(parts.first);
    if (number == numbers.end() || !absl::SimpleAtod(parts.second, number->second) ||
        !std::isfinite(*number->second) || *number->second < 0) {
      return absl::InvalidArgumentError(
          absl::StrCat("\"", setting,
                       "\" is not NAME=NUMBER, with a name from tuning.h and a number from 0 up"));
    }
  }
  return tuning;
}

}  // namespace linecover
