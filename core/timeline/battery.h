#pragma once

// The rules of recharging and charging. Nothing else but the validation knows them.

#include "core/model/team_spec.h"

namespace linecover {

// The battery of a coverage robot that is on board. Charges are shares of a full battery.
struct Battery {
  Seconds since{0};      // When the robot came on board,
  double charge = 1;     // with this.
  Seconds recharged{0};  // When its recharge is over.

  // Of a robot that boards after a tour.
  static Battery Boarding(const TeamSpec& team, Seconds time, double charge) {
    return {time, charge, time + team.recharge};
  }
  // One that is out is taken to board where it is.
  static Battery Of(const TeamSpec& team, const RobotAtStart& robot) {
    return robot.out() ? Boarding(team, robot.time, robot.charge)
                       : Battery{robot.time, robot.charge, robot.recharged};
  }

  double ChargeAt(const TeamSpec& team, Seconds time) const;
  // When it has charged enough for a tour of `energy`, and when it is recharged as well.
  Seconds ChargedFor(const TeamSpec& team, Energy energy) const;
  Seconds ReadyFor(const TeamSpec& team, Energy energy) const {
    return std::max(recharged, ChargedFor(team, energy));
  }
  // When nothing more is done to it.
  Seconds FullAt(const TeamSpec& team) const {
    return std::max(recharged, since + (1 - charge) * team.charge_time);
  }
};

// How long a robot has to be on board to gain a unit of energy.
Seconds ChargingPerEnergy(const TeamSpec& team);

// The most energy that a robot can use within `time`, the pauses between its tours included, if its
// first tour has `first` and each unit takes `per_energy` to use.
double MostEnergy(const TeamSpec& team, Energy first, Seconds per_energy, Seconds time);

}  // namespace linecover
