#pragma once

// The rules of recharging and charging. The timeline, the search's stand-ins for it, re-planning
// and the bounds ask here; only the validation has rules of its own.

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

// The same rules for a stand-in that runs through millions of events. A battery's state is then
// the charging that it is owed, and all figures are seconds.
class Pauses {
 public:
  // A robot on board.
  struct Rest {
    double recharged_s = 0;
    double full_s = 0;

    double OwedAt(double time_s) const { return std::max(0.0, full_s - time_s); }
  };

  explicit Pauses(const TeamSpec& team)
      : recharge_s_(team.recharge.count()),
        charge_time_s_(team.charge_time.count()),
        usable_s_((1 - team.reserve()) * charge_time_s_),
        per_energy_s_(ChargingPerEnergy(team).count()) {}

  bool any() const { return recharge_s_ + usable_s_ > 0; }
  double Owed(double charge) const { return (1 - charge) * charge_time_s_; }
  Rest RestOf(const Battery& battery) const {
    return {std::max(battery.since, battery.recharged).count(),
            battery.since.count() + Owed(battery.charge)};
  }
  // After a tour of `energy`, at whose start it was owed `owed_s`.
  Rest Boarding(double time_s, double owed_s, Energy energy) const {
    return {time_s + recharge_s_, time_s + owed_s + energy.real() * per_energy_s_};
  }
  double ReadyFor(const Rest& rest, Energy energy) const {
    return std::max(rest.recharged_s,
                    rest.full_s - std::max(0.0, usable_s_ - energy.real() * per_energy_s_));
  }

 private:
  double recharge_s_;
  double charge_time_s_;
  double usable_s_;  // The charging that the range takes.
  double per_energy_s_;
};

// The most energy that a robot can use within `time`, the pauses between its tours included, if its
// first tour has `first` and each unit takes `per_energy` to use.
double MostEnergy(const TeamSpec& team, Energy first, Seconds per_energy, Seconds time);

}  // namespace linecover
