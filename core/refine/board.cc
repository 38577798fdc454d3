#include "core/refine/board.h"

#include <cassert>
#include <utility>

namespace linecover {
namespace {

// A reversed piece up to this long is costed visit by visit. A longer one is first taken to cost
// what it does now, and costed only if the move then looks good.
constexpr int kShortPiece = 3;
// What the penalty for range gains with each grain that a tour is over.
constexpr double kSteepness = 0.3;

Board::Totals TotalsOf(const Board::Slot& last, size_t slot_count) {
  return {last.end, last.load, static_cast<int>(slot_count) - 2};
}

Board::Slot DepotSlot(Node node) { return {.from = node, .to = node, .start = {}, .end = {}}; }

}  // namespace

Board::Board(const Atlas& atlas)
    : atlas_(atlas),
      problem_(atlas.problem()),
      travel_(atlas.travel()),
      payload_(problem_.job.payload),
      recharge_s_(problem_.job.objective == Objective::kMissionTime ? problem_.job.recharge_s : 0),
      steepness_(kSteepness / atlas.grain()),
      places_(problem_.tasks.size()) {}

void Board::Lay(const Mission& mission, std::span<const RouteRef> routes, const Focus& focus,
                int leverage) {
  objective_.Reset(problem_, mission, focus, leverage);
  for (const TaskId task : tasks_) places_[task] = {};
  tasks_.clear();
  camps_.clear();
  std::vector<int> first_camps;
  for (int team = 0; team < problem_.team_count(); ++team) {
    first_camps.push_back(static_cast<int>(camps_.size()));
    for (const Stop& stop : mission[team].stops) camps_.push_back({stop.depot, team, {}});
  }
  over_range_ = over_payload_ = 0;
  tours_.resize(routes.size());
  for (int index = 0; index < std::ssize(routes); ++index) {
    const RouteRef& ref = routes[index];
    const Stop& stop = mission[ref.team].stops[ref.stop];
    const Route& route = stop.routes[ref.route];
    const Crew& crew = problem_.job.teams[ref.team];
    Tour& tour = tours_[index];
    tour.origin = ref;
    tour.camp = first_camps[ref.team] + ref.stop;
    tour.robot = objective_.FirstRobot(tour.camp) + route.robot;
    tour.range = crew.range;
    tour.seconds_per_time = crew.RobotSeconds(1);
    tour.slots = {DepotSlot(problem_.Leave(stop.depot))};
    for (const Visit visit : route.visits) {
      places_[tasks_.emplace_back(TaskOf(visit))] = {index, static_cast<int32_t>(tour.slots.size()),
                                                     visit};
      tour.slots.push_back(Follow(tour.slots.back(), visit));
    }
    const Slot home = DepotSlot(problem_.Arrive(stop.depot));
    Append({&home, &home}, tour.slots.back(), tour.slots);
    tour.totals = TotalsOf(tour.slots.back(), tour.slots.size());
    assert(tour.totals.cost == route.cost && tour.totals.load == route.load);
    over_range_ += OverRange(tour, tour.totals);
    over_payload_ += OverPayload(tour.totals);
    camps_[tour.camp].tours.push_back(index);
    camps_[tour.camp].whole = camps_[tour.camp].tours.size() == stop.routes.size();
  }
  std::ranges::sort(tasks_);

  centres_.assign(camps_.size(), {});
  std::vector<double> counts(camps_.size());
  for (const TaskId task : tasks_) {
    const int camp = tours_[places_[task].tour].camp;
    const Point at = problem_.layout[atlas_.SiteOf(VisitOf(task, false))];
    centres_[camp] = {centres_[camp].x + at.x, centres_[camp].y + at.y};
    ++counts[camp];
  }
  for (size_t camp = 0; camp < camps_.size(); ++camp) {
    centres_[camp] = counts[camp] == 0
                         ? problem_.layout[camps_[camp].depot]
                         : Point{centres_[camp].x / counts[camp], centres_[camp].y / counts[camp]};
  }
}

void Board::Store(Mission& mission) const {
  for (const Tour& tour : tours_) {
    Stop& stop = mission[tour.origin.team].stops[tour.origin.stop];
    if (camps_[tour.camp].whole) stop.depot = camps_[tour.camp].depot;
    Route& route = stop.routes[tour.origin.route];
    route.visits.resize(tour.size());
    for (int i = 0; i < tour.size(); ++i) route.visits[i] = tour.slots[i + 1].visit;
    route.cost = tour.totals.cost;
    route.load = tour.totals.load;
  }
}

Board::Slot Board::Follow(const Slot& before, Visit visit) const {
  const Service& service = problem_.services[visit];
  const Cost start = before.end + travel_(before.to, service.from);
  return {visit,
          service.from,
          service.to,
          before.one_ways + (problem_.Allowed(Opposite(visit)) ? 0 : 1),
          before.load + problem_.tasks[TaskOf(visit)].demand,
          start,
          start + service.cost};
}

// Returns false if the draft is impossible.
inline bool Board::Estimate(const Draft& draft, Totals& totals) const {
  const Tour& tour = tours_[draft.tour];
  const Slot& kept = tour.slots[draft.keep];
  const Slot& resumed = tour.slots[draft.resume];
  Cost cost = kept.end + tour.totals.cost - resumed.start;
  totals.load = kept.load + tour.totals.load - (&resumed - 1)->load;
  totals.size = tour.size() - (draft.resume - draft.keep - 1);
  Node at = kept.to;
  for (const auto& [first, last, reversed] : draft.pieces) {
    if (last < first) continue;
    totals.load += last->load - (first - 1)->load;
    totals.size += static_cast<int>(last - first) + 1;
    if (!reversed) {
      cost += travel_(at, first->from) + last->end - first->start;
      at = last->to;
    } else if (last->one_ways != (first - 1)->one_ways) {
      return false;
    } else if (atlas_.reversible()) {
      cost += travel_(at, last->to) + last->end - first->start;
      at = first->from;
    } else if (last - first < kShortPiece) {
      for (const Slot* slot = last; slot >= first; --slot) {
        const Service& service = problem_.services[Opposite(slot->visit)];
        cost += travel_(std::exchange(at, service.to), service.from) + service.cost;
      }
    } else {
      cost += travel_(at, problem_.services[Opposite(last->visit)].from) + last->end - first->start;
      at = problem_.services[Opposite(first->visit)].to;
    }
  }
  totals.cost = cost + travel_(at, resumed.from);
  return totals.cost.time < kUnlimited;
}

// `before` is a copy, for it may be the last of `tail`.
void Board::Append(const Piece& piece, Slot before, std::vector<Slot>& tail) const {
  const auto [first, last, reversed] = piece;
  if (!reversed) {
    const bool is_depot = first->visit == kNone;
    const Cost shift = before.end + travel_(before.to, first->from) - first->start;
    const Load load = before.load - (is_depot ? first : first - 1)->load;
    const int32_t one_ways = before.one_ways - (is_depot ? first : first - 1)->one_ways;
    const size_t begin = tail.size();
    tail.insert(tail.end(), first, last + 1);
    for (Slot& slot : std::span(tail).subspan(begin)) {
      slot.one_ways += one_ways;
      slot.load += load;
      slot.start += shift;
      slot.end += shift;
    }
  } else if (atlas_.reversible()) {
    const Cost mirror = before.end + travel_(before.to, last->to) + last->end;
    for (const Slot* slot = last; slot >= first; --slot) {
      tail.push_back({Opposite(slot->visit), slot->to, slot->from, before.one_ways,
                      before.load + last->load - (slot - 1)->load, mirror - slot->end,
                      mirror - slot->start});
    }
  } else {
    for (const Slot* slot = last; slot >= first; --slot) {
      before = tail.emplace_back(Follow(before, Opposite(slot->visit)));
    }
  }
}

// Writes the slots that follow the kept ones.
Board::Totals Board::Build(const Draft& draft, std::vector<Slot>& tail) const {
  const Tour& tour = tours_[draft.tour];
  tail.clear();
  const auto append = [&](const Piece& piece) {
    if (piece.last >= piece.first)
      Append(piece, tail.empty() ? tour.slots[draft.keep] : tail.back(), tail);
  };
  for (const Piece& piece : draft.pieces) append(piece);
  append(PieceOf(draft.tour, draft.resume, tour.size() + 1));
  return TotalsOf(tail.back(), draft.keep + 1 + tail.size());
}

double Board::Replace(int index, int keep, std::span<const Slot> tail) {
  Tour& tour = tours_[index];
  tour.slots.resize(keep + 1);
  tour.slots.insert(tour.slots.end(), tail.begin(), tail.end());
  const Totals totals = TotalsOf(tail.back(), tour.slots.size());
  for (int slot = std::max(1, keep + 1); slot <= totals.size; ++slot) {
    places_[TaskOf(tour.slots[slot].visit)] = {index, slot, tour.slots[slot].visit};
  }
  over_range_ += OverRange(tour, totals) - OverRange(tour, tour.totals);
  over_payload_ += OverPayload(totals) - OverPayload(tour.totals);
  const double delta =
      objective_.Apply(ChangeOf(tour, totals)) + Penalty(tour, totals) - Penalty(tour, tour.totals);
  tour.totals = totals;
  return delta;
}

inline double Board::Delta(const Tour& a, const Totals& new_a, const Tour& b,
                           const Totals& new_b) const {
  return objective_.Delta(ChangeOf(a, new_a), ChangeOf(b, new_b)) + Penalty(a, new_a) -
         Penalty(a, a.totals) + Penalty(b, new_b) - Penalty(b, b.totals);
}

double Board::Pull(TaskId task, int camp) const {
  const Point at = problem_.layout[atlas_.SiteOf(VisitOf(task, false))];
  const double x = at.x - centres_[camp].x;
  const double y = at.y - centres_[camp].y;
  return compactness_ * (x * x + y * y);
}

// For the pieces of a draft, all of which come from one other tour.
double Board::PullChange(const Draft& to, int from_tour) const {
  const int old_camp = tours_[from_tour].camp;
  const int new_camp = tours_[to.tour].camp;
  double change = 0;
  if (old_camp == new_camp) return change;
  for (const Piece& piece : to.pieces) {
    for (const Slot* slot = piece.first; slot <= piece.last; ++slot) {
      change += Pull(TaskOf(slot->visit), new_camp) - Pull(TaskOf(slot->visit), old_camp);
    }
  }
  return change;
}

bool Board::Try(const Draft& a, double threshold) {
  Totals estimate;
  if (!Estimate(a, estimate) || Delta(a.tour, estimate) >= threshold) return false;
  const Totals totals = Build(a, tails_[0]);
  assert(!atlas_.reversible() || totals.cost == estimate.cost);
  if (totals.cost != estimate.cost && Delta(a.tour, totals) >= threshold) return false;
  const bool changed = totals.cost != tours_[a.tour].totals.cost;
  Replace(a.tour, a.keep, tails_[0]);
  if (changed) objective_.Settle(tours_[a.tour].camp);
  return true;
}

bool Board::Try(const Draft& a, const Draft& b, double threshold) {
  const Tour& first = tours_[a.tour];
  const Tour& second = tours_[b.tour];
  Totals new_a;
  Totals new_b;
  if (!Estimate(a, new_a) || !Estimate(b, new_b)) return false;
  const double estimate = Delta(first, new_a, second, new_b);
  if (estimate >= threshold) return false;
  threshold -= PullChange(a, b.tour) + PullChange(b, a.tour);
  if (estimate >= threshold) return false;
  const Totals exact_a = Build(a, tails_[0]);
  const Totals exact_b = Build(b, tails_[1]);
  assert(!atlas_.reversible() || (exact_a.cost == new_a.cost && exact_b.cost == new_b.cost));
  if (!atlas_.reversible() && Delta(first, exact_a, second, exact_b) >= threshold) return false;
  Replace(a.tour, a.keep, tails_[0]);
  Replace(b.tour, b.keep, tails_[1]);
  objective_.Settle(first.camp);
  if (second.camp != first.camp) objective_.Settle(second.camp);
  return true;
}

// Applies a draft as one step, saving its tour the first time.
double Board::Rewrite(const Draft& draft) {
  const auto saved = std::span(saved_).first(saved_count_);
  if (std::ranges::find(saved, draft.tour, &Saved::tour) == saved.end()) {
    if (saved_count_ == saved_.size()) saved_.emplace_back();
    saved_[saved_count_].tour = draft.tour;
    saved_[saved_count_++].slots = tours_[draft.tour].slots;
  }
  Build(draft, tails_[0]);
  return Replace(draft.tour, draft.keep, tails_[0]);
}

double Board::Remove(int tour, int first, int last) {
  for (int slot = first; slot <= last; ++slot) {
    const TaskId task = TaskOf(tours_[tour].slots[slot].visit);
    places_[task] = {};
    pull_ -= Pull(task, tours_[tour].camp);
  }
  return Rewrite({tour, first - 1, last + 1, {}});
}

double Board::Insert(int tour, int gap, Visit visit) {
  pull_ += Pull(TaskOf(visit), tours_[tour].camp);
  const Slot origin = DepotSlot(problem_.services[visit].from);
  const std::array<Slot, 2> alone = {origin, Follow(origin, visit)};
  const Piece piece = {&alone[1], &alone[1]};
  return Rewrite({tour, gap, gap + 1, {&piece, 1}});
}

Length Board::DriveChange(int camp, Site depot) const {
  const int team = camps_[camp].team;
  const auto depot_or = [&](int other, Site end) {
    return other >= 0 && other < std::ssize(camps_) && camps_[other].team == team
               ? camps_[other].depot
               : end;
  };
  const Site before = depot_or(camp - 1, problem_.stations[team].base);
  const Site after = depot_or(camp + 1, problem_.stations[team].finish);
  const Site old = camps_[camp].depot;
  return atlas_.Drive(before, depot) + atlas_.Drive(depot, after) - atlas_.Drive(before, old) -
         atlas_.Drive(old, after);
}

double Board::MoveDepot(int camp, Site depot, std::span<const int> gaps) {
  double delta = objective_.ApplyDrive(camps_[camp].team, DriveChange(camp, depot));
  moved_depots_.emplace_back(camp, std::exchange(camps_[camp].depot, depot));
  for (size_t i = 0; i < gaps.size(); ++i) {
    const int index = camps_[camp].tours[i];
    const int size = tours_[index].size();
    const std::array<Piece, 2> turned = {PieceOf(index, gaps[i] + 1, size),
                                         PieceOf(index, 1, gaps[i])};
    delta += Rewrite({index, 0, size + 1, turned});
    std::vector<Slot>& slots = tours_[index].slots;
    slots.front() = DepotSlot(problem_.Leave(depot));
    slots.back().from = slots.back().to = problem_.Arrive(depot);
    const Piece all = PieceOf(index, 1, size);
    delta += Rewrite({index, 0, size + 1, {&all, 1}});
  }
  return delta;
}

bool Board::CommitOrUndo(double delta, double threshold) {
  const bool keep = delta + std::exchange(pull_, 0) < threshold;
  for (auto moved = moved_depots_.rbegin(); moved != moved_depots_.rend() && !keep; ++moved) {
    const auto [camp, depot] = *moved;
    objective_.ApplyDrive(camps_[camp].team, DriveChange(camp, depot));
    camps_[camp].depot = depot;
  }
  moved_depots_.clear();
  for (const Saved& saved : std::span(saved_).first(std::exchange(saved_count_, 0))) {
    if (keep) {
      objective_.Settle(tours_[saved.tour].camp);
    } else {
      Replace(saved.tour, -1, saved.slots);
    }
  }
  return keep;
}

}  // namespace linecover
