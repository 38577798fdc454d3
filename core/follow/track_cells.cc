#include "core/follow/track_cells.h"

#include <algorithm>
#include <cmath>

namespace linecover {

int TrackCells::CellAt(const EdgePlace& place, bool backward) {
  const Lane& own = lanes_[LaneOf({place.edge, backward})];
  const double along_m = backward ? own.length_m - place.along_m : place.along_m;
  return own.first_cell +
         static_cast<int>(std::clamp(along_m / own.cell_m, 0.0, own.cell_count - 1.0));
}

int TrackCells::LaneOf(Pass pass) {
  constexpr double kMostCells = 100'000;
  const auto [entry, is_new] = forward_lanes_.try_emplace(pass.edge, lanes_.size());
  const int forward = entry->second;
  if (!is_new) return forward + (pass.backward ? 1 : 0);

  const Frame frame = map_.network.frame();
  const double length_m = std::max(1e-3, map_.finder.LengthM(pass.edge));
  const auto count =
      static_cast<int>(std::clamp(std::round(length_m / map_.cell_m()), 1.0, kMostCells));
  const int first = static_cast<int>(cells_.size());
  for (const bool backward : {false, true}) {
    lanes_.push_back({{pass.edge, backward},
                      length_m,
                      length_m / count,
                      first + (backward ? count : 0),
                      count,
                      map_.planned.UseOf(robot_, {pass.edge, backward})});
  }
  const Polyline line = map_.network.Line(pass.edge);
  size_t next = 1;
  Spot from = InSpace(frame, line[0]);
  Spot to = InSpace(frame, line[1]);
  double start_m = 0;
  double segment_m = DistanceM(frame, line[0], line[1]);
  for (int i = 0; i < count; ++i) {
    const double along_m = (i + 0.5) * length_m / count;
    while (along_m > start_m + segment_m && next + 1 < line.size()) {
      from = std::exchange(to, InSpace(frame, line[++next]));
      start_m += std::exchange(segment_m, DistanceM(frame, line[next - 1], line[next]));
    }
    const double share = std::min(1.0, (along_m - start_m) / std::max(1e-9, segment_m));
    // A long chord runs under the ground.
    cells_.push_back({segment_m > 1000
                          ? InSpace(frame, Between(frame, line[next - 1], line[next], share))
                          : Spot{std::lerp(from[0], to[0], share), std::lerp(from[1], to[1], share),
                                 std::lerp(from[2], to[2], share)},
                      forward});
  }
  for (int i = count - 1; i >= 0; --i) cells_.push_back({cells_[first + i].at, forward + 1});
  return forward + (pass.backward ? 1 : 0);
}

double TrackCells::TurnCost(Pass from, Pass to, size_t choices) const {
  constexpr double kUnplanned = 2;
  constexpr double kUTurn = 4;
  constexpr double kWrongWay = 2;
  constexpr double kChoice = 0.4;
  const bool turns_back = from.edge == to.edge && from.backward != to.backward;
  double cost = turns_back && choices > 1 ? kUTurn : 0;
  if (turns_back || choices > 2) cost += map_.planned.empty() ? kChoice : kUnplanned;
  return cost + (to.backward && map_.network.edge(to.edge).oneway ? kWrongWay : 0);
}

// Dijkstra's search, on a list so short that it needs no heap.
void TrackCells::FindExits(int lane) {
  constexpr size_t kMostExits = 48;
  constexpr double kDearest = 9;
  const auto rank = [&](const Exit& exit) { return exit.cost + exit.way_m / map_.cell_m() / 2; };
  std::vector<Exit> exits;
  for (int done = kNone; done < std::ssize(exits); ++done) {
    if (done != kNone)
      std::swap(exits[done],
                *std::ranges::min_element(exits.begin() + done, exits.end(), {}, rank));
    const Exit last = done != kNone ? exits[done] : Exit{lane};
    const double way_m = done != kNone ? last.way_m + lanes_[last.lane].length_m : 0;
    if (way_m > map_.reach_m()) continue;
    const Pass from = lanes_[last.lane].pass;
    const std::span<const Pass> choices = map_.exits[map_.network.head(from)];
    for (const Pass to : choices) {
      if (map_.network.edge(to.edge).kind != EdgeKind::kLine) continue;
      const bool planned = map_.planned.Turns(robot_, from, to);
      const double cost = last.cost + (planned ? 0 : TurnCost(from, to, choices.size()));
      if (cost > kDearest) continue;
      const Exit exit = {LaneOf(to), way_m, cost, done, last.planned && planned};
      const auto known = std::ranges::find(exits, exit.lane, &Exit::lane);
      if (known == exits.end()) {
        if (exits.size() < kMostExits) exits.push_back(exit);
      } else if (known - exits.begin() > done && rank(exit) < rank(*known)) {
        *known = exit;
      }
    }
  }
  lanes_[lane].exits = std::move(exits);
  lanes_[lane].has_exits = true;
}

}  // namespace linecover
