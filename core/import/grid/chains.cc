#include "core/import/grid/chains.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "core/graph/planar.h"

namespace linecover {
namespace {

// The chains that end at each cell. A ring is there twice.
using Meetings = absl::flat_hash_map<int, absl::InlinedVector<int, 4>>;

Meetings FindMeetings(const std::vector<Chain>& chains) {
  Meetings meetings;
  meetings.reserve(chains.size());
  for (int id = 0; id < std::ssize(chains); ++id) {
    meetings[chains[id].front()].push_back(id);
    meetings[chains[id].back()].push_back(id);
  }
  return meetings;
}

void StartAt(Chain& chain, int cell) {
  if (chain.front() != cell) std::reverse(chain.begin(), chain.end());
}

void DropEmpty(std::vector<Chain>& chains) {
  std::erase_if(chains, [](const Chain& chain) { return chain.empty(); });
}

double Apart(const ClearanceMap& clearance, int a, int b) {
  return planar::Distance(clearance.centre(a), clearance.centre(b));
}

// By chords of a few cells, which leaves out most of the staircase.
double RoughLength(const Chain& chain, const ClearanceMap& clearance) {
  double length = 0;
  for (size_t i = 0; i + 1 < chain.size(); i += 6) {
    length += Apart(clearance, chain[i], chain[std::min(i + 6, chain.size() - 1)]);
  }
  return length;
}

// Joins chains wherever just two meet.
void JoinInRows(std::vector<Chain>& chains) {
  const Meetings meetings = FindMeetings(chains);
  for (int id = 0; id < std::ssize(chains); ++id) {
    Chain& chain = chains[id];
    for (int side = 0; side < 2 && !chain.empty(); ++side) {
      for (int last = id; chain.front() != chain.back();) {
        const auto& here = meetings.at(chain.back());
        if (here.size() != 2) break;
        last = here[0] == last ? here[1] : here[0];
        Chain next = std::exchange(chains[last], {});
        StartAt(next, chain.back());
        chain.insert(chain.end(), next.begin() + 1, next.end());
      }
      std::reverse(chain.begin(), chain.end());
    }
  }
  DropEmpty(chains);
}

// Cuts off the start of `chain` for as long as it climbs out of a corner, where clearance grows by
// 0.7 of the distance, and so by over half of that even in cells. Keeps at least its last step.
void LeaveCorner(Chain& chain, const ClearanceMap& clearance) {
  size_t best = 0;
  double best_score = clearance.at(chain[0]) + 0.25;  // Less is only the roughness of the walls.
  for (size_t i = 1; i + 1 < chain.size(); ++i) {
    const double score = clearance.at(chain[i]) - 0.35 * Apart(clearance, chain[0], chain[i]);
    if (score < best_score - 1.5) break;
    if (score > best_score) std::tie(best, best_score) = std::pair(i, score);
  }
  chain.erase(chain.begin(), chain.begin() + best);
}

int PruneOnce(std::vector<Chain>& chains, const ClearanceMap& clearance,
              std::optional<double> min_spur) {
  const Meetings meetings = FindMeetings(chains);
  const auto is_tip = [&](int cell) { return meetings.at(cell).size() == 1; };
  // How far each chain is from being long enough; 0 unless it is a spur.
  std::vector<double> shortfalls(chains.size());
  for (size_t id = 0; id < chains.size(); ++id) {
    Chain& chain = chains[id];
    if (is_tip(chain.back())) std::reverse(chain.begin(), chain.end());
    if (!is_tip(chain.front())) continue;
    const double tip = clearance.at(chain.front());
    const double root = clearance.at(chain.back());
    const double needed = is_tip(chain.back()) ? 3 : 2 * root - tip + 2;
    shortfalls[id] = std::max(min_spur.value_or(needed) - RoughLength(chain, clearance), 0.0);
  }
  int count = 0;
  for (int id = 0; id < std::ssize(chains); ++id) {
    if (shortfalls[id] == 0) continue;
    // Where every branch is a spur, the best two stay, so that a room keeps a line.
    const auto& siblings = meetings.at(chains[id].back());
    int better = 0;
    bool all_spurs = siblings.size() > 1;
    for (const int other : siblings) {
      all_spurs &= shortfalls[other] > 0;
      if (std::pair(shortfalls[other], other) < std::pair(shortfalls[id], id)) ++better;
    }
    if (all_spurs && better < 2) continue;
    chains[id].clear();
    ++count;
  }
  DropEmpty(chains);
  JoinInRows(chains);
  return count;
}

// Makes `chain` start at `centre` instead, by a straight step past its cells within `reach` if
// that is clear, and otherwise along `way`, which leads from `centre` to its start.
void MoveStart(Chain& chain, const Chain& way, double reach, const ClearanceMap& clearance,
               double radius) {
  const int centre = way.front();
  size_t skip = 0;
  while (2 * (skip + 2) < chain.size() && Apart(clearance, centre, chain[skip]) < reach) ++skip;
  if (clearance.IsClear(clearance.centre(centre), clearance.centre(chain[skip]), radius)) {
    chain.erase(chain.begin(), chain.begin() + skip);
    if (chain.front() != centre) chain.insert(chain.begin(), centre);
  } else {
    chain.insert(chain.begin(), way.begin(), way.end() - 1);
  }
}

// Douglas and Peucker's simplification, with short cuts that must also be clear.
std::vector<Point> Simplify(const std::vector<Point>& points, const ClearanceMap& clearance,
                            double radius) {
  std::vector<Point> kept = {points[0]};
  size_t from = 0;
  for (std::vector<size_t> goals = {points.size() - 1}; !goals.empty();) {
    const size_t to = goals.back();
    size_t farthest = (from + to) / 2;
    double deviation = 0.5;  // What a straight line drawn in cells can stray.
    bool straight = true;
    for (size_t i = from + 1; i < to; ++i) {
      const double distance = planar::DistanceToSegment(points[i], points[from], points[to]);
      if (distance > deviation)
        std::tie(farthest, deviation, straight) = std::tuple(i, distance, false);
    }
    // A chord is shorter than its arc, by too much on a tight bend.
    double arc = 0;
    for (size_t i = from; i < to && straight; ++i)
      arc += planar::Distance(points[i], points[i + 1]);
    straight =
        straight && (to - from > 48 || arc <= 1.01 * planar::Distance(points[from], points[to]));
    if (to == from + 1 || (straight && clearance.IsClear(points[from], points[to], radius))) {
      kept.push_back(points[to]);
      from = to;
      goals.pop_back();
    } else {
      // Halving a long line keeps the work near linear, whatever its shape.
      goals.push_back(to - from > 4096 ? (from + to) / 2 : farthest);
    }
  }
  return kept;
}

}  // namespace

absl::StatusOr<int> PruneSpurs(std::vector<Chain>& chains, const ClearanceMap& clearance,
                               std::optional<double> min_spur, const Context& context) {
  // Each round bares the spurs behind those of the last. Few maps need more than four.
  constexpr int kMaxRounds = 16;
  int total = 0;
  for (int round = 0, count = 1; round < kMaxRounds && count > 0; ++round, total += count) {
    RETURN_IF_ERROR(context.Check());
    count = PruneOnce(chains, clearance, min_spur);
  }
  const Meetings meetings = FindMeetings(chains);
  for (Chain& chain : chains) {
    for (int side = 0; side < 2; ++side) {
      if (meetings.at(chain.front()).size() == 1) LeaveCorner(chain, clearance);
      std::reverse(chain.begin(), chain.end());
    }
  }
  return total;
}

void MergeJunctions(std::vector<Chain>& chains, const ClearanceMap& clearance, double radius) {
  const Meetings meetings = FindMeetings(chains);
  std::vector<std::pair<size_t, int>> by_size;
  by_size.reserve(chains.size());
  for (int id = 0; id < std::ssize(chains); ++id) by_size.emplace_back(chains[id].size(), id);
  std::sort(by_size.begin(), by_size.end());
  absl::flat_hash_set<int> moved;
  for (const auto& [size, id] : by_size) {
    const Chain link = chains[id];
    const int a = link.front();
    const int b = link.back();
    if (a == b || moved.contains(a) || moved.contains(b)) continue;
    if (meetings.at(a).size() < 3 || meetings.at(b).size() < 3) continue;
    const double length = RoughLength(link, clearance);
    if (length > std::max(0.6 * std::min(clearance.at(a), clearance.at(b)), 3.0)) continue;
    const auto middle = link.begin() + size / 2;
    moved.insert({a, b, *middle});
    chains[id].clear();
    for (const Chain& way :
         {Chain(std::reverse_iterator(middle + 1), link.rend()), Chain(middle, link.end())}) {
      for (const int other : meetings.at(way.back())) {
        if (other == id || way.size() == 1) continue;
        StartAt(chains[other], way.back());
        MoveStart(chains[other], way, length + 2, clearance, radius);
      }
    }
  }
  DropEmpty(chains);
}

std::vector<Point> Smooth(const Chain& chain, const ClearanceMap& clearance, double radius) {
  std::vector<Point> points;
  points.reserve(chain.size());
  for (const int cell : chain) points.push_back(clearance.centre(cell));
  constexpr int kPasses = 6;
  for (int pass = 0; pass < kPasses; ++pass) {
    Point before = points[0];
    for (size_t i = 1; i + 1 < points.size(); ++i) {
      const Point neighbours = planar::Between(before, points[i + 1], 0.5);
      const Point moved = planar::Between(points[i], neighbours, 0.5);
      before = points[i];
      if (moved != points[i] && clearance.IsClear(points[i - 1], moved, radius) &&
          clearance.IsClear(moved, points[i + 1], radius)) {
        points[i] = moved;
      }
    }
  }
  return Simplify(points, clearance, radius);
}

}  // namespace linecover
