#include "core/open/open_table.h"

#include <algorithm>
#include <limits>
#include <utility>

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

// For each tour of the list, whether all its events are in the excerpt.
std::vector<bool> LooseTours(const EventList& list, const EventExcerpt& excerpt) {
  std::vector<bool> loose(list.tours.size(), true);
  for (int i = 0; i < std::ssize(list.events); ++i) {
    if (i < excerpt.begin || i >= excerpt.end) loose[list.events[i].tour] = false;
  }
  return loose;
}

}  // namespace

int PositionOf(std::span<const TimedEvent> events, Event event) {
  return static_cast<int>(
      std::ranges::find_if(events, [&](const Event& each) { return each == event; }) -
      events.begin());
}

double SoftFinish(const SearchSpace& space, int team, const EventList& list, double softness_s,
                  Completions* completions) {
  EventClock clock(space, team, softness_s);
  std::vector<TimedTour> tours;
  tours.reserve(list.tours.size());
  for (const OpenTour& tour : list.tours) tours.push_back(clock.Timed(tour));
  std::vector<TimedEvent> events = TimedEvents(list.events, {});
  const double finish_s = clock.Run(events, tours).finish_s;
  for (size_t i = 0; completions != nullptr && i < tours.size(); ++i) {
    const OpenTour& tour = list.tours[i];
    completions->Add(team, StartOf(space.problem(), team, tour).node, tour.visits,
                     tours[i].start_s);
  }
  return finish_s;
}

void OpenTable::Lay(const OpenMission& mission, std::span<const EventExcerpt> excerpts,
                    std::span<const double> finishes, int last_day, const Softness& softness,
                    const Deadlines& deadlines) {
  const Job& job = space_.problem().job;
  softness_ = softness;
  int count = 0;
  for (const EventExcerpt& excerpt : excerpts)
    count += static_cast<int>(std::ranges::count(LooseTours(mission[excerpt.team], excerpt), true));
  const int room = count + count / 2 + 8;  // For the tours that splits make.
  table_.Lay(room, static_cast<int>(excerpts.size()), deadlines, *this);
  timed_.assign(room, {});
  resumed_.assign(room, kNone);
  origins_.assign(room, kNone);
  prices_.assign(room, 0);
  spare_.clear();
  for (int tour = count; tour < room; ++tour) spare_.push_back(tour);

  std::vector<TeamBalance::Member> members;
  members.reserve(job.teams.size());
  for (const TeamSpec& team : job.teams)
    members.push_back({team.robot_count, 1 / team.RobotTime(Weight(1)).count()});
  balance_.Reset(job, last_day, members);
  for (int team = 0; team < std::ssize(finishes); ++team)
    balance_.Add(team, finishes[team] + deadlines.MarginOf(team));
  sections_.clear();
  int loose = 0;
  std::vector<int> numbers;
  for (const EventExcerpt& excerpt : excerpts)
    LaySection(mission[excerpt.team], excerpt, numbers, loose);
  table_.SortTasks();
  balance_.SetSoftness(softness);
  changes_ = std::numeric_limits<int>::max() / 2;
  RefreshPrices();
}

void OpenTable::LaySection(const EventList& list, const EventExcerpt& excerpt,
                           std::vector<int>& numbers, int& loose) {
  const Problem& problem = space_.problem();
  const int index = static_cast<int>(sections_.size());
  Section& section =
      sections_.emplace_back(Section{excerpt, {space_, excerpt.team, softness_.wait_s}});
  const std::vector<bool> is_loose = LooseTours(list, excerpt);
  numbers.clear();
  for (int i = 0; i < std::ssize(list.tours); ++i) {
    const OpenTour& tour = list.tours[i];
    const int number = numbers.emplace_back(is_loose[i] ? loose++ : std::ssize(timed_));
    timed_.resize(std::max<size_t>(timed_.size(), number + 1));
    resumed_.resize(timed_.size());
    origins_.resize(timed_.size());
    timed_[number] = section.clock.Timed(tour);
    resumed_[number] = tour.resumed_robot;
    origins_[number] = i;
    const TourStart start = StartOf(problem, excerpt.team, tour);
    if (is_loose[i]) {
      table_.Fill({number, index, start, {}, problem.Arrive(tour.collect), excerpt.team},
                  tour.visits);
    } else {
      timed_[number].latest_s =
          table_.deadlines().LatestStart(space_, excerpt.team, start.node, tour.visits);
    }
  }
  const std::span<const Event> events = list.events;
  std::vector<TimedEvent> before = TimedEvents(events.first(excerpt.begin), numbers);
  section.clock.Advance(before, timed_);
  // A change is followed for two events of each robot. From there on it is a mere delay.
  section.tail = std::min(static_cast<int>(events.size()) - excerpt.end,
                          2 * (1 + problem.job.teams[excerpt.team].robot_count));
  section.events = TimedEvents(
      events.subspan(excerpt.begin, excerpt.end - excerpt.begin + section.tail), numbers);
  std::vector<TimedEvent> after = TimedEvents(events.subspan(excerpt.end + section.tail), numbers);
  section.clock.EndAfter(section.events, after, timed_);
  section.outcome = Run(index, section.events);
  section.stale = false;
  ShareStarts(index);
}

void OpenTable::Store(OpenMission& mission) const {
  std::vector<int> numbers(timed_.size());
  for (int index = 0; index < std::ssize(sections_); ++index) {
    const Section& section = sections_[index];
    EventList& list = mission[section.excerpt.team];
    const std::vector<bool> was_loose = LooseTours(list, section.excerpt);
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
    for (const TimedEvent& event : std::span(section.events).first(section.size()))
      events.push_back(
          {IsLoose(event.tour) ? numbers[event.tour] : origins_[event.tour], event.drop});
    const auto begin = list.events.begin();
    list.events.insert(
        list.events.erase(begin + section.excerpt.begin, begin + section.excerpt.end),
        events.begin(), events.end());
    list.DropIdleTours();
  }
}

double OpenTable::Added(int index, const Outcome& outcome) const {
  if (!outcome.valid) return kImpossible;
  const Section& section = sections_[index];
  return balance_.Delta(section.excerpt.team, outcome.finish_s - section.outcome.finish_s) +
         softness_.per_drive * (outcome.drive - section.outcome.drive) +
         softness_.per_riding_s * (outcome.riding_s - section.outcome.riding_s) +
         table_.deadlines().curvature * (outcome.lateness - section.outcome.lateness) +
         wait_penalty_ * (outcome.overdue_s - section.outcome.overdue_s);
}

void OpenTable::Freshen(int index) {
  Section& section = sections_[index];
  if (!std::exchange(section.stale, false)) return;
  const Outcome outcome = Run(index, section.events);
  balance_.Apply(section.excerpt.team, outcome.finish_s - section.outcome.finish_s);
  section.outcome = outcome;
  ShareStarts(index);
}

void OpenTable::ShareStarts(int index) {
  if (!table_.has_dues()) return;
  const Seconds day_start = space_.problem().job.teams[sections_[index].excerpt.team].day_start;
  for (const int tour : table_.regions()[index].tours)
    table_.SetStart(tour, day_start.count() + timed_[tour].start_s);
}

double OpenTable::overdue_s() {
  double sum = 0;
  for (int section = 0; section < std::ssize(sections_); ++section) {
    Freshen(section);
    sum += sections_[section].outcome.overdue_s;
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
  if (change.precision != Precision::kExact || (more_a == 0 && more_b == 0))
    return prices_[a] * more_a + prices_[b] * more_b;

  const int section = SectionOf(a);
  const int other = SectionOf(b);
  Freshen(section);
  Freshen(other);
  const Cost old_a = std::exchange(timed_[a].cost, cost_a);
  const Cost old_b = std::exchange(timed_[b].cost, cost_b);
  double delta = softness_.travel_weight * (more_a + more_b) +
                 Added(section, Run(section, sections_[section].events));
  if (other != section) delta += Added(other, Run(other, sections_[other].events));
  timed_[b].cost = old_b;
  timed_[a].cost = old_a;
  return delta;
}

void OpenTable::SetCost(int tour, Cost cost, double latest_start_s) {
  const bool as_late = std::exchange(timed_[tour].latest_s, latest_start_s) == latest_start_s;
  if ((std::exchange(timed_[tour].cost, cost) == cost && as_late) || SectionOf(tour) == kNone)
    return;
  sections_[SectionOf(tour)].stale = true;
}

void OpenTable::Settle() {
  const int before = changes_;
  for (int section = 0; section < std::ssize(sections_); ++section) {
    if (sections_[section].stale) ++changes_;
    Freshen(section);
  }
  if (changes_ != before) balance_.Settle();
}

void OpenTable::RefreshPrices() {
  if (changes_ < std::ssize(table_.tours()) - std::ssize(spare_)) return;
  changes_ = 0;
  const Weight step(std::llround(1 + space_.grain() / 10));
  for (int section = 0; section < std::ssize(sections_); ++section) {
    Freshen(section);
    for (const int tour : table_.regions()[section].tours) {
      timed_[tour].cost.weight += step;
      prices_[tour] =
          softness_.travel_weight +
          std::max(0.0, Added(section, Run(section, sections_[section].events)) / step.real());
      timed_[tour].cost.weight -= step;
    }
  }
}

TourLayout OpenTable::LayoutOf(const EventChange::Edit& edit) const {
  if (edit.section == kNone) return {edit.tour};
  const Problem& problem = space_.problem();
  const OpenTour ends = {{}, edit.drop, edit.collect, resumed_[edit.tour]};
  const int team = sections_[edit.section].excerpt.team;
  return {edit.tour,
          edit.section,
          StartOf(problem, team, ends),
          edit.pieces,
          problem.Arrive(edit.collect),
          team};
}

bool OpenTable::Edit(EventChange::Edit edit, EventChange& change) const {
  const Problem& problem = space_.problem();
  const int section = SectionOf(edit.tour);
  if (IsResumed(edit.tour) && edit.section != section) return false;
  if (edit.section != kNone) {
    const auto settle = [&](Site& site, bool drop) {
      if (const Node end = site == kNone ? EndOf(problem, edit.pieces, drop) : Node(); end != kNone)
        site = drop ? space_.DropFor(end) : space_.CollectFor(end);
      return site != kNone && problem.CanStop(sections_[edit.section].excerpt.team, site);
    };
    if (IsResumed(edit.tour)) edit.drop = {};
    if (!settle(edit.collect, false) || (!IsResumed(edit.tour) && !settle(edit.drop, true)))
      return false;
    EventsIn(change, edit.section);
  }
  if (section != kNone) EventsIn(change, section);
  const TourLayout layout = LayoutOf(edit);
  const std::optional<TourTotals> totals = table_.Judge(layout);
  if (!totals) return false;
  edit.totals = *totals;
  edit.latest_s = table_.TimeOf(layout).latest;
  change.fixed +=
      table_.PenaltyChange(layout, *totals) +
      softness_.travel_weight * (totals->cost - timed_[edit.tour].cost).weight.real() +
      softness_.per_tour * ((edit.section != kNone ? 1 : 0) - (section != kNone ? 1 : 0));
  change.edits.push_back(std::move(edit));
  return true;
}

std::vector<TimedEvent>& OpenTable::EventsIn(EventChange& change, int section) const {
  EventChange::SectionEdit& edit =
      change.sections[change.sections[0].section == kNone || change.sections[0].section == section
                          ? 0
                          : 1];
  if (std::exchange(edit.section, section) != section) edit.events = sections_[section].events;
  return edit.events;
}

void OpenTable::Enter(const EventChange& change) {
  for (const EventChange::SectionEdit& edit : change.sections) {
    if (edit.section != kNone) Freshen(edit.section);
  }
  saved_.clear();
  for (const EventChange::Edit& edit : change.edits) {
    TimedTour& tour = timed_[edit.tour];
    saved_.push_back(tour);
    tour.drop = edit.drop;
    tour.collect = edit.collect;
    tour.cost = edit.totals.cost;
    tour.latest_s = edit.latest_s;
  }
}

void OpenTable::Leave(const EventChange& change) {
  for (size_t i = 0; i < saved_.size(); ++i) timed_[change.edits[i].tour] = saved_[i];
}

double OpenTable::Judge(EventChange& change) {
  Enter(change);
  double delta = change.fixed;
  for (EventChange::SectionEdit& edit : change.sections) {
    if (edit.section != kNone) delta += Added(edit.section, Run(edit.section, edit.events));
  }
  Leave(change);
  return delta;
}

void OpenTable::Resettle(EventChange& change, int section, Event event, int reach) {
  std::vector<TimedEvent>& events = EventsIn(change, section);
  const int size = static_cast<int>(events.size()) - sections_[section].tail;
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
    if (const double added = Added(section, Run(section, events)); added < best.first)
      best = {added, position};
  }
  std::rotate(at(best.second), at(last), at(last + 1));
  Leave(change);
}

void OpenTable::Apply(EventChange& change) {
  absl::InlinedVector<TourLayout, 8> layouts;
  for (const EventChange::Edit& edit : change.edits) {
    layouts.push_back(LayoutOf(edit));
    if (SectionOf(edit.tour) == kNone) {
      std::erase(spare_, edit.tour);
      prices_[edit.tour] = 1;
    }
    if (edit.section == kNone) spare_.push_back(edit.tour);
    timed_[edit.tour].drop = edit.drop;
    timed_[edit.tour].collect = edit.collect;
  }
  table_.Apply(layouts);
  for (EventChange::SectionEdit& edit : change.sections) {
    if (edit.section == kNone) continue;
    std::swap(sections_[edit.section].events, edit.events);
    sections_[edit.section].stale = true;
  }
  Settle();
}

}  // namespace linecover
