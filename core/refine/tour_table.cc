#include "core/refine/tour_table.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace linecover {
namespace {

// A reversed piece up to this long is costed visit by visit even in a quick judgement.
constexpr int kShortPiece = 3;

}  // namespace

TourTable::TourTable(const SearchSpace& space)
    : space_(space),
      problem_(space.problem()),
      travel_(space.travel()),
      steepness_(space.tuning().steepness / space.grain()),
      pull_slack_(space.pulls().slack()),
      places_(problem_.tasks.size()) {}

void TourTable::Lay(const Mission& mission, std::span<const TourRef> tours,
                    const Softness& softness, const Deadlines& deadlines, int leverage) {
  timer_ = nullptr;
  deadlines_ = deadlines;
  // No other search changes a team whose tours are all here.
  std::vector<int> elsewhere(mission.size());
  for (int team = 0; team < std::ssize(mission); ++team) {
    for (const DraftRegion& region : mission[team].regions)
      elsewhere[team] += region.frozen ? 0 : static_cast<int>(region.tours.size());
  }
  for (const TourRef& ref : tours) --elsewhere[ref.team];
  std::vector<int> leverages;
  leverages.reserve(elsewhere.size());
  for (const int count : elsewhere) leverages.push_back(count > 0 ? leverage : 1);
  objective_.Reset(space_, mission, softness, deadlines, leverages);
  for (const TaskId task : tasks_) places_[task] = {};
  tasks_.clear();
  regions_.clear();
  footholds_.clear();
  std::vector<int> first_regions;
  for (int team = 0; team < problem_.team_count(); ++team) {
    first_regions.push_back(static_cast<int>(regions_.size()));
    for (const DraftRegion& region : mission[team].regions)
      regions_.push_back({region.depot, team, {}});
  }

  over_range_ = {};
  over_payload_ = {};
  tours_.resize(tours.size());
  for (int index = 0; index < std::ssize(tours); ++index) {
    const TourRef& ref = tours[index];
    const DraftRegion& region = mission[ref.team].regions[ref.region];
    const DraftTour& draft = region.tours[ref.tour];
    const TourStart start = StartOf(problem_, ref.team, region.depot, draft);
    TourRow& tour = tours_[index];
    tour.origin = ref;
    tour.region = first_regions[ref.team] + ref.region;
    tour.robot = objective_.FirstRobot(tour.region) + draft.robot;
    tour.range = start.range;
    tour.payload = start.payload;
    tour.resumed = tour.under_way = draft.resumed;
    tour.toll = 0;
    tour.slots = {EndSlot(start.node)};
    // Loads that wait for nothing overlap, so this takes less time than it saves below.
    for (const Visit visit : draft.visits) {
      __builtin_prefetch(&problem_.services[VisitOf(TaskOf(visit), false)]);
      __builtin_prefetch(&problem_.tasks[TaskOf(visit)]);
    }
    for (size_t i = 1; i < draft.visits.size(); ++i)
      travel_.Prefetch(problem_.services[draft.visits[i - 1]].to,
                       problem_.services[draft.visits[i]].from);
    for (const Visit visit : draft.visits) {
      places_[tasks_.emplace_back(TaskOf(visit))] = {index, static_cast<int32_t>(tour.slots.size()),
                                                     visit};
      tour.slots.push_back(Follow(tour.slots.back(), visit));
    }
    const TourSlot home = EndSlot(problem_.Arrive(region.depot));
    Append({&home, &home}, tour.slots.back(), tour.slots);
    tour.totals = TotalsOf(tour);
    assert(tour.totals.cost == draft.cost && tour.totals.load == draft.load);
    over_range_ += OverRange(tour, tour.totals);
    over_payload_ += OverPayload(tour, tour.totals);
    RegionRow& row = regions_[tour.region];
    row.tours.push_back(index);
    if (space_.pulls().any()) {
      tour.host = space_.pulls().HostOf(tour.slots, problem_.job.KeyOf(ref.team, draft.robot),
                                        problem_.layout[region.depot]);
    }
    if (region.idle()) footholds_.push_back(index);
    row.movable = row.tours.size() == region.tours.size() && !region.pinned();
  }
  std::ranges::sort(tasks_);
  FindCentres();
  if (has_dues()) ReadClocks(mission);
}

void TourTable::Lay(int count, int region_count, const Deadlines& deadlines, TourTimer& timer) {
  deadlines_ = deadlines;
  timer_ = &timer;
  for (const TaskId task : std::exchange(tasks_, {})) places_[task] = {};
  regions_.assign(region_count, {});
  footholds_.clear();
  over_range_ = {};
  over_payload_ = {};
  tours_.resize(count);
  for (TourRow& tour : tours_) {
    tour.region = kNone;
    tour.clock = {};
    tour.totals = {};
    tour.range = Energy::Unlimited();
    tour.payload = Demand::Unlimited();
  }
}

void TourTable::Fill(const TourLayout& layout, std::span<const Visit> visits) {
  std::vector<TourSlot>& slots = tails_[0] = {EndSlot(layout.start.node)};
  for (const Visit visit : visits) {
    tasks_.push_back(TaskOf(visit));
    slots.push_back(Follow(slots.back(), visit));
  }
  const TourSlot end = EndSlot(layout.end);
  Append({&end, &end}, slots.back(), slots);
  Adopt(layout, slots);
}

std::optional<TourTotals> TourTable::Judge(const TourLayout& layout) const {
  TourTotals totals;
  if (layout.region == kNone) return totals;
  Node at = layout.start.node;
  if (!AddPieces(layout.pieces, Precision::kExact, at, totals)) return std::nullopt;
  totals.cost += travel_(at, layout.end);
  if (!totals.cost.weight.limited()) return std::nullopt;
  if (problem_.sight)
    totals.stray = Stray(layout.start.node, layout.end, layout.start.resumed, {layout.pieces});
  return totals;
}

double TourTable::PenaltyChange(const TourLayout& layout, const TourTotals& totals) const {
  TourRow fresh;
  fresh.range = layout.start.range;
  fresh.payload = layout.start.payload;
  return PenaltyChange(tours_[layout.tour], {}) + PenaltyChange(fresh, totals);
}

void TourTable::Apply(std::span<const TourLayout> layouts) {
  tails_.resize(std::max(tails_.size(), layouts.size()));
  for (size_t i = 0; i < layouts.size(); ++i) {
    std::vector<TourSlot>& slots = tails_[i] = {EndSlot(layouts[i].start.node)};
    for (const TourPiece& piece : layouts[i].pieces) {
      if (piece.first <= piece.last) Append(piece, slots.back(), slots);
    }
    const TourSlot end = EndSlot(layouts[i].end);
    if (layouts[i].region == kNone) {
      slots.push_back(end);
    } else {
      Append({&end, &end}, slots.back(), slots);
    }
  }
  for (size_t i = 0; i < layouts.size(); ++i) Adopt(layouts[i], tails_[i]);
}

void TourTable::Adopt(const TourLayout& layout, std::span<const TourSlot> slots) {
  TourRow& tour = tours_[layout.tour];
  over_range_ -= OverRange(tour, tour.totals);
  over_payload_ -= OverPayload(tour, tour.totals);
  tour.totals = {};
  tour.range = layout.start.range;
  tour.payload = layout.start.payload;
  tour.under_way = layout.start.resumed;
  tour.clock.per_weight_s = problem_.job.teams[layout.team].RobotTime(Weight(1)).count();
  if (tour.region != layout.region) {
    if (tour.region != kNone) std::erase(regions_[tour.region].tours, layout.tour);
    if (layout.region != kNone) regions_[layout.region].tours.push_back(layout.tour);
    tour.region = layout.region;
  }
  Replace(layout.tour, slots);
  if (!space_.pulls().any()) return;
  // An open tour has no robot yet, so it goes by the owner of most of its tasks.
  int owner = kNone;
  int lead = 0;
  for (const TourSlot& slot : slots) {
    const int own = slot.visit != kNone ? problem_.tasks[TaskOf(slot.visit)].owner : kNone;
    if (own == kNone || own / kMaxRobots != layout.team % problem_.job.teams_per_day()) continue;
    if (lead == 0) owner = own;
    lead += own == owner ? 1 : -1;
  }
  tour.host = space_.pulls().HostOf(slots, owner, tour.host.centre);
}

void TourTable::FindCentres() {
  std::vector<double> counts(regions_.size());
  for (const TaskId task : tasks_) {
    const int region = tours_[places_[task].tour].region;
    const Point at = problem_.layout[space_.SiteOf(VisitOf(task, false))];
    Point& sum = regions_[region].centre;
    sum = {sum.x + at.x, sum.y + at.y};
    ++counts[region];
  }
  for (size_t i = 0; i < regions_.size(); ++i) {
    Point& centre = regions_[i].centre;
    centre = counts[i] == 0 ? problem_.layout[regions_[i].depot]
                            : Point{centre.x / counts[i], centre.y / counts[i]};
  }
}

void TourTable::SetTolls(double strength) {
  for (int index = 0; index < std::ssize(regions_) && strength > 0; ++index) {
    const RegionRow& region = regions_[index];
    if (region.tours.empty()) continue;
    const TeamSpec& spec = problem_.job.teams[region.team];
    const auto [before, after] = StopsAround(index);
    const bool alone = !Precedes(index - 1) && !Precedes(index);
    const Distance detour = space_.Drive(before, region.depot) + space_.Drive(region.depot, after) -
                            space_.Drive(before, after);
    const Seconds stop =
        alone ? Seconds(0) : std::max(spec.recharge, spec.setup + spec.DriveTime(detour));
    const Seconds full = std::min(spec.RobotTime(Weight(spec.range.count())), spec.day_end);
    const auto toll = [&](Seconds fixed, Seconds length) {
      if (fixed <= Seconds(0)) return 0.0;
      return strength * std::max(0.0, fixed / (length + fixed) - fixed / (full + fixed));
    };
    for (const int own : region.tours) {
      TourRow& tour = tours_[own];
      const bool further = std::ranges::any_of(region.tours, [&](int other) {
        return tours_[other].robot == tour.robot &&
               tours_[other].totals.cost.weight > tour.totals.cost.weight;
      });
      tour.toll = further ? toll(spec.recharge, spec.RobotTime(tour.totals.cost.weight))
                          : toll(stop, Seconds(objective_.Longest(index)));
    }
  }
}

void TourTable::Store(Mission& mission) const {
  for (const TourRow& tour : tours_) {
    DraftRegion& region = mission[tour.origin.team].regions[tour.origin.region];
    if (regions_[tour.region].movable) region.depot = regions_[tour.region].depot;
    DraftTour& draft = region.tours[tour.origin.tour];
    draft.visits.resize(tour.size());
    for (int i = 0; i < tour.size(); ++i) draft.visits[i] = tour.slots[i + 1].visit;
    draft.cost = tour.totals.cost;
    draft.load = tour.totals.load;
  }
}

Cost TourTable::Reversed(const TourPiece& piece, Precision precision, Node& at) const {
  const auto turned = [&](const TourSlot* slot) -> const Service& {
    return problem_.services[Opposite(slot->visit)];
  };
  if (precision == Precision::kQuick && piece.last - piece.first >= kShortPiece) {
    return travel_(std::exchange(at, turned(piece.first).to), turned(piece.last).from) +
           piece.last->end - piece.first->start;
  }
  Cost cost;
  for (const TourSlot* slot = piece.last; slot >= piece.first && cost.finite(); --slot) {
    cost += travel_(std::exchange(at, turned(slot).to), turned(slot).from) + turned(slot).cost;
  }
  return cost;
}

double TourTable::PriceOf(int tour) const {
  constexpr Cost kMetre = Cost::Level(Weight(1000));
  TourTotals longer = tours_[tour].totals;
  longer.cost += kMetre;
  const double added = timer_ != nullptr ? timer_->Delta({tour, longer})
                                         : objective_.Delta(WorkChange(tours_[tour], longer));
  return added / kMetre.weight.real() + (has_dues() ? LatenessPrice(tour) : 0);
}

double TourTable::Pull(TaskId task, int tour) const {
  const Point at = problem_.layout[space_.SiteOf(VisitOf(task, false))];
  const Point centre = regions_[tours_[tour].region].centre;
  const double x = at.x - centre.x;
  const double y = at.y - centre.y;
  const Pulls& pulls = space_.pulls();
  return compactness_ * (x * x + y * y) + (pulls.any() ? pulls.Of(task, tours_[tour].host) : 0);
}

double TourTable::PullChange(const Splice& to, int from_tour) const {
  double change = 0;
  if ((timer_ != nullptr || tours_[from_tour].region == tours_[to.tour].region) &&
      !space_.pulls().any())
    return change;
  for (const TourPiece& piece : to.pieces) {
    for (const TourSlot* slot = piece.first; slot <= piece.last; ++slot) {
      change += Pull(TaskOf(slot->visit), to.tour) - Pull(TaskOf(slot->visit), from_tour);
    }
  }
  return change;
}

std::pair<Site, Site> TourTable::StopsAround(int region) const {
  const TeamSites& ends = problem_.team_sites[regions_[region].team];
  return {Precedes(region - 1) ? regions_[region - 1].depot : ends.base,
          Precedes(region) ? regions_[region + 1].depot : ends.finish};
}

SoftObjective::DriveChange TourTable::DriveChange(int region, Site depot) const {
  const int team = regions_[region].team;
  const bool last = !Precedes(region);
  const auto [before, after] = StopsAround(region);
  const Site now = regions_[region].depot;
  const auto felt = [&](Site from, Site to, int next) {
    return FeltDrive(space_.Drive(from, to),
                     next == kNone ? Distance() : objective_.HiddenDrive(next));
  };
  const int next = last ? kNone : region + 1;
  const double there = felt(before, depot, region) - felt(before, now, region);
  const double onward = felt(depot, after, next) - felt(now, after, next);
  const double delays =
      regions_[region].delay_price * there + (last ? 0 : regions_[next].delay_price * onward);
  return {team, there + onward, delays * problem_.job.teams[team].DriveTime(Distance(1)).count()};
}

double TourTable::Delta(int region, Site depot, std::span<const int> gaps,
                        std::span<const TourTotals> totals) const {
  std::vector<SoftObjective::Change> changes;
  changes.reserve(totals.size());
  double penalties = 0;
  for (size_t i = 0; i < totals.size(); ++i) {
    const TourRow& tour = tours_[regions_[region].tours[i]];
    changes.push_back(WorkChange(tour, totals[i]));
    penalties += PenaltyChange(tour, totals[i]);
    if (!tour.clock.bounded()) continue;
    const int index = regions_[region].tours[i];
    const std::array turned = {PieceOf(index, gaps[i] + 1, tour.size()),
                               PieceOf(index, 1, gaps[i])};
    Node at = problem_.Leave(depot);
    penalties +=
        deadlines_.Price(
            Extend({}, turned, tour.clock.per_weight_s, at).LatenessFrom(tour.clock.start_s)) -
        deadlines_.Price(tour.clock.lateness_s());
  }
  const SoftObjective::DriveChange drive = DriveChange(region, depot);
  return penalties + drive.surcharge + objective_.Delta(drive, changes);
}

}  // namespace linecover
