#include "core/follow/track_path.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace linecover {
namespace {

// Costs.
constexpr double kBeam = 13;
constexpr double kJump = 12;
constexpr double kOutlier = 8;
constexpr double kTurnBack = 7;  // In the middle of an edge.
constexpr double kOtherPace = 2.5;
constexpr double kHalt = 3;
constexpr double kStay = 0.3;
constexpr double kOtherAction = 0.5;  // Than the plan has there.

constexpr size_t kMostGuesses = 256;
constexpr size_t kCandidates = 12;

// The deviation of a track's points, from how far a sample of them is from the network.
double NoiseOf(const TrackMap& map, const Track& track) {
  constexpr size_t kSample = 100;
  std::vector<double> aways_m;
  for (size_t i = 0; i < track.points.size(); i += 1 + track.points.size() / kSample) {
    for (const EdgePlace& place : map.finder.Near(track.points[i], map.tolerance_m, 1))
      aways_m.push_back(place.away_m);
  }
  std::ranges::sort(aways_m);
  const double noise_m = aways_m.empty() ? 0 : 1.8 * aways_m[aways_m.size() / 2];
  return std::hypot(noise_m, 0.4 * map.cell_m());
}

class PathSearch {
 public:
  PathSearch(const TrackMap& map, const Track& track, TrackCells& cells)
      : map_(map),
        track_(track),
        cells_(cells),
        per_winding_m_(3 / map.tolerance_m),
        per_square_(0.5 / std::pow(NoiseOf(map, track), 2)) {}

  // Goes on from a known point, or from nowhere.
  void Start(PathPoint point) {
    guesses_ = {{point}};
    begin_ = 0;
  }

  // Returns whether the moment is off the network.
  bool Advance(const TrackMoment& moment, bool looks_around) {
    const size_t end = guesses_.size();
    int best = static_cast<int>(begin_);
    next_.clear();
    for (int from = best; from < std::ssize(guesses_); ++from) {
      if (guesses_[from].cost < guesses_[best].cost) best = from;
      if (!moment.breaks && guesses_[from].point.cell != kNone) Spread(from, moment);
    }
    double nearest = std::numeric_limits<double>::infinity();
    for (const Guess& guess : next_)
      nearest = std::min(nearest, SquareBetween(cells_.cell(guess.point.cell).at, moment.at));
    bool off = false;
    if (moment.seen && (looks_around || nearest > std::pow(0.6 * map_.tolerance_m, 2))) {
      const std::vector<EdgePlace> places =
          map_.finder.Near(track_.points[moment.point], map_.tolerance_m, kCandidates);
      off = places.empty();
      for (const EdgePlace& place : places) {
        if (map_.network.edge(place.edge).kind != EdgeKind::kLine) continue;
        for (const bool backward : {false, true})
          Offer({{cells_.CellAt(place, backward)}, best, guesses_[best].cost + kJump});
      }
    }
    Prune(moment);
    // One that has lost the network waits for it to come back.
    if (guesses_.size() == end || (off && nearest > std::pow(3 * map_.tolerance_m, 2))) {
      guesses_.resize(end);
      guesses_.push_back({{}, best});
    }
    begin_ = end;
    return off;
  }

  // The likeliest way since the start.
  void Trace(std::span<PathPoint> points) const {
    const Guess* guess =
        &*std::ranges::min_element(guesses_.begin() + begin_, guesses_.end(), {}, &Guess::cost);
    for (auto i = std::ssize(points) - 1; i >= 0; --i, guess = &guesses_[guess->from])
      points[i] = guess->point;
  }

 private:
  struct Guess {
    PathPoint point;
    int from = 0;
    double cost = 0;
    bool stands = false;
    float rank = 0;  // With what the way to the next point will add at least.
  };

  void Offer(const Guess& guess) {
    int& slot = cells_.cell(guess.point.cell).guess;
    if (slot == kNone) {
      slot = static_cast<int>(next_.size());
      next_.push_back(guess);
    } else if (guess.cost < next_[slot].cost) {
      next_[slot] = guess;
    }
  }

  void Spread(int from, const TrackMoment& moment) {
    const Guess last = guesses_[from];
    const int cell = last.point.cell;
    const int own = cells_.cell(cell).lane;
    const double reach_m = std::min(
        map_.reach_m(), 1.5 * std::max(moment.expected_m, moment.chord_m) + 1.5 * map_.cell_m());
    const double along_m = cells_.AlongM(cell);
    const double left_m = cells_.lane(own).length_m - along_m;
    if (left_m < reach_m && !cells_.lane(own).has_exits) cells_.FindExits(own);

    const bool paced = moment.expected_m >= 0;
    const double per_spread_m = 1 / (0.2 * std::abs(moment.expected_m) + 0.5 * map_.cell_m());
    const double other_pace = paced ? kOtherPace * std::sqrt(moment.share) : 0;
    const auto cost_of = [&](double way_m) {
      const double winding = (way_m - moment.chord_m) * per_winding_m_;
      const double cost = other_pace + std::max(winding, -winding / 3);
      const double error = (way_m - moment.expected_m) * per_spread_m;
      return last.cost + (paced ? std::min(cost, error * error / 2) : cost);
    };
    const auto offer_cells = [&](const TrackCells::Lane& lane, int first, double way_m, int via,
                                 double turns) {
      for (; first < lane.first_cell + lane.cell_count && way_m <= reach_m; way_m += lane.cell_m)
        Offer({{first++, via}, from, cost_of(way_m) + turns});
    };
    const double stays =
        std::min(cost_of(0), last.cost + (last.stands ? kStay * moment.share : kHalt));
    Offer({{cell, PathPoint::kStraightOn}, from, stays, true});
    if (moment.seen)
      Offer({{cells_.Mirror(cell), PathPoint::kTurnedBack}, from, stays + kTurnBack});
    const TrackCells::Lane& lane = cells_.lane(own);
    offer_cells(lane, cell + 1, lane.cell_m, PathPoint::kStraightOn, 0);
    for (int via = 0; left_m < reach_m && via < std::ssize(lane.exits); ++via) {
      const TrackCells::Exit& exit = lane.exits[via];
      const TrackCells::Lane& next = cells_.lane(exit.lane);
      offer_cells(next, next.first_cell, left_m + exit.way_m + next.cell_m / 2, via, exit.cost);
    }
  }

  double CostOfSeeing(const TrackMoment& moment, const TrackCells::Cell& cell) const {
    const double square = SquareBetween(cell.at, moment.at);
    // Receivers err far more often than a normal distribution has it.
    const double tail = 2 + 4 * square / (map_.tolerance_m * map_.tolerance_m);
    const PlannedWays::Use use = cells_.lane(cell.lane).use;
    const bool as_planned = track_.working.empty()         ? use.any()
                            : track_.working[moment.point] ? use.covers
                                                           : use.travels;
    return std::min({square * per_square_, tail, kOutlier}) + (as_planned ? 0 : kOtherAction);
  }

  // Moves the likely ones of the new guesses to the others.
  void Prune(const TrackMoment& moment) {
    double least = std::numeric_limits<double>::infinity();
    for (const Guess& guess : next_) least = std::min(least, guess.cost);
    float best = std::numeric_limits<float>::infinity();
    for (Guess& guess : next_) {
      TrackCells::Cell& cell = cells_.cell(guess.point.cell);
      cell.guess = kNone;
      guess.cost += (moment.seen ? CostOfSeeing(moment, cell) : 0) - least;
      const double short_m =
          moment.seen ? 0 : std::sqrt(SquareBetween(cell.at, moment.at)) - moment.ahead_m;
      guess.rank = static_cast<float>(guess.cost + std::max(0.0, short_m) * per_winding_m_ / 2);
      best = std::min(best, guess.rank);
    }
    std::erase_if(next_, [&](const Guess& guess) { return guess.rank > best + kBeam; });
    if (next_.size() > kMostGuesses) {
      std::ranges::nth_element(next_, next_.begin() + kMostGuesses, {}, &Guess::rank);
      next_.resize(kMostGuesses);
    }
    guesses_.insert(guesses_.end(), next_.begin(), next_.end());
  }

  const TrackMap& map_;
  const Track& track_;
  TrackCells& cells_;
  const double per_winding_m_;
  const double per_square_;
  std::vector<Guess> guesses_;  // Moment after moment.
  size_t begin_ = 0;            // Of those of the last moment.
  std::vector<Guess> next_;
};

}  // namespace

TrackPath FindPath(const TrackMap& map, const Track& track, std::span<const TrackMoment> moments,
                   TrackCells& cells, const Context& context) {
  // Memory is bounded by settling the path a batch at a time, but for its end.
  constexpr size_t kBatch = 2048;
  constexpr size_t kUnsettled = 64;
  constexpr size_t kLookAroundEvery = 16;
  TrackPath path = {std::vector<PathPoint>(moments.size())};
  PathSearch search(map, track, cells);
  for (size_t begin = 0; begin < moments.size() && !context.stopped(); begin += kBatch) {
    const size_t end = std::min(moments.size(), begin + kBatch + kUnsettled);
    search.Start(begin > 0 ? path.points[begin - 1] : PathPoint());
    for (size_t i = begin; i < end; ++i) {
      if (search.Advance(moments[i], i % kLookAroundEvery == 0) && i < begin + kBatch) ++path.off;
    }
    search.Trace(std::span(path.points).subspan(begin, end - begin));
  }
  return path;
}

}  // namespace linecover
