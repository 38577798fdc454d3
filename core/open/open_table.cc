#include "core/open/open_table.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "core/refine/tuning.h"

namespace linecover {
namespace {

constexpr double kImpossible = std::numeric_limits<double>::infinity();

std::vector<TimedEvent> TimedEvents(std::span<const Event> events, std::span<const int> numbers) {
  std::vector<TimedEvent> timed;
  timed.reserve(events.size());
  for (const Event event : events)
    timed.push_back({{numbers.empty() ? event.tour : numbers[event.tour], event.drop}});
  return timed;
}

// Where the first, or the last, of the visits of `pieces` starts or ends. None if there are none.
Node EndOf(const Problem& problem, std::span<const TourPiece> pieces, bool first) {
  for (size_t i = 0; i < pieces.size(); ++i) {
    const TourPiece& piece = pieces[first ? i : pieces.size() - 1 - i];
    if (piece.last < piece.first) continue;
    const Visit visit = (first != piece.reversed ? piece.first : piece.last)->visit;
    const Service& service = problem.services[piece.reversed ? Opposite(visit) : visit];
    return first ? service.from : service.to;
  }
  return {};
}

// For each tour of the list, whether all its events are in the stretch.
std::vector<bool> LooseTours(const EventList& list, const Stretch& stretch) {
  std::vector<bool> loose(list.tours.size(), true);
  for (int i = 0; i < std::ssize(list.events); ++i) {
    if (i < stretch.begin || i >= stretch.end) loose[list.events[i].tour] = false;
  }
  return loose;
}

}  // namespace

int PositionOf(std::span<const TimedEvent> events, Event event) {
  return static_cast<int>(
      std::ranges::find_if(events, [&](const Event& each) { return each == event; }) -
      events.begin());
}

double SoftFinish(const SearchSpace& space, int team, const EventList& list, double softness_s) {
  EventClock clock(space, team, softness_s);
  std::vector<TimedTour> tours;
  tours.reserve(list.tours.size());
  for (const OpenTour& tour : list.tours) tours.push_back(clock.Timed(tour));
  std::vector<TimedEvent> events = TimedEvents(list.events, {});
  return clock.Run(events, tours).finish_s;
}

void OpenTable::Lay(const OpenMission& mission, std::span<const Stretch> stretches,
                    std::span<const double> finishes, int last_day, const OpenFocus& focus,
                    int leverage) {
  const Job& job = open_.problem().job;
  focus_ = focus;
  int count = 0;
  for (const Stretch& stretch : stretches)
    count += static_cast<int>(std::ranges::count(LooseTours(mission[stretch.team], stretch), true));
  const int room = count + tuning::kSpareTours + count / 2;
  table_.Lay(room, static_cast<int>(stretches.size()), *this);
  timed_.assign(room, {});
  resumed_.assign(room, kNone);
  origins_.assign(room, kNone);
  prices_.assign(room, 0);
  spare_.clear();
  for (int tour = count; tour < room; ++tour) spare_.push_back(tour);

  std::vector<TeamBalance::Pull> pulls;
  pulls.reserve(job.teams.size());
  for (const TeamSpec& team : job.teams)
    pulls.push_back({team.robot_count, 1 / team.RobotTime(Weight(1)).count(), leverage});
  balance_.Reset(job, last_day, pulls);
  for (int team = 0; team < std::ssize(finishes); ++team) balance_.Add(team, finishes[team]);
  lines_.clear();
  int loose = 0;
  std::vector<int> numbers;
  for (const Stretch& stretch : stretches) LayLine(mission[stretch.team], stretch, numbers, loose);
  table_.SortTasks();
  balance_.SetFocus(focus.teams, 1 - focus.teams.travel_weight);
  changes_ = std::numeric_limits<int>::max() / 2;
  RefreshPrices();
}

void OpenTable::LayLine(const EventList& list, const Stretch& stretch, std::vector<int>& numbers,
                        int& loose) {
  const Problem& problem = open_.problem();
  const int index = static_cast<int>(lines_.size());
  Line& line = lines_.emplace_back(Line{stretch, {open_.space(), stretch.team, focus_.softness_s}});
  const std::vector<bool> is_loose = LooseTours(list, stretch);
  numbers.clear();
  for (int i = 0; i < std::ssize(list.tours); ++i) {
    const OpenTour& tour = list.tours[i];
    const int number = numbers.emplace_back(is_loose[i] ? loose++ : std::ssize(timed_));
    timed_.resize(std::max<size_t>(timed_.size(), number + 1));
    resumed_.resize(timed_.size());
    origins_.resize(timed_.size());
    timed_[number] = line.clock.Timed(tour);
    resumed_[number] = tour.resumed_robot;
    origins_[number] = i;
    if (!is_loose[i]) continue;
    table_.Fill(
        {number, index, StartOf(problem, stretch.team, tour), {}, problem.Arrive(tour.collect)},
        tour.visits);
  }
  const std::span<const Event> events = list.events;
  std::vector<TimedEvent> before = TimedEvents(events.first(stretch.begin), numbers);
  line.clock.Advance(before, timed_);
  line.tail = std::min(static_cast<int>(events.size()) - stretch.end,
                       tuning::kTailPerRobot * (1 + problem.job.teams[stretch.team].robot_count));
  line.events =
      TimedEvents(events.subspan(stretch.begin, stretch.end - stretch.begin + line.tail), numbers);
  std::vector<TimedEvent> after = TimedEvents(events.subspan(stretch.end + line.tail), numbers);
  line.clock.EndAfter(line.events, after, timed_);
  line.outcome = Run(index, line.events);
  line.stale = false;
}

void OpenTable::Store(OpenMission& mission) const {
  std::vector<int> numbers(timed_.size());
  for (int index = 0; index < std::ssize(lines_); ++index) {
    const Line& line = lines_[index];
    EventList& list = mission[line.stretch.team];
    const std::vector<bool> was_loose = LooseTours(list, line.stretch);
    for (size_t i = 0; i < list.tours.size(); ++i) {
      if (was_loose[i]) list.tours[i] = {};
    }
    for (const int tour : table_.regions()[index].tours) {
      const TourTable::TourRow& row = table_.tours()[tour];
      numbers[tour] = static_cast<int>(list.tours.size());
      OpenTour& stored = list.tours.emplace_back(OpenTour{{},
                                                          timed_[tour].drop,
                                                          timed_[tour].collect,
                                                          resumed_[tour],
                                                          row.totals.cost,
                                                          row.totals.load});
      for (int slot = 1; slot <= row.size(); ++slot) stored.visits.push_back(row.slots[slot].visit);
    }
    std::vector<Event> events;
    for (const TimedEvent& event : std::span(line.events).first(line.size()))
      events.push_back(
          {IsLoose(event.tour) ? numbers[event.tour] : origins_[event.tour], event.drop});
    const auto begin = list.events.begin();
    list.events.insert(list.events.erase(begin + line.stretch.begin, begin + line.stretch.end),
                       events.begin(), events.end());
    list.DropIdleTours();
  }
}

double OpenTable::Added(int index, const Outcome& outcome) const {
  if (!outcome.valid) return kImpossible;
  const Line& line = lines_[index];
  return balance_.Delta(line.stretch.team, outcome.finish_s - line.outcome.finish_s) +
         focus_.per_drive * (outcome.drive - line.outcome.drive) +
         focus_.per_riding_s * (outcome.riding_s - line.outcome.riding_s) +
         wait_penalty_ * (outcome.overdue_s - line.outcome.overdue_s);
}

void OpenTable::Freshen(int index) {
  Line& line = lines_[index];
  if (!std::exchange(line.stale, false)) return;
  const Outcome outcome = Run(index, line.events);
  balance_.Apply(line.stretch.team, outcome.finish_s - line.outcome.finish_s);
  line.outcome = outcome;
}

double OpenTable::overdue_s() {
  double sum = 0;
  for (int line = 0; line < std::ssize(lines_); ++line) {
    Freshen(line);
    sum += lines_[line].outcome.overdue_s;
  }
  return sum;
}

double OpenTable::Delta(const TourChange& change) {
  const int a = change.tour;
  const int b = change.other_tour != kNone ? change.other_tour : a;
  const Cost cost_a = change.totals.cost;
  const Cost cost_b = a != b ? change.other_totals.cost : cost_a;
  const double more_a = (cost_a - timed_[a].cost).weight.real();
  const double more_b = a != b ? (cost_b - timed_[b].cost).weight.real() : 0;
  if (change.precision == Precision::kQuick || (more_a == 0 && more_b == 0))
    return prices_[a] * more_a + prices_[b] * more_b;

  const int line = LineOf(a);
  const int other = LineOf(b);
  Freshen(line);
  Freshen(other);
  const Cost old_a = std::exchange(timed_[a].cost, cost_a);
  const Cost old_b = std::exchange(timed_[b].cost, cost_b);
  double delta =
      focus_.teams.travel_weight * (more_a + more_b) + Added(line, Run(line, lines_[line].events));
  if (other != line) delta += Added(other, Run(other, lines_[other].events));
  timed_[b].cost = old_b;
  timed_[a].cost = old_a;
  return delta;
}

void OpenTable::SetCost(int tour, Cost cost) {
  if (std::exchange(timed_[tour].cost, cost) == cost || LineOf(tour) == kNone) return;
  lines_[LineOf(tour)].stale = true;
}

void OpenTable::Settle() {
  const int before = changes_;
  for (int line = 0; line < std::ssize(lines_); ++line) {
    if (lines_[line].stale) ++changes_;
    Freshen(line);
  }
  if (changes_ != before) balance_.Settle();
}

void OpenTable::RefreshPrices() {
  if (changes_ <
      tuning::kChangesPerPrice * static_cast<double>(table_.tours().size() - spare_.size()))
    return;
  changes_ = 0;
  const Weight step(std::llround(1 + tuning::kPriceStep * open_.space().grain()));
  for (int line = 0; line < std::ssize(lines_); ++line) {
    Freshen(line);
    for (const int tour : table_.regions()[line].tours) {
      timed_[tour].cost.weight += step;
      prices_[tour] = focus_.teams.travel_weight +
                      std::max(0.0, Added(line, Run(line, lines_[line].events)) / step.real());
      timed_[tour].cost.weight -= step;
    }
  }
}

TourLayout OpenTable::LayoutOf(const EventChange::Edit& edit) const {
  if (edit.line == kNone) return {edit.tour};
  const Problem& problem = open_.problem();
  const OpenTour ends = {{}, edit.drop, edit.collect, resumed_[edit.tour]};
  return {edit.tour, edit.line, StartOf(problem, lines_[edit.line].stretch.team, ends), edit.pieces,
          problem.Arrive(edit.collect)};
}

bool OpenTable::Edit(EventChange::Edit edit, EventChange& change) const {
  const Problem& problem = open_.problem();
  const int line = LineOf(edit.tour);
  if (IsResumed(edit.tour) && edit.line != line) return false;
  if (edit.line != kNone) {
    const auto settle = [&](Site& site, bool drop) {
      if (const Node end = site == kNone ? EndOf(problem, edit.pieces, drop) : Node(); end != kNone)
        site = drop ? open_.DropFor(end) : open_.CollectFor(end);
      return site != kNone && problem.CanStop(lines_[edit.line].stretch.team, site);
    };
    if (IsResumed(edit.tour)) edit.drop = {};
    if (!settle(edit.collect, false) || (!IsResumed(edit.tour) && !settle(edit.drop, true)))
      return false;
    EventsIn(change, edit.line);
  }
  if (line != kNone) EventsIn(change, line);
  const TourLayout layout = LayoutOf(edit);
  const std::optional<TourTotals> totals = table_.Judge(layout);
  if (!totals) return false;
  edit.totals = *totals;
  change.fixed +=
      table_.PenaltyChange(layout, *totals) +
      focus_.teams.travel_weight * (totals->cost - timed_[edit.tour].cost).weight.real() +
      focus_.per_tour * ((edit.line != kNone ? 1 : 0) - (line != kNone ? 1 : 0));
  change.edits.push_back(std::move(edit));
  return true;
}

std::vector<TimedEvent>& OpenTable::EventsIn(EventChange& change, int line) const {
  EventChange::LineEdit& edit =
      change.lines[change.lines[0].line == kNone || change.lines[0].line == line ? 0 : 1];
  if (std::exchange(edit.line, line) != line) edit.events = lines_[line].events;
  return edit.events;
}

void OpenTable::Enter(const EventChange& change) {
  for (const EventChange::LineEdit& edit : change.lines) {
    if (edit.line != kNone) Freshen(edit.line);
  }
  saved_.clear();
  for (const EventChange::Edit& edit : change.edits) {
    TimedTour& tour = timed_[edit.tour];
    saved_.push_back(tour);
    tour.drop = edit.drop;
    tour.collect = edit.collect;
    tour.cost = edit.totals.cost;
  }
}

void OpenTable::Leave(const EventChange& change) {
  for (size_t i = 0; i < saved_.size(); ++i) timed_[change.edits[i].tour] = saved_[i];
}

double OpenTable::Judge(EventChange& change) {
  Enter(change);
  double delta = change.fixed;
  for (EventChange::LineEdit& edit : change.lines) {
    if (edit.line != kNone) delta += Added(edit.line, Run(edit.line, edit.events));
  }
  Leave(change);
  return delta;
}

void OpenTable::Resettle(EventChange& change, int line, Event event, int reach) {
  std::vector<TimedEvent>& events = EventsIn(change, line);
  const int size = static_cast<int>(events.size()) - lines_[line].tail;
  const int from = PositionOf(events, event);
  if (from >= size) return;
  Enter(change);
  const auto at = [&](int position) { return events.begin() + position; };
  const int other = PositionOf(events, {event.tour, !event.drop});
  const int first = std::max({0, from - reach, !event.drop && other < from ? other + 1 : 0});
  const int last =
      std::min({size - 1, from + reach, event.drop && other > from ? other - 1 : size});
  std::rotate(at(first), at(from), at(from + 1));
  std::pair best(kImpossible, from);
  for (int position = first; position <= last; ++position) {
    if (position > first) std::swap(events[position - 1], events[position]);
    if (const double added = Added(line, Run(line, events)); added < best.first)
      best = {added, position};
  }
  std::rotate(at(best.second), at(last), at(last + 1));
  Leave(change);
}

void OpenTable::Apply(EventChange& change) {
  absl::InlinedVector<TourLayout, 8> layouts;
  for (const EventChange::Edit& edit : change.edits) {
    layouts.push_back(LayoutOf(edit));
    if (LineOf(edit.tour) == kNone) {
      std::erase(spare_, edit.tour);
      prices_[edit.tour] = 1;
    }
    if (edit.line == kNone) spare_.push_back(edit.tour);
    timed_[edit.tour].drop = edit.drop;
    timed_[edit.tour].collect = edit.collect;
  }
  table_.Apply(layouts);
  for (EventChange::LineEdit& edit : change.lines) {
    if (edit.line == kNone) continue;
    std::swap(lines_[edit.line].events, edit.events);
    lines_[edit.line].stale = true;
  }
  Settle();
}

}  // namespace linecover
