#pragma once

// A route is one robot's whole day: from where it starts, over covers and refills, to its finish.
// Times in this folder are seconds as a TimeSpan counts them, so that one window serves all days.

#include <limits>
#include <span>
#include <vector>

#include "core/refine/search_space.h"

namespace linecover {

inline constexpr double kEndless = std::numeric_limits<double>::infinity();

// All that limits one robot on one day.
struct Vehicle {
  int team = 0;  // With its day, as the problem counts them.
  int robot = 0;
  int day = 0;
  Node start = {};
  Node end = {};  // None if it stays where its work ends.
  Site base = {};
  bool fresh = true;  // Whether it starts at its base, with nothing used.
  Energy used = {};
  Demand load = {};
  Energy range = {};
  Demand payload = {};
  double per_weight_s = 0;
  double origin_s = 0;      // The start of its day.
  double to_mission_s = 0;  // Added to a time, it gives the mission's clock.
  double ready_s = 0;
  double limit_s = kEndless;
  double drive_home_s = 0;  // Of its transport robot, after that.
  double refill_s = 0;
  double refills_from_s = 0;  // A transport robot may not be there or set up before.
  double break_s = 0;
  double break_from_s = 0;
  double break_until_s = kEndless;

  double TimeOf(Weight weight) const { return per_weight_s * weight.real(); }
};

// What the search of routes looks up, beside its SearchSpace. Immutable and thread-safe.
class RouteSpace {
 public:
  // `search` must be prepared, and its problem must have its days.
  explicit RouteSpace(const SearchSpace& search);

  const SearchSpace& search() const { return search_; }
  const Problem& problem() const { return search_.problem(); }
  // Day by day.
  std::span<const Vehicle> vehicles() const { return vehicles_; }
  // Whether a payload or a range may ever call for a refill, or a rule does.
  bool needs_stations() const { return needs_stations_; }

  Cost Hop(Node from, Node to) const { return to == kNone ? Cost() : search_.travel()(from, to); }
  std::span<const TimeSpan> SpansOf(int window) const { return spans_[window]; }
  // The few that are worth trying before or after a task.
  std::span<const Site> StationsNear(TaskId task, const Vehicle& vehicle) const {
    if (stations_.empty()) return {&vehicle.base, 1};
    if (stations_.size() <= kNearStations) return stations_;
    return {&near_stations_[kNearStations * task.value()], kNearStations};
  }
  bool MayRefill(const Vehicle& vehicle, Site station) const {
    return !stations_.empty() || station == vehicle.base;
  }

 private:
  static constexpr size_t kNearStations = 4;

  void FindNearStations();

  const SearchSpace& search_;
  std::vector<Vehicle> vehicles_;
  bool needs_stations_ = false;
  std::vector<std::vector<TimeSpan>> spans_;  // For each window.
  std::vector<Site> stations_;
  std::vector<Site> near_stations_;
};

}  // namespace linecover
