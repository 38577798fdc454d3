#pragma once

// Cheap stand-ins for the timeline, for the stages that judge millions of changes. They take a
// team's time as a sum over its drives and stops, which is exact for a fresh team without recharge
// or charge times. Only the timeline itself decides which plan is best.

#include <algorithm>
#include <span>
#include <vector>

#include "core/timeline/mission.h"

namespace linecover {

// One robot's tours at one stop.
struct Workload {
  Weight weight;
  Energy energy;
  int tours = 0;

  friend Workload operator+(const Workload& a, const Workload& b) {
    return {a.weight + b.weight, a.energy + b.energy, a.tours + b.tours};
  }
};

// For each of a team's robots.
std::vector<Workload> WorkloadsOf(const TeamSpec& team, const DraftRegion& region);

// What a robot's work at one stop adds to its team's time.
struct Pace {
  Seconds per_weight{0};
  Seconds per_energy{0};  // Of charging.
  Seconds recharge{0};
  // The charging that a full battery spares it. Zero where all that it uses has to be waited for,
  // at this stop or another.
  Seconds spared{0};

  // `lead` is how much later than the set-up the robot can start. The recharge after a robot's last
  // tour is left to the drive that follows.
  Seconds Of(const Workload& work, Seconds lead = Seconds(0)) const {
    const Seconds pauses = std::max(work.energy.real() * per_energy - std::max(spared, recharge),
                                    std::max(0, work.tours - 1) * recharge);
    return (work.tours > 0 ? lead : Seconds(0)) + work.weight.real() * per_weight + pauses;
  }
  bool pauses() const { return per_energy + recharge > Seconds(0); }
};

// What a drive counts for if, up to `hidden`, its robots would have had to wait anyway. That part
// still counts a little, so that no team drives for nothing.
inline double FeltDrive(Distance drive, Distance hidden) {
  constexpr double kHiddenShare = 0.05;
  return drive.real() - (1 - kHiddenShare) * std::min(drive, hidden).real();
}

// The slopes of a team's finish at one itinerary, read off the chain of waits that decides it.
struct Outlook {
  struct AtStop {
    Pace pace;
    Distance hidden;  // Of the drive that leads there.
  };

  Seconds finish{0};     // Exact.
  bool charges = false;  // Whether that chain has a wait for charge.
  std::vector<AtStop> stops;
  std::vector<Seconds> leads;  // For each robot, at the first stop.
};

// Whether a team's outlook foresees every change of its tours and drives exactly.
bool IsOutlookExact(const Job& job, int team);

// O(stops + tours + robots).
Outlook OutlookOf(const Problem& problem, int team, const DraftItinerary& itinerary);

// The same for a typical stop, for choosing a team's stops before there is an itinerary.
class Rhythm {
 public:
  Rhythm(const Problem& problem, int team);

  // What a stop adds at which the robots have these workloads.
  Seconds Stay(std::span<const Workload> workloads) const;
  // Of each drive from one stop to the next.
  Distance hidden() const { return hidden_; }

 private:
  Pace pace_;
  Seconds overhead_{0};
  Distance hidden_;
};

// Whether the work is more than all robots together have charge for at the start.
bool NeedsSecondCharge(const Problem& problem);

}  // namespace linecover
