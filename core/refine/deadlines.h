#pragma once

// The ends of days and the priorities' due times, as data that moves are priced by.

#include <array>
#include <span>
#include <vector>

#include "core/refine/heat_schedule.h"
#include "core/timeline/time_piece.h"

namespace linecover {

// What the tables are told for one round.
struct Deadlines {
  // For each team, by how much it aims short of the end of its day. May be empty.
  std::vector<double> margins_s;
  // For each level that has a deadline, the time on the mission's clock from which a cover has a
  // price: the curvature times the square of the tour's lateness.
  std::vector<double> dues_s;
  double curvature = 0;

  double MarginOf(int team) const { return margins_s.empty() ? 0 : margins_s[team]; }
  double Price(double lateness_s) const { return curvature * Ramp(0, lateness_s); }
  double Slope(double lateness_s) const { return 2 * curvature * std::max(0.0, lateness_s); }
  // Of one cover.
  TimePiece PieceOf(int level, double duration_s) const {
    if (level >= std::ssize(dues_s)) return {duration_s};
    return TimePiece::Within(duration_s, -TimePiece::kUnbounded, dues_s[level]);
  }
  // The latest start of a tour from `start` that has no price yet. O(visits).
  double LatestStart(const SearchSpace& space, int team, Node start,
                     std::span<const Visit> visits) const;
};

// For each level that has a deadline, when each tour that covers some of it has done so, on the
// mission's clock.
class Completions {
 public:
  explicit Completions(const SearchSpace& space);
  // By the timeline. O(visits).
  Completions(const SearchSpace& space, const Mission& mission);

  void Add(int team, const DraftItinerary& itinerary);
  // A tour that leaves `start` at a time of the team's day.
  void Add(int team, Node start, std::span<const Visit> visits, double start_s);

  std::span<const double> of(int level) const { return times_s_[level]; }
  // When each level is done.
  std::vector<Seconds> Latest() const;
  // Whether each level is in time, or else done no later than in `other`.
  bool IsNoLaterThan(const Completions& other) const;

 private:
  const SearchSpace* space_;
  std::vector<std::vector<double>> times_s_;
};

// When each team finishes, and each priority.
struct TeamTimes {
  explicit TeamTimes(const SearchSpace& space) : completions(space) {}
  // By the timeline. It leaves out what no deadline asks for.
  TeamTimes(const SearchSpace& space, const Mission& mission);

  std::vector<double> finishes_s;
  Completions completions;
};

// Evaluate, with the priorities.
Score ScoreOf(const SearchSpace& space, const Mission& mission);

// What the search aims at for a deadline: at first a later time, for tours will still shrink.
double AimFor(Seconds deadline, const Heat& heat);

// Sets the Deadlines for each round. The search sees times softly, and so not as they are; a margin
// for each day and due time makes up for that, as the multipliers of an augmented Lagrangian do. A
// priority that is due at once is given the due time at which its tours together cost its urgency
// for each second.
class DeadlineControl {
 public:
  explicit DeadlineControl(const SearchSpace& space);

  // `seen` are the times of `mission` as the tables will see them, or null if they are no later.
  const Deadlines& Update(const Mission& mission, const TeamTimes* seen, const Heat& heat);
  const Deadlines& deadlines() const { return deadlines_; }
  // After days were cut to their shifts.
  void Relax();

 private:
  void UpdateDays(int last_day, const TeamTimes& exact, const TeamTimes& seen, const Heat& heat);
  void UpdateDues(const Completions& exact, const Completions& seen, const Heat& heat);

  const SearchSpace& space_;
  Deadlines deadlines_;
  std::vector<double> day_margins_s_;
  std::array<double, kMaxPriorities> due_margins_ = {};  // In softnesses.
};

}  // namespace linecover
