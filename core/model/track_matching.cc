#include "core/model/track_matching.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/graph/dijkstra.h"
#include "core/model/edge_finder.h"

namespace linecover {
namespace {

constexpr double kNoiseM = 6;    // The standard deviation of a point.
constexpr double kSearchM = 25;  // A point further from every edge is off the network.
constexpr double kWindingM =
    8;  // By how much the way between two points typically exceeds their line.
constexpr double kSpacingM = 8;        // Closer points only add noise.
constexpr double kLongestGapM = 1000;  // Beyond it, which way was taken is anybody's guess.
constexpr size_t kCandidates = 12;
constexpr int kMostPointsOff = 2;  // In a row, before the track is taken to have left the network.
// An edge is followed if this share of it is, and all but this much. A track turns round or ends
// between two of its points.
constexpr double kLeastShare = 0.5;
constexpr double kSlackM = 20;

constexpr double kImpossible = std::numeric_limits<double>::infinity();

using Interval = std::pair<double, double>;

double UnionM(std::vector<Interval> intervals) {
  std::ranges::sort(intervals);
  double total_m = 0;
  double reached_m = 0;
  for (const auto& [from_m, to_m] : intervals) {
    total_m += std::max(0.0, to_m - std::max(from_m, reached_m));
    reached_m = std::max(reached_m, to_m);
  }
  return total_m;
}

class TrackMatcher {
 public:
  explicit TrackMatcher(const Network& network) : network_(network), finder_(network) {
    // Whoever made a track may have gone against one-way streets.
    std::vector<Arc> arcs;
    for (EdgeId id = 0; id < network.edge_count(); ++id) {
      for (const bool backward : {false, true}) {
        arcs.push_back({Node(network.tail({id, backward})), Node(network.head({id, backward})),
                        CostOf(finder_.LengthM(id)), 2 * id + (backward ? 1 : 0)});
      }
    }
    graph_ = Digraph(network.vertex_count(), arcs);
  }

  // Of the points that were looked at.
  double ShareOff() const {
    return static_cast<double>(off_) / static_cast<double>(std::max<size_t>(1, seen_));
  }

  void Follow(const Polyline& track, const Context& context) {
    int off_in_a_row = 0;
    for (size_t i = 0; i < track.size() && !context.stopped(); ++i) {
      const double gap_m = layers_.empty() ? 0 : DistanceM(network_.frame(), last_, track[i]);
      if (!layers_.empty() && gap_m < kSpacingM && i + 1 < track.size()) continue;
      ++seen_;
      const std::vector<EdgePlace> places = finder_.Near(track[i], kSearchM, kCandidates);
      if (places.empty()) {
        ++off_;
        if (++off_in_a_row > kMostPointsOff) EndChain();
        continue;
      }
      off_in_a_row = 0;
      if (gap_m > kLongestGapM) EndChain();
      Advance(places, gap_m);
      last_ = track[i];
    }
    EndChain();
  }

  std::vector<Pass> Passes() const {
    std::vector<Pass> passes;
    for (const auto& [edge, intervals] : followed_) {
      const double length_m = finder_.LengthM(edge);
      const double enough_m = std::max(kLeastShare * length_m, length_m - kSlackM);
      std::vector<Interval> both = intervals[0];
      both.insert(both.end(), intervals[1].begin(), intervals[1].end());
      if (UnionM(std::move(both)) < enough_m) continue;
      const std::array by_direction = {UnionM(intervals[0]), UnionM(intervals[1])};
      const bool mainly_backward = by_direction[1] > by_direction[0];
      const bool oneway = network_.edge(edge).oneway;
      passes.push_back({edge, mainly_backward && !oneway});
      if (!oneway && by_direction[mainly_backward ? 0 : 1] >= enough_m)
        passes.push_back({edge, !mainly_backward});
    }
    return passes;
  }

 private:
  // One guess at where a point was, with the likeliest history that ends there.
  struct Guess {
    EdgePlace place;
    double cost = kImpossible;  // The negative logarithm of its likelihood.
    size_t from = 0;            // In the layer before.
  };

  static Cost CostOf(double metres) { return Cost::Level(Distance(FromMetres(metres))); }
  double ToEndM(const EdgePlace& place, bool target) const {
    return target ? finder_.LengthM(place.edge) - place.along_m : place.along_m;
  }
  Node EndOf(const EdgePlace& place, bool target) const {
    return Node(network_.head({place.edge, !target}));
  }

  void SearchFrom(const EdgePlace& place) {
    search_.Start(graph_);
    for (const bool target : {false, true})
      search_.AddSource(EndOf(place, target), CostOf(ToEndM(place, target)));
  }

  // After SearchFrom: the way to a place by an end of its edge, and whether that is the target.
  std::pair<double, bool> WayTo(const EdgePlace& place, double limit_m) {
    std::pair best(kImpossible, false);
    for (const bool target : {false, true}) {
      const Cost cost = search_.Reach(EndOf(place, target), CostOf(limit_m).weight);
      if (cost.finite())
        best = std::min(best, {ToMetres(cost.weight.count()) + ToEndM(place, target), target});
    }
    return best;
  }

  static double LimitM(double gap_m) { return 2 * gap_m + 4 * kSearchM; }

  void Advance(const std::vector<EdgePlace>& places, double gap_m) {
    std::vector<Guess> layer;
    layer.reserve(places.size());
    for (const EdgePlace& place : places) layer.push_back({place});
    for (size_t from = 0; !layers_.empty() && from < layers_.back().size(); ++from) {
      const Guess& before = layers_.back()[from];
      if (before.cost == kImpossible) continue;
      SearchFrom(before.place);
      for (Guess& guess : layer) {
        const double way_m = guess.place.edge == before.place.edge
                                 ? std::abs(guess.place.along_m - before.place.along_m)
                                 : WayTo(guess.place, LimitM(gap_m)).first;
        const double cost = before.cost + std::abs(way_m - gap_m) / kWindingM;
        if (cost < guess.cost) guess = {guess.place, cost, from};
      }
    }
    if (std::ranges::min(layer, {}, &Guess::cost).cost == kImpossible) {
      EndChain();
      for (Guess& guess : layer) guess.cost = 0;
    }
    for (Guess& guess : layer) guess.cost += std::pow(guess.place.away_m / kNoiseM, 2) / 2;
    layers_.push_back(std::move(layer));
  }

  void Mark(EdgeId edge, double from_m, double to_m) {
    followed_[edge][to_m < from_m ? 1 : 0].push_back(std::minmax(from_m, to_m));
  }

  void MarkWay(const EdgePlace& from, const EdgePlace& to) {
    if (from.edge == to.edge) return Mark(from.edge, from.along_m, to.along_m);
    SearchFrom(from);
    const bool by_target = WayTo(to, LimitM(kLongestGapM)).second;
    Mark(to.edge, by_target ? finder_.LengthM(to.edge) : 0, to.along_m);
    Node at = EndOf(to, by_target);
    for (const Arc* arc = search_.last_arc(at); arc != nullptr; arc = search_.last_arc(at)) {
      const double length_m = finder_.LengthM(arc->tag / 2);
      Mark(arc->tag / 2, arc->tag % 2 == 1 ? length_m : 0, arc->tag % 2 == 1 ? 0 : length_m);
      at = arc->tail;
    }
    const bool left_by_target =
        at == EndOf(from, true) && (at != EndOf(from, false) || ToEndM(from, true) < from.along_m);
    Mark(from.edge, from.along_m, left_by_target ? finder_.LengthM(from.edge) : 0);
  }

  // Marks the likeliest way through the points so far, and forgets them.
  void EndChain() {
    if (layers_.empty()) return;
    const Guess* guess = &*std::ranges::min_element(layers_.back(), {}, &Guess::cost);
    for (size_t i = layers_.size() - 1; i > 0; --i) {
      const Guess& before = layers_[i - 1][guess->from];
      MarkWay(before.place, guess->place);
      guess = &before;
    }
    layers_.clear();
  }

  const Network& network_;
  const EdgeFinder finder_;
  Digraph graph_;
  Dijkstra search_;
  std::vector<std::vector<Guess>> layers_;  // For each point of the chain in hand.
  Point last_;
  std::map<EdgeId, std::array<std::vector<Interval>, 2>> followed_;  // Forward and backward.
  size_t seen_ = 0;
  size_t off_ = 0;
};

std::optional<Fault> FaultIn(const Network& network, const std::vector<Polyline>& tracks,
                             const std::string& field) {
  if (network.frame() == Frame::kUnplaced)
    return Fault{field, "the network has no coordinates; use ids"};
  size_t count = 0;
  for (size_t i = 0; i < tracks.size(); ++i) {
    if ((count += tracks[i].size()) > kMaxTrackPoints) {
      return Fault{field, absl::StrCat("have more than ", kMaxTrackPoints, " points")};
    }
    for (const Point point : tracks[i]) {
      if (IsValid(network.frame(), point)) continue;
      return Fault{absl::StrCat(field, "[", i, "]"),
                   absl::StrFormat("(%.9g, %.9g) is not a valid position", point.x, point.y)};
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<Pass> MatchTracks(const Network& network, const std::vector<Polyline>& tracks,
                              const std::string& field, const Context& context,
                              std::vector<Fault>& faults, std::vector<std::string>& warnings) {
  if (tracks.empty()) return {};
  if (std::optional<Fault> fault = FaultIn(network, tracks, field)) {
    faults.push_back(*std::move(fault));
    return {};
  }
  TrackMatcher matcher(network);
  for (const Polyline& track : tracks) matcher.Follow(track, context);
  if (matcher.ShareOff() > 0.05) {
    warnings.push_back(absl::StrFormat(
        "%s: %.0f%% of the points are over %g m from every edge, and count for nothing", field,
        100 * matcher.ShareOff(), kSearchM));
  }
  return matcher.Passes();
}

}  // namespace linecover
