#include "core/refine/walk_cuts.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>

#include "core/graph/disjoint_sets.h"
#include "core/partition/bisect.h"
#include "core/tours/postman.h"

namespace linecover {
namespace {

// A cut is good if its heavier side is over its share by less than this. Loops change sides up to
// so many times, until it is twice as good.
constexpr double kGoodCut = 0.01;
constexpr int kLoopRounds = 3;
// What regions that are no more compact than their whole count as, against that excess.
constexpr double kSpreadWeight = 0.2;

// Moves paths of strides across a cut until both its sides are closed.
void CloseSides(const Walk& walk, const Patch& patch, std::vector<bool>& second) {
  // What leaves each node on the second side, less what enters it.
  std::vector<int> excess(walk.sites.size());
  for (size_t i = 0; i < second.size(); ++i) {
    if (!second[i]) continue;
    ++excess[walk.strides[i].tail];
    --excess[walk.strides[i].head];
  }
  std::vector<Node> open;
  for (const Node node : Ids<Node>(std::ssize(excess))) {
    if (walk.reversible) excess[node] &= 1;
    if (excess[node] > 0) open.push_back(node);
  }
  if (open.empty()) return;
  // From one end of the cut to the other, so that none is left far from its partner.
  const auto from = [&](Node pole) {
    return [&patch, pole](Node node) {
      return DistanceM(Frame::kPlanar, patch.layout[pole], patch.layout[node]);
    };
  };
  std::ranges::stable_sort(open, {}, from(std::ranges::max(open, {}, from(open[0]))));

  std::vector<const Arc*> reached_by(excess.size());
  std::vector<Node> queue;
  for (const Node start : open) {
    while (excess[start] > 0) {
      queue = {start};
      size_t next = 0;
      for (; next == 0 || (walk.reversible ? excess[queue[next]] == 0 : excess[queue[next]] >= 0);
           ++next) {
        for (const Arc& arc : patch.graph.ArcsFrom(queue[next])) {
          const bool along = walk.strides[arc.tag].tail == arc.tail;
          if (reached_by[arc.head] != nullptr || arc.head == start ||
              (!walk.reversible && along != second[arc.tag]))
            continue;
          reached_by[arc.head] = &arc;
          queue.push_back(arc.head);
        }
      }
      --excess[start];
      excess[queue[next]] += walk.reversible ? -1 : 1;
      for (Node node = queue[next]; node != start; node = reached_by[node]->tail)
        second[reached_by[node]->tag].flip();
      for (const Node node : queue) reached_by[node] = nullptr;
    }
  }
}

// Gives all but the heaviest component of one side to the other.
void KeepConnected(const Walk& walk, bool side, std::vector<bool>& second) {
  DisjointSets sets(static_cast<int>(walk.sites.size()));
  for (size_t i = 0; i < second.size(); ++i) {
    if (second[i] == side) sets.Join(walk.strides[i].tail.value(), walk.strides[i].head.value());
  }
  std::vector<int64_t> weights(walk.sites.size());
  for (size_t i = 0; i < second.size(); ++i) {
    if (second[i] == side)
      weights[sets.Find(walk.strides[i].tail.value())] += walk.strides[i].weight.count() + 1;
  }
  const auto heaviest = std::ranges::max_element(weights) - weights.begin();
  for (size_t i = 0; i < second.size(); ++i) {
    if (second[i] == side && sets.Find(walk.strides[i].tail.value()) != heaviest) second[i] = !side;
  }
}

// Moves closed runs of a walk over one side, which starts at `start`, to the other where they touch
// it: the longest first, for as long as that gets nearer to `wanted`. Returns the weight moved.
double MoveLoops(const Walk& walk, bool side, Node start, double wanted,
                 std::vector<bool>& second) {
  std::vector<Road> roads;
  std::vector<bool> touches(walk.sites.size());
  for (int i = 0; i < std::ssize(second); ++i) {
    const Walk::Stride& stride = walk.strides[i];
    if (second[i] == side) {
      roads.push_back({stride.tail, stride.head, {0, walk.reversible ? 0 : kInfinite}, i});
    } else {
      touches[stride.tail] = touches[stride.head] = true;
    }
  }
  const std::vector<Passage> order =
      EulerCircuits(static_cast<int>(walk.sites.size()), roads, start);
  struct Loop {
    double weight;
    int begin;
    int end;
  };
  std::vector<Loop> loops;
  std::vector<double> sums = {0};
  std::vector<int> last_at(walk.sites.size(), kNone);
  std::vector<int> before;  // For each position, the last at the same node.
  int touched = kNone;
  for (int i = 0; i < std::ssize(order); ++i) {
    const Node node = order[i].road.tail(order[i].backward);
    if (touches[node]) touched = i;
    before.push_back(std::exchange(last_at[node], i));
    for (int begin = before[i]; begin != kNone && sums[i] - sums[begin] < 2 * wanted;
         begin = before[begin]) {
      if (touched >= begin) loops.push_back({sums[i] - sums[begin], begin, i});
    }
    sums.push_back(sums[i] + walk.strides[order[i].road.tag].weight.real());
  }
  std::ranges::stable_sort(loops, std::greater(), &Loop::weight);
  double moved = 0;
  for (const double leeway : {1.1, 2.0}) {
    for (const auto& [weight, begin, end] : loops) {
      const auto run = std::span(order).subspan(begin, end - begin);
      const auto stays = [&](const Passage& passage) { return second[passage.road.tag] == side; };
      if (weight >= leeway * (wanted - moved) || !std::ranges::all_of(run, stays)) continue;
      for (const Passage& passage : run) second[passage.road.tag] = !side;
      moved += weight;
    }
    if (moved > 0) break;
  }
  return moved;
}

// A walk that is still to be cut in `count`.
struct WalkPart {
  Walk walk;
  int count = 1;
  std::vector<double> away = {};  // For each node, the way from the depot, if there is one.
};

WalkPart SideOf(const WalkPart& whole, const std::vector<bool>& second, bool side, int count) {
  WalkPart part = {.walk = {.sites = {}, .strides = {}, .reversible = whole.walk.reversible},
                   .count = count};
  std::vector<Node> nodes(whole.walk.sites.size());
  for (size_t i = 0; i < second.size(); ++i) {
    if (second[i] != side) continue;
    Walk::Stride& stride = part.walk.strides.emplace_back(whole.walk.strides[i]);
    for (Node* end : {&stride.tail, &stride.head}) {
      if (nodes[*end] == kNone) {
        nodes[*end] = Node(std::ssize(part.walk.sites));
        part.walk.sites.push_back(whole.walk.sites[*end]);
        if (!whole.away.empty()) part.away.push_back(whole.away[*end]);
      }
      *end = nodes[*end];
    }
  }
  return part;
}

// Cuts one part in two.
class Cutter {
 public:
  Cutter(const Problem& problem, const WalkPart& part, Site depot)
      : part_(part),
        patch_(PatchOf(problem, part.walk)),
        total_(std::max(1.0, patch_.work.real())) {
    if (depot != kNone) centre_ = problem.layout[depot];
  }

  // Nothing if it is a single loop.
  std::optional<std::array<WalkPart, 2>> Cut(int attempts, Random& random) const {
    Trial best;
    double angle = 2 * std::numbers::pi * random.Unit();
    for (int attempt = 0; attempt < attempts && best.badness > kGoodCut; ++attempt) {
      angle += kGoldenAngle;
      const std::vector<double> keys = attempt % 3 == 1 ? KeysBetweenPoles(patch_, random)
                                       : centre_        ? KeysAround(angle, attempt)
                                                        : KeysAlong(patch_, angle);
      const int count = random.Chance(0.5) ? part_.count / 2 : (part_.count + 1) / 2;
      std::vector<bool> second = SweepCut(patch_, keys, total_ * count / part_.count);
      CloseSides(part_.walk, patch_, second);
      KeepConnected(part_.walk, true, second);
      KeepConnected(part_.walk, false, second);
      Trial trial = Judge(std::move(second));
      for (int round = 0; round < kLoopRounds && trial.count > 0; ++round) {
        const bool heavy = trial.excess > 0;
        if (std::abs(trial.excess) < kGoodCut / 2 * total_ / part_.count ||
            MoveLoops(part_.walk, heavy, trial.starts[heavy], std::abs(trial.excess),
                      trial.second) == 0)
          break;
        trial = Judge(std::move(trial.second));
      }
      if (trial.badness < best.badness) best = std::move(trial);
    }
    if (best.count == 0) return std::nullopt;
    return std::array{SideOf(part_, best.second, false, part_.count - best.count),
                      SideOf(part_, best.second, true, best.count)};
  }

 private:
  struct Trial {
    std::vector<bool> second = {};
    int count = 0;  // Of the second side. None if either is empty.
    double badness = std::numeric_limits<double>::infinity();
    double excess = 0;                // What the second side should give to the first.
    std::array<Node, 2> starts = {};  // Each side's nearest to the depot.
  };

  // For each node, its bearing from the depot. The first attempt faces the part's centre.
  std::vector<double> KeysAround(double angle, int attempt) const {
    Point facing = {std::cos(angle), std::sin(angle)};
    if (attempt % 3 == 0) {
      facing = {};
      for (const Point at : patch_.layout)
        facing = {facing.x + at.x - centre_->x, facing.y + at.y - centre_->y};
    }
    const double sign = attempt % 2 == 0 ? 1 : -1;
    std::vector<double> keys;
    keys.reserve(patch_.layout.size());
    for (const Point at : patch_.layout) {
      const Point way = {at.x - centre_->x, at.y - centre_->y};
      const double along = way.x * facing.x + way.y * facing.y;
      const double across = way.y * facing.x - way.x * facing.y;
      // It rises as the angle does, and takes less time.
      keys.push_back(
          sign * std::copysign(1 - along / (std::abs(along) + std::abs(across) + 1e-9), across));
    }
    return keys;
  }

  Trial Judge(std::vector<bool> second) const {
    std::array<double, 2> weights = {};
    std::array<Node, 2> starts = {};
    for (size_t i = 0; i < second.size(); ++i) {
      const Walk::Stride& stride = part_.walk.strides[i];
      weights[second[i]] += stride.weight.real();
      Node& start = starts[second[i]];
      if (start == kNone || (centre_ && part_.away[stride.tail] < part_.away[start]))
        start = stride.tail;
    }
    if (starts[0] == kNone || starts[1] == kNone) return {};
    const int count =
        std::clamp<int>(std::lround(part_.count * weights[1] / total_), 1, part_.count - 1);
    const int others = part_.count - count;
    const auto way = [&](int side) { return centre_ ? 2 * part_.away[starts[side]] : 0; };
    const std::array each = {weights[0] / others + way(0), weights[1] / count + way(1)};
    double badness =
        (std::max(each[0], each[1]) - std::min(way(0), way(1))) * part_.count / total_ - 1;
    if (!centre_) badness += kSpreadWeight * SpreadAfter(patch_, second);
    return {std::move(second), count, badness, (each[1] - each[0]) * count * others / part_.count,
            starts};
  }

  const WalkPart& part_;
  const Patch patch_;
  const double total_;
  std::optional<Point> centre_;
};

void CutAll(const Problem& problem, WalkPart part, Site depot, int attempts, Random& random,
            const Context& context, std::vector<WalkPart>& parts) {
  std::optional<std::array<WalkPart, 2>> sides;
  if (part.count > 1 && part.walk.strides.size() > 1 && !context.stopped())
    sides = Cutter(problem, part, depot).Cut(attempts, random);
  if (!sides) return parts.push_back(std::move(part));
  part = {};
  for (WalkPart& side : *sides)
    CutAll(problem, std::move(side), depot, attempts, random, context, parts);
}

}  // namespace

Patch PatchOf(const Problem& problem, const Walk& walk) {
  std::vector<Patch::Piece> pieces;
  pieces.reserve(walk.strides.size());
  for (const Walk::Stride& stride : walk.strides)
    pieces.push_back({stride.tail, stride.head, stride.weight, {}});
  return {problem, walk.sites, std::move(pieces)};
}

std::vector<Walk> CutIntoRegions(const Problem& problem, Walk walk, int count, int attempts,
                                 Random& random, const Context& context) {
  std::vector<WalkPart> parts;
  CutAll(problem, {std::move(walk), count}, {}, attempts, random, context, parts);
  std::vector<Walk> walks;
  walks.reserve(parts.size());
  for (WalkPart& part : parts) walks.push_back(std::move(part.walk));
  return walks;
}

std::vector<Visit> CutIntoTours(const Problem& problem, const Walk& walk, Site depot, int count,
                                int attempts, Random& random) {
  WalkPart whole = {walk, count};
  {
    const auto workspace = problem.workspaces.Borrow();
    workspace->search.Start(problem.streets, Node(depot));
    for (const Site site : walk.sites)
      whole.away.push_back(std::min(1e15, workspace->search.Reach(Node(site)).weight.real()));
  }
  std::vector<WalkPart> parts;
  CutAll(problem, std::move(whole), depot, attempts, random, {}, parts);
  std::vector<Visit> visits;
  for (const WalkPart& part : parts) {
    Node start = part.walk.strides[0].tail;
    for (const Walk::Stride& stride : part.walk.strides) {
      if (part.away[stride.tail] < part.away[start]) start = stride.tail;
    }
    std::ranges::copy(part.walk.VisitsFrom(start), std::back_inserter(visits));
  }
  return visits;
}

}  // namespace linecover
