#include "core/timeline/battery.h"

#include <algorithm>
#include <cmath>

namespace linecover {

double Battery::ChargeAt(const TeamSpec& team, Seconds time) const {
  if (team.charge_time == Seconds(0)) return time >= recharged ? 1 : charge;
  return std::min(1.0, charge + std::max(Seconds(0), time - since) / team.charge_time);
}

Seconds Battery::ChargedFor(const TeamSpec& team, Energy energy) const {
  const double needed = std::min(1.0, team.reserve() + team.ShareOf(energy));
  return since + std::max(0.0, needed - charge) * team.charge_time;
}

Seconds ChargingPerEnergy(const TeamSpec& team) {
  return team.ShareOf(Energy(1)) * team.charge_time;
}

double MostEnergy(const TeamSpec& team, Energy first, Seconds per_energy, Seconds time) {
  const double unpaused = time / per_energy;
  if (unpaused <= first.real()) return unpaused;
  const Seconds left = time - first.real() * per_energy;

  // Each further range comes after a recharge, and each further unit after its charging.
  const Seconds cycle = team.recharge + team.range.real() * per_energy;
  const double cycles = cycle > Seconds(0) ? std::floor(left / cycle) : 0;
  const double recharged = cycles * team.range.real() +
                           std::max(0.0, (left - cycles * cycle - team.recharge) / per_energy);
  return first.real() + std::min(recharged, left / (per_energy + ChargingPerEnergy(team)));
}

}  // namespace linecover
