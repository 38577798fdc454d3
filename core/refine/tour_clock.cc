// TourTable's price on lateness. Each tour keeps the time pieces of its heads and its tails, so a
// splice joins two of those to the pieces that it moves.

#include <algorithm>

#include "core/refine/tour_table.h"

namespace linecover {
namespace {

// Up to the end of a slot.
TimePiece HeadOf(const TourTable::TourRow& tour, int slot) {
  const TourClock& clock = tour.clock;
  if (clock.bounded()) return clock.heads[slot];
  return {clock.per_weight_s * tour.slots[slot].end.weight.real()};
}

// From the start of a slot on.
TimePiece TailOf(const TourTable::TourRow& tour, int slot) {
  const TourClock& clock = tour.clock;
  if (clock.bounded()) return clock.tails[slot];
  return {clock.per_weight_s * (tour.slots.back().end - tour.slots[slot].start).weight.real()};
}

}  // namespace

void TourTable::Retime(TourRow& tour) const {
  TourClock& clock = tour.clock;
  const std::span<const TourSlot> slots = tour.slots;
  const size_t last = slots.size() - 1;
  const auto has_due = [&](const TourSlot& slot) {
    return space_.LevelOf(slot.visit) < std::ssize(deadlines_.dues_s);
  };
  const bool bounded = std::ranges::any_of(slots.subspan(1, last - 1), has_due);
  clock.heads.resize(bounded ? slots.size() : 0);
  clock.tails.resize(clock.heads.size());
  if (!bounded) return;
  const auto seconds = [&](Cost cost) { return clock.per_weight_s * cost.weight.real(); };
  const auto hop = [&](size_t slot) { return seconds(slots[slot].start - slots[slot - 1].end); };
  clock.heads[0] = clock.tails[last] = {};
  for (size_t i = 1; i < last; ++i) {
    clock.tails[i] =
        deadlines_.PieceOf(space_.LevelOf(slots[i].visit), seconds(slots[i].end - slots[i].start));
    clock.heads[i] = clock.heads[i - 1].Then(hop(i)).Then(clock.tails[i]);
  }
  clock.heads[last] = clock.heads[last - 1].Then(hop(last));
  for (size_t i = last - 1; i > 0; --i)
    clock.tails[i] = clock.tails[i].Then(hop(i + 1)).Then(clock.tails[i + 1]);
}

TimePiece TourTable::Extend(TimePiece time, std::span<const TourPiece> pieces, double per_weight_s,
                            Node& at) const {
  Weight unbounded;  // Since the last visit that has a bound.
  for (const auto& [first, last, reversed] : pieces) {
    for (ptrdiff_t i = 0; i <= last - first; ++i) {
      const TourSlot* slot = reversed ? last - i : first + i;
      Weight cover = (slot->end - slot->start).weight;
      if (!reversed) {
        unbounded += i > 0 ? (slot->start - slot[-1].end).weight : travel_(at, slot->from).weight;
        at = slot->to;
      } else if (space_.reversible()) {
        unbounded += i > 0 ? (slot[1].start - slot->end).weight : travel_(at, slot->to).weight;
        at = slot->from;
      } else {
        const Service& service = problem_.services[Opposite(slot->visit)];
        unbounded += travel_(std::exchange(at, service.to), service.from).weight;
        cover = service.cost.weight;
      }
      const TimePiece own =
          deadlines_.PieceOf(space_.LevelOf(slot->visit), per_weight_s * cover.real());
      if (own.bounded()) {
        time = time.Then(per_weight_s * std::exchange(unbounded, {}).real()).Then(own);
      } else {
        unbounded += cover;
      }
    }
  }
  return time.Then(per_weight_s * unbounded.real());
}

double TourTable::LatenessChange(const TourRow& tour, const TimePiece& head, Node at,
                                 int resume) const {
  const TourClock& clock = tour.clock;
  const TimePiece time =
      head.Then(clock.per_weight_s * travel_(at, tour.slots[resume].from).weight.real())
          .Then(TailOf(tour, resume));
  return deadlines_.Price(time.LatenessFrom(clock.start_s)) - deadlines_.Price(clock.lateness_s()) +
         clock.delay_price * (time.duration - HeadOf(tour, tour.size() + 1).duration);
}

double TourTable::LatenessChange(std::span<const Splice> splices) const {
  const auto matters = [&](const Splice& splice) {
    const TourClock& clock = tours_[splice.tour].clock;
    return clock.bounded() || clock.delay_price > 0;
  };
  if (!has_dues() || std::ranges::none_of(splices, matters)) return 0;
  double change = 0;
  for (const Splice& splice : splices) {
    const TourRow& tour = tours_[splice.tour];
    Node at = tour.slots[splice.keep].to;
    const TimePiece head =
        Extend(HeadOf(tour, splice.keep), splice.pieces, tour.clock.per_weight_s, at);
    change += LatenessChange(tour, head, at, splice.resume);
  }
  return change;
}

double TourTable::LatenessChange(Visit visit, int tour, int gap) const {
  if (!has_dues()) return 0;
  const TourRow& row = tours_[tour];
  const Service& service = problem_.services[visit];
  const auto seconds = [&](Cost cost) { return row.clock.per_weight_s * cost.weight.real(); };
  const TimePiece head =
      HeadOf(row, gap)
          .Then(seconds(travel_(row.slots[gap].to, service.from)))
          .Then(deadlines_.PieceOf(space_.LevelOf(visit), seconds(service.cost)));
  return LatenessChange(row, head, service.to, gap + 1);
}

TimePiece TourTable::TimeOf(const TourLayout& layout) const {
  if (!has_dues() || layout.region == kNone) return {};
  Node at = layout.start.node;
  const double per_weight_s = problem_.job.teams[layout.team].RobotTime(Weight(1)).count();
  const TimePiece time = Extend({}, layout.pieces, per_weight_s, at);
  return time.Then(per_weight_s * travel_(at, layout.end).weight.real());
}

void TourTable::ReadClocks(const Mission& mission) {
  laid_.clear();
  for (int first = 0, end = 0; first < std::ssize(regions_); first = end) {
    const int team = regions_[first].team;
    const TeamSpec& spec = problem_.job.teams[team];
    const DraftItinerary& itinerary = mission[team];
    end = first + static_cast<int>(itinerary.regions.size());
    if (std::all_of(&regions_[first], &regions_[end - 1] + 1,
                    [](const RegionRow& row) { return row.tours.empty(); }))
      continue;

    const Day day = DayOf(problem_, team, itinerary);
    const DayTimes times = Replay(spec, problem_.job.starts[team], day);
    size_t next = 0;
    for (int stop = 0; stop < end - first; ++stop) {
      RegionRow& row = regions_[first + stop];
      row.laid_s = objective_.Longest(first + stop);
      row.laid_depot = row.depot;
      const std::vector<DraftTour>& drafts = itinerary.regions[stop].tours;
      std::vector<int> indices(drafts.size(), kNone);
      for (const int index : row.tours) indices[tours_[index].origin.tour] = index;
      std::vector<Seconds> free(spec.robot_count, times.stops[stop].set_up);
      const auto add = [&](int position, Seconds start) {
        const DraftTour& tour = drafts[position];
        const Node node = StartOf(problem_, team, row.depot, tour).node;
        laid_.push_back({first + stop, objective_.FirstRobot(first + stop) + tour.robot,
                         indices[position], (spec.day_start + start).count(),
                         indices[position] == kNone
                             ? deadlines_.LatestStart(space_, team, node, tour.visits)
                             : 0,
                         spec.RobotTime(tour.cost.weight).count()});
        if (indices[position] == kNone) return;
        tours_[indices[position]].clock.per_weight_s = spec.RobotTime(Weight(1)).count();
        Retime(tours_[indices[position]]);
      };
      for (; next < day.tours.size() && day.tours[next].collect == stop; ++next) {
        add(day.tours[next].tag, times.tours[next].start);
        free[day.tours[next].robot] = times.tours[next].end + spec.recharge;
      }
      for (int position = 0; position < std::ssize(drafts); ++position) {
        if (drafts[position].idle()) add(position, free[drafts[position].robot]);
      }
    }
  }
  RefreshClocks();
}

void TourTable::RefreshClocks() {
  if (!has_dues()) return;
  // Each tour starts later by what the stops before it, and its robot's tours there, have grown.
  std::vector<double> of_robot(objective_.robot_count());
  std::vector<double> slopes;
  double delay_s = 0;
  for (size_t i = 0; i < laid_.size(); ++i) {
    const LaidTour& laid = laid_[i];
    const RegionRow& row = regions_[laid.region];
    if (i == 0 || regions_[laid_[i - 1].region].team != row.team) {
      const Site base = problem_.team_sites[row.team].base;
      delay_s = problem_.job.teams[row.team]
                    .DriveTime(space_.Drive(base, row.depot) - space_.Drive(base, row.laid_depot))
                    .count();
    } else if (const RegionRow& before = regions_[laid_[i - 1].region]; &before != &row) {
      delay_s += objective_.Longest(laid_[i - 1].region) - before.laid_s +
                 problem_.job.teams[row.team]
                     .DriveTime(space_.Drive(before.depot, row.depot) -
                                space_.Drive(before.laid_depot, row.laid_depot))
                     .count();
    }
    const double start_s = laid.start_s + delay_s + of_robot[laid.robot];
    if (laid.tour == kNone) {
      slopes.push_back(deadlines_.Slope(start_s - laid.latest_s));
      continue;
    }
    TourRow& tour = tours_[laid.tour];
    tour.clock.start_s = start_s;
    of_robot[laid.robot] +=
        tour.clock.per_weight_s * tour.totals.cost.weight.real() - laid.duration_s;
    slopes.push_back(deadlines_.Slope(tour.clock.lateness_s()));
  }

  // A delay costs what it adds to the lateness of all that follows.
  std::ranges::fill(of_robot, 0);
  double price = 0;
  for (size_t i = laid_.size(); i-- > 0;) {
    const LaidTour& laid = laid_[i];
    const bool last = i + 1 == laid_.size();
    if (last || regions_[laid_[i + 1].region].team != regions_[laid.region].team) price = 0;
    if (last || laid_[i + 1].region != laid.region) objective_.SetDelayPrice(laid.region, price);
    if (laid.tour != kNone) tours_[laid.tour].clock.delay_price = of_robot[laid.robot];
    of_robot[laid.robot] += slopes[i];
    regions_[laid.region].delay_price = price += slopes[i];
  }
}

}  // namespace linecover
