#include "core/partition/bisect.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

#include "core/graph/disjoint_sets.h"

namespace linecover {
namespace {

// The share of the work by which a cut may miss its target to make its sides a tenth more compact.
constexpr double kImbalancePerTenth = 0.004;

struct Cut {
  std::vector<bool> second;  // For each piece.
  double badness = std::numeric_limits<double>::infinity();
};

// The pieces nearly in order of their keys, by a counting sort.
std::vector<int> SortPieces(const Patch& patch, const std::vector<double>& keys) {
  const auto [least, most] = std::ranges::minmax(keys);
  const size_t count = patch.pieces.size();
  const double scale = most > least ? static_cast<double>(count) / (most - least) : 0;
  std::vector<int> buckets(count);
  std::vector<int> starts(2 * count + 3);
  for (size_t i = 0; i < count; ++i) {
    const Patch::Piece& piece = patch.pieces[i];
    buckets[i] = static_cast<int>((keys[piece.a] - least + (keys[piece.b] - least)) * scale);
    ++starts[buckets[i] + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> sorted(count);
  for (size_t i = 0; i < count; ++i) sorted[starts[buckets[i]]++] = static_cast<int>(i);
  return sorted;
}

// The pieces in order of their keys, as far as that keeps every prefix connected. One whose turn
// comes before it touches the prefix joins as soon as it does.
std::vector<int> Sweep(const Patch& patch, const std::vector<double>& keys) {
  std::vector<uint8_t> opened(keys.size());
  std::vector<uint8_t> waiting(patch.pieces.size());
  std::vector<uint8_t> awaited(keys.size());
  std::vector<int> order;
  order.reserve(patch.pieces.size());
  const std::vector<int> sorted = SortPieces(patch, keys);
  opened[patch.pieces[sorted[0]].a] = true;
  for (const int turn : sorted) {
    const Patch::Piece& own = patch.pieces[turn];
    if (!opened[own.a] && !opened[own.b]) {
      waiting[turn] = awaited[own.a] = awaited[own.b] = true;
      continue;
    }
    order.push_back(turn);
    for (size_t next = order.size() - 1; next < order.size(); ++next) {
      for (const Node end : {patch.pieces[order[next]].a, patch.pieces[order[next]].b}) {
        opened[end] = true;
        if (!std::exchange(awaited[end], false)) continue;
        for (const Arc& arc : patch.graph.ArcsFrom(end)) {
          if (std::exchange(waiting[arc.tag], false)) order.push_back(arc.tag);
        }
      }
    }
  }
  return order;
}

// Work plus a trace, so that pieces without any still fall on either side in proportion.
double Mass(const Patch::Piece& piece) { return piece.work.real() + 1e-3; }

// The second side is a component of a suffix of `order`. All else touches the prefix, and so is
// connected too.
std::vector<bool> SecondSide(const Patch& patch, const std::vector<int>& order, double target) {
  DisjointSets sets(patch.graph.node_count());
  std::vector<double> weights(patch.sites.size());
  size_t best = order.size() - 1;
  double best_error = std::numeric_limits<double>::infinity();
  for (size_t i = order.size() - 1; i > 0; --i) {
    const Patch::Piece& piece = patch.pieces[order[i]];
    int a = sets.Find(piece.a.value());
    int b = sets.Find(piece.b.value());
    if (weights[a] < weights[b]) std::swap(a, b);
    weights[a] += Mass(piece) + (sets.Join(a, b) ? weights[b] : 0);
    if (std::abs(weights[a] - target) < best_error) {
      best_error = std::abs(weights[a] - target);
      best = i;
    }
  }
  sets = DisjointSets(patch.graph.node_count());
  for (size_t i = best; i < order.size(); ++i)
    sets.Join(patch.pieces[order[i]].a.value(), patch.pieces[order[i]].b.value());
  std::vector<bool> second(order.size());
  const int root = sets.Find(patch.pieces[order[best]].a.value());
  for (size_t i = best; i < order.size(); ++i)
    second[order[i]] = sets.Find(patch.pieces[order[i]].a.value()) == root;
  return second;
}

// The weighted sum of squared distances from a set's centre.
struct Moments {
  double weight = 0;
  Point sum;
  double squares = 0;

  void Add(Point point, double mass) {
    weight += mass;
    sum = {sum.x + mass * point.x, sum.y + mass * point.y};
    squares += mass * (point.x * point.x + point.y * point.y);
  }
  double Spread() const {
    return weight > 0 ? squares - (sum.x * sum.x + sum.y * sum.y) / weight : 0;
  }
};

}  // namespace

std::vector<double> KeysAlong(const Patch& patch, double angle) {
  const Point along = {std::cos(angle), std::sin(angle)};
  std::vector<double> keys;
  keys.reserve(patch.layout.size());
  for (const Point point : patch.layout) keys.push_back(point.x * along.x + point.y * along.y);
  return keys;
}

std::vector<double> KeysBetweenPoles(const Patch& patch, Random& random) {
  std::vector<double> keys(patch.sites.size());
  Dijkstra search;
  Node pole(random.Below(patch.sites.size()));
  for (const double sign : {1.0, -0.9}) {
    search.Start(patch.graph, pole);
    for (Node node; (node = search.Next()) != kNone; pole = node) {
      keys[node] += sign * search.cost(node).weight.real();
    }
  }
  return keys;
}

std::vector<bool> SweepCut(const Patch& patch, const std::vector<double>& keys, double target) {
  return SecondSide(patch, Sweep(patch, keys), target);
}

double SpreadAfter(const Patch& patch, const std::vector<bool>& second) {
  std::array<Moments, 2> sides;
  Moments whole;
  for (size_t i = 0; i < patch.pieces.size(); ++i) {
    const Point at = patch.layout[patch.pieces[i].a];
    const Point local = {at.x - patch.layout[0].x, at.y - patch.layout[0].y};
    sides[second[i]].Add(local, Mass(patch.pieces[i]));
    whole.Add(local, Mass(patch.pieces[i]));
  }
  return (sides[0].Spread() + sides[1].Spread()) / std::max(1e-9, whole.Spread());
}

std::pair<std::vector<LinkId>, std::vector<LinkId>> Bisect(const Patch& patch, double share,
                                                           int attempts, Random& random,
                                                           std::optional<double> toward) {
  double total = 0;
  for (const Patch::Piece& piece : patch.pieces) total += Mass(piece);
  const double target = (1 - share) * total;
  double angle = 2 * std::numbers::pi * random.Unit();
  Cut best;
  for (int attempt = 0; attempt < attempts; ++attempt) {
    const std::vector<double> keys = toward ? KeysAlong(patch, *toward + 2 * random.Unit() - 1)
                                     : attempt % 3 == 1 ? KeysBetweenPoles(patch, random)
                                                        : KeysAlong(patch, angle += kGoldenAngle);
    Cut cut{.second = SweepCut(patch, keys, target)};
    double mass = 0;
    for (size_t i = 0; i < patch.pieces.size(); ++i)
      mass += cut.second[i] ? Mass(patch.pieces[i]) : 0;
    cut.badness =
        std::abs(mass - target) / total + 10 * kImbalancePerTenth * SpreadAfter(patch, cut.second);
    if (attempt == 0 || cut.badness < best.badness) best = std::move(cut);
  }
  std::pair<std::vector<LinkId>, std::vector<LinkId>> sides;
  for (size_t i = 0; i < patch.pieces.size(); ++i) {
    if (patch.pieces[i].link == kNone) continue;
    (best.second[i] ? sides.second : sides.first).push_back(patch.pieces[i].link);
  }
  return sides;
}

}  // namespace linecover
