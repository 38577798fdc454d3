#include "core/follow/crossings.h"

#include <algorithm>

namespace linecover {
namespace {

// The parts of an edge that one crossing has, from its source.
class Reached {
 public:
  double length_m() const { return length_m_; }
  double Gain(const TrackPiece& piece) const {
    return Reached(*this).Add(piece).length_m_ - length_m_;
  }

  Reached& Add(const TrackPiece& piece) {
    const double from_m = piece.pass.backward ? piece.edge_m - piece.to_m : piece.from_m;
    parts_.emplace_back(from_m, from_m + piece.length_m());
    std::ranges::sort(parts_);
    length_m_ = 0;
    double reached_m = 0;
    for (const auto& [begin_m, end_m] : parts_) {
      length_m_ += std::max(0.0, end_m - std::max(begin_m, reached_m));
      reached_m = std::max(reached_m, end_m);
    }
    return *this;
  }

 private:
  std::vector<std::pair<double, double>> parts_;
  double length_m_ = 0;
};

}  // namespace

Crossings::Crossings(const MatchedTracks& matched) : slack_m_(0.8 * matched.tolerance_m) {
  for (int track = 0; track < std::ssize(matched.pieces); ++track) {
    for (const TrackPiece& piece : matched.pieces[track]) {
      if (piece.working) pieces_[piece.pass.edge].emplace_back(track, &piece);
    }
  }
}

std::vector<Crossing> Crossings::Over(EdgeId edge, Access way) const {
  constexpr size_t kMostOpen = 4;
  struct Open {
    size_t index = 0;
    Reached reached = {};
    double longest_m = 0;
  };
  std::vector<Crossing> crossings;
  const auto found = pieces_.find(edge);
  if (found == pieces_.end()) return crossings;
  const double edge_m = found->second[0].second->edge_m;
  const double enough_m = std::max(0.6 * edge_m, edge_m - slack_m_);
  std::vector<Open> open;
  for (const auto& [track, piece] : found->second) {
    if (!Allows(way, piece->pass.backward)) continue;
    const TrackPiece& next = *piece;
    auto own = std::ranges::find_if(open, [&](const Open& each) {
      return next.length_m() < enough_m && each.reached.Gain(next) > next.length_m() / 4;
    });
    if (own == open.end()) {
      if (open.size() == kMostOpen)
        open.erase(std::ranges::min_element(open, {}, &Open::longest_m));
      own = open.insert(open.end(), Open{crossings.size()});
      crossings.push_back({.track = kNone});
    }
    Crossing& crossing = crossings[own->index];
    if (next.length_m() > own->longest_m) {
      if (crossing.track != track || own->longest_m < slack_m_)
        crossing.start_s = crossing.end_s = next.start_s;
      own->longest_m = next.length_m();
      crossing.track = track;
      crossing.backward = next.pass.backward;
    }
    if (crossing.track == track) crossing.end_s = next.end_s;
    crossing.unseen_m += next.unseen_m;
    crossing.share = std::min(1.0, own->reached.Add(next).length_m() / edge_m);
    crossing.whole = own->reached.length_m() >= enough_m;
    if (crossing.whole) open.erase(own);
  }
  std::erase_if(crossings, [&](const Crossing& each) {
    return !each.whole && each.share * edge_m < slack_m_;
  });
  return crossings;
}

std::vector<Pass> Crossings::Done(const Network& network) const {
  std::vector<Pass> passes;
  for (const auto& [edge, pieces] : pieces_) {
    const EdgeRules& rules = network.rules(edge);
    const bool oneway = network.edge(edge).oneway;
    const int most = rules.passes * (oneway && rules.kerbs == Kerb::kBoth ? 2 : 1);
    const size_t before = passes.size();
    for (const Access way : {Access::kForward, Access::kBackward, Access::kBoth}) {
      // Two halves in opposite directions make a pass, but not along a kerb.
      if (oneway ? way != Access::kBoth
                 : way == Access::kBoth && (passes.size() > before || rules.kerbs != Kerb::kNone))
        continue;
      int count = 0;
      for (const Crossing& each : Over(edge, way)) {
        if (each.whole && ++count <= most) passes.push_back({edge, each.backward && !oneway});
      }
    }
  }
  return passes;
}

}  // namespace linecover
