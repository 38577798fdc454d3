// The town is laid out on a lattice, grown outward from its centre until it is long enough, and
// bent by smooth noise. The bending never folds the plane, so streets meet only at junctions.

#include "tools/town.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <queue>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/graph/network_builder.h"

namespace linecover {
namespace {

constexpr double kBlockM = 115;
constexpr double kMetresPerDegree = kEarthRadiusM * std::numbers::pi / 180;

// Independent streams of chance.
enum Stream { kBendX, kBendY = 4, kSpacing = 8, kJitter, kSuburb, kOutline, kGap, kStub, kRiver };

// Chance as a pure function of place, so that no order of work can change the town.
class Chance {
 public:
  explicit Chance(uint64_t seed) : seed_(seed) {}

  // From 0 to 1.
  double At(int stream, int64_t i, int64_t j) const {
    uint64_t state = seed_;
    for (const int64_t part : {int64_t{stream}, i, j}) {  // SplitMix64.
      state += static_cast<uint64_t>(part) * 0xD1B54A32D192ED03 + 0x9E3779B97F4A7C15;
      state = (state ^ state >> 30) * 0xBF58476D1CE4E5B9;
      state = (state ^ state >> 27) * 0x94D049BB133111EB;
      state ^= state >> 31;
    }
    return static_cast<double>(state >> 11) * 0x1p-53;
  }

  // From -1 to 1, changing smoothly over about `scale`.
  double Smooth(int stream, Point at, double scale) const {
    const Point cell = {at.x / scale + 0.37, at.y / scale + 0.61};
    const auto i = static_cast<int64_t>(std::floor(cell.x));
    const auto j = static_cast<int64_t>(std::floor(cell.y));
    const auto ease = [](double t) { return t * t * (3 - 2 * t); };
    const auto row = [&](int64_t k) {
      return std::lerp(At(stream, i, k), At(stream, i + 1, k), ease(cell.x - i));
    };
    return 2 * std::lerp(row(j), row(j + 1), ease(cell.y - j)) - 1;
  }

 private:
  uint64_t seed_;
};

// 0 for a local street, then 1 to 3 for ever greater roads, by the lattice line that it follows.
int RankOfLine(int line) { return line % 24 == 0 ? 3 : line % 8 == 0 ? 2 : line % 4 == 0 ? 1 : 0; }

struct Street {
  int from = 0;
  int to = 0;
  int rank = 0;
  bool oneway = false;
  std::vector<Point> line;  // In metres.
};

class Town {
 public:
  explicit Town(const TownOptions& options)
      : options_(options),
        chance_(options.seed),
        reach_(24 + static_cast<int>(3 * std::sqrt(options.length_km))),
        vertex_at_((2 * reach_ + 1) * (2 * reach_ + 1), kNone) {}

  // Adds junctions in the order of their distance from the centre, each with its streets to those
  // before it, so the town is connected whenever it stops.
  void Grow() {
    using Entry = std::pair<double, std::array<int, 2>>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> frontier;
    frontier.push({0, {0, 0}});
    while (!frontier.empty() && length_m_ < options_.length_km * 1000) {
      const auto [i, j] = frontier.top().second;
      frontier.pop();
      if (VertexAt(i, j) != kNone) continue;
      VertexAt(i, j) = vertex_count_++;
      for (const auto& [di, dj] : {std::pair(1, 0), {0, 1}, {-1, 0}, {0, -1}}) {
        const int k = i + di;
        const int l = j + dj;
        if (std::max(std::abs(k), std::abs(l)) > reach_) continue;
        const int rank = RankOfLine(di == 0 ? i : j);
        const Point middle = {(i + k) / 2.0, (j + l) / 2.0};
        const bool wet = Bank(i, j) == 0 || Bank(i, j) != Bank(k, l);
        if (wet && (rank < 2 || di != 0)) continue;
        if (rank == 0 && chance_.At(kGap, i + k, j + l) < 0.1 + 0.38 * Suburb(middle)) {
          // A gap in the lattice. From one side, a cul-de-sac may lead into it.
          const double stub = chance_.At(kStub, i + k, j + l);
          if (stub < 0.7 && (stub < 0.35) == (di + dj > 0)) {
            const double share = 0.45 + 0.5 * std::fmod(stub, 0.35);
            Add({VertexAt(i, j), vertex_count_++, 0, false, Trace(i, j, k, l, share)});
          }
        } else if (VertexAt(k, l) == kNone) {
          frontier.push({Remoteness(k, l), {k, l}});
        } else {
          Street street = {VertexAt(i, j), VertexAt(k, l), rank, false, Trace(i, j, k, l, 1)};
          street.oneway = options_.oneway_streets && rank == 0 && Suburb(middle) < 0.4;
          // Neighbouring one-way streets run opposite ways.
          if (((di == 0 ? i : j) % 2 == 0) != (di + dj > 0)) {
            std::swap(street.from, street.to);
            std::reverse(street.line.begin(), street.line.end());
          }
          Add(std::move(street));
        }
      }
    }
  }

  // Makes two-way each street with an end that cannot be both reached from the centre and left.
  void OpenTraps() {
    const std::vector<bool> reached = Reachable(false);
    const std::vector<bool> left = Reachable(true);
    for (Street& street : streets_) {
      for (const int end : {street.from, street.to}) {
        if (!reached[end] || !left[end]) street.oneway = false;
      }
    }
  }

  absl::StatusOr<Network> Build() const {
    constexpr std::array<const char*, 4> kClasses = {"residential", "tertiary", "secondary",
                                                     "primary"};
    const auto degrees = [](double metres) {
      return std::round(metres / kMetresPerDegree * 1e7) / 1e7;
    };
    NetworkBuilder builder(Frame::kGeographic);
    for (const Street& street : streets_) {
      std::vector<Point> line = street.line;
      for (Point& point : line) point = {degrees(point.x), degrees(point.y)};
      EdgeInput edge;
      edge.name = absl::StrCat(builder.network().edge_count());
      ASSIGN_OR_RETURN(edge.source, builder.AddVertex(absl::StrCat(street.from), line.front()));
      ASSIGN_OR_RETURN(edge.target, builder.AddVertex(absl::StrCat(street.to), line.back()));
      edge.shape.assign(line.begin() + 1, line.end() - 1);
      edge.oneway = street.oneway;
      edge.road_class = kClasses[street.rank];
      RETURN_IF_ERROR(builder.AddEdge(edge).status());
    }
    return std::move(builder).Build();
  }

 private:
  int& VertexAt(int i, int j) { return vertex_at_[(j + reach_) * (2 * reach_ + 1) + i + reach_]; }

  void Add(Street street) {
    length_m_ += LineLengthM(Frame::kPlanar, street.line);
    streets_.push_back(std::move(street));
  }

  // From 0 where blocks are small and regular, to 1 where streets wind and stop.
  double Suburb(Point at) const {
    const double centre = std::exp(-(at.x * at.x + at.y * at.y) / 30);
    return std::clamp(0.6 + 0.9 * chance_.Smooth(kSuburb, at, 9) - centre, 0.0, 1.0);
  }

  // Gives the town a ragged outline that reaches out along its greater roads.
  double Remoteness(int i, int j) const {
    const Point at = {1.0 * i, 1.0 * j};
    const double lobes = chance_.Smooth(kOutline, at, reach_ / 6.0);
    const int rank = std::max(RankOfLine(i), RankOfLine(j));
    return std::hypot(0.85 * i, j) * (1 + 0.3 * lobes) - std::max(0, rank - 1);
  }

  // -1 south of the river, 1 north of it, and 0 in it.
  int Bank(int i, int j) const {
    const double course = 4.5 + 2.5 * chance_.Smooth(kRiver, {1.0 * i, 0}, 7) + 0.12 * i;
    return std::abs(j - course) < 0.85 ? 0 : j < course ? -1 : 1;
  }

  // A junction's place on the lattice. Through roads keep to their line.
  Point Junction(int i, int j) const {
    const double jitter = 0.04 + 0.26 * Suburb({1.0 * i, 1.0 * j});
    const auto along = [&](int line, int axis) {
      const double own = chance_.At(kJitter, 2 * i + axis, j) - 0.5;
      return line + 0.45 * (chance_.At(kSpacing, axis, line) - 0.5) +
             (RankOfLine(line) == 0 ? jitter * own : 0);
    };
    return {along(i, 0), along(j, 1)};
  }

  // From the lattice to metres, by shears, which can neither fold nor change the density.
  Point Bend(Point at) const {
    constexpr std::array<Point, 3> kScaleAndSize = {{{2.6, 0.22}, {9, 1.3}, {30, 5}}};
    for (int octave = 0; octave < 3; ++octave) {
      const auto [scale, size] = kScaleAndSize[octave];
      at.x += size * chance_.Smooth(kBendX + octave, {0, at.y}, scale);
      at.y += size * chance_.Smooth(kBendY + octave, {at.x, 0}, scale);
      at = {0.96 * at.x - 0.28 * at.y, 0.28 * at.x + 0.96 * at.y};
    }
    return {at.x * kBlockM, at.y * kBlockM};
  }

  // The first `share` of the way from one junction to the next.
  std::vector<Point> Trace(int i, int j, int k, int l, double share) const {
    const Point from = Junction(i, j);
    const Point to = Junction(k, l);
    std::vector<Point> line;
    for (const double t : {0.0, 0.25, 0.5, 0.75, 1.0}) {
      line.push_back(
          Bend({std::lerp(from.x, to.x, t * share), std::lerp(from.y, to.y, t * share)}));
    }
    return line;
  }

  std::vector<bool> Reachable(bool backward) const {
    std::vector<std::vector<int>> next(vertex_count_);
    for (const Street& street : streets_) {
      if (!street.oneway || !backward) next[street.from].push_back(street.to);
      if (!street.oneway || backward) next[street.to].push_back(street.from);
    }
    std::vector<bool> seen(vertex_count_);
    for (std::vector<int> open = {0}; !open.empty();) {
      const int vertex = open.back();
      open.pop_back();
      if (seen[vertex]) continue;
      seen[vertex] = true;
      open.insert(open.end(), next[vertex].begin(), next[vertex].end());
    }
    return seen;
  }

  TownOptions options_;
  Chance chance_;
  int reach_;  // Of the lattice, from its centre.
  std::vector<int> vertex_at_;
  int vertex_count_ = 0;
  std::vector<Street> streets_;
  double length_m_ = 0;
};

}  // namespace

absl::StatusOr<Network> GenerateTown(const TownOptions& options) {
  if (!(options.length_km >= 5 && options.length_km <= 100'000)) {
    return absl::InvalidArgumentError("a town's length must be from 5 to 100000 km");
  }
  Town town(options);
  town.Grow();
  town.OpenTraps();
  return town.Build();
}

}  // namespace linecover
