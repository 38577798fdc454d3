#pragma once

#include <array>
#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/open/event_clock.h"
#include "core/refine/team_balance.h"
#include "core/refine/tour_table.h"

namespace linecover {

// Events from `begin` to before `end` of one team's list.
struct EventExcerpt {
  int team = 0;
  int begin = 0;
  int end = 0;
};

// A change to an OpenTable's tours and events. It is valid until that table changes.
struct EventChange {
  struct Edit {
    int tour = 0;
    int section = kNone;  // kNone removes the tour.
    Site drop = {};
    Site collect = {};
    absl::InlinedVector<TourPiece, 3> pieces = {};
    TourTotals totals = {};
    double latest_s = 0;  // The tour's latest start.
  };
  struct SectionEdit {
    int section = kNone;
    std::vector<TimedEvent> events = {};
  };

  void Clear() {
    edits.clear();
    sections[0].section = sections[1].section = kNone;
    fixed = 0;
  }

  std::vector<Edit> edits;
  std::array<SectionEdit, 2> sections;
  double fixed = 0;  // What the edits add whatever the order of events.
};

// Excerpts of some teams' events, with the tours that lie wholly within them in a TourTable, so
// that the moves of closed tours work on them too. Reusable, by one thread at a time.
class OpenTable : private TourTimer {
 public:
  // One team's excerpt.
  struct Section {
    EventExcerpt excerpt;
    EventClock clock;
    // With some that follow the excerpt, and stay last. Those of tours that are not loose stay as
    // they are.
    std::vector<TimedEvent> events = {};
    int tail = 0;
    Outcome outcome = {};
    bool stale = false;  // Whether tours have changed since that.

    int size() const { return static_cast<int>(events.size()) - tail; }
  };

  explicit OpenTable(const SearchSpace& space) : space_(space), table_(space) {}

  // No two excerpts may be of one team. `finishes` has every team's, as SoftFinish gives them; the
  // events of the other teams are not read.
  void Lay(const OpenMission& mission, std::span<const EventExcerpt> excerpts,
           std::span<const double> finishes, int last_day, const Softness& softness,
           const Deadlines& deadlines);
  // Writes back its own teams, and touches no other.
  void Store(OpenMission& mission) const;

  const SearchSpace& space() const { return space_; }
  TourTable& tours() { return table_; }
  const TourTable& tours() const { return table_; }
  const std::vector<Section>& sections() const { return sections_; }

  // Whether a tour is in the TourTable, where its region is its section.
  bool IsLoose(int tour) const { return tour < std::ssize(table_.tours()); }
  bool IsResumed(int tour) const { return resumed_[tour] != kNone; }
  int SectionOf(int tour) const { return table_.tours()[tour].region; }
  int SizeOf(int tour) const { return table_.tours()[tour].size(); }
  Site SiteOf(Event event) const {
    return event.drop ? timed_[event.tour].drop : timed_[event.tour].collect;
  }
  // A loose tour that is out of use, or kNone.
  int SpareTour() const { return spare_.empty() ? kNone : spare_.back(); }

  // For each second that a robot waits too long.
  double& wait_penalty() { return wait_penalty_; }
  double overdue_s();

  // These build a change, in which each tour may be edited once. A site that is none is the nearest
  // to that end of the tour. Edit returns false if the tour is impossible.
  bool Edit(EventChange::Edit edit, EventChange& change) const;
  // The section's events as the change leaves them. It may touch two sections.
  std::vector<TimedEvent>& EventsIn(EventChange& change, int section) const;

  // What it would add; infinite if the events are in an impossible order.
  double Judge(EventChange& change);
  // Moves an event of the change to its best place within `reach` of where it is.
  void Resettle(EventChange& change, int section, Event event, int reach);
  void Apply(EventChange& change);

  // Brings the prices that quick judgements use up to date, if enough has changed.
  void RefreshPrices();

 private:
  double Delta(const TourChange& change) override;
  void SetCost(int tour, Cost cost, double latest_start_s) override;
  void Settle() override;

  void LaySection(const EventList& list, const EventExcerpt& excerpt, std::vector<int>& numbers,
                  int& loose);
  Outcome Run(int section, std::span<TimedEvent> events) {
    return sections_[section].clock.Run(events, timed_);
  }
  void Freshen(int index);
  // Tells the table when the tours of a section start, as its last run had them.
  void ShareStarts(int index);
  // What the section would add with that outcome.
  double Added(int index, const Outcome& outcome) const;
  TourLayout LayoutOf(const EventChange::Edit& edit) const;
  // Gives the tours the sites and costs of the change, and takes them back.
  void Enter(const EventChange& change);
  void Leave(const EventChange& change);

  const SearchSpace& space_;
  TourTable table_;
  TeamBalance balance_;
  Softness softness_;
  double wait_penalty_ = 0;
  std::vector<Section> sections_;
  // For each tour: the loose ones, and then the others of its teams.
  std::vector<TimedTour> timed_;
  std::vector<int> resumed_;    // Its robot, or kNone.
  std::vector<int> origins_;    // Its number in its team's list, or kNone.
  std::vector<double> prices_;  // Of a unit of a loose tour's weight.
  std::vector<int> spare_;
  int changes_ = 0;  // Since the prices were found.
  std::vector<TimedTour> saved_;
};

// A team's finish on an EventClock. It adds to `completions`, unless that is null.
double SoftFinish(const SearchSpace& space, int team, const EventList& list, double softness_s,
                  Completions* completions = nullptr);

// Of an event that is there.
int PositionOf(std::span<const TimedEvent> events, Event event);

}  // namespace linecover
