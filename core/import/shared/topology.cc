#include "core/import/shared/topology.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/graph/box_tree.h"
#include "core/graph/disjoint_sets.h"
#include "core/graph/planar.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

constexpr double kDefaultSnapToleranceM = 0.5;
// Points this near are one, whatever the tolerance.
constexpr double kSamePointM = 0.001;
// How far to look for gaps that a larger tolerance would close.
constexpr double kHintReachM = 50;

// A place where one or more lines have a point, or have been given one.
struct Node {
  Point position;
  int degree = 0;
  bool is_end = false;
  int first_link = kNone;  // See Segment::next_link.
  bool cuts() const { return is_end || degree != 2; }
};

struct Segment {
  int line = 0;
  std::array<int, 2> ends = {};
  // A link is 2 × segment + end. These chain the links at each node.
  std::array<int, 2> next_link = {};
  int first_point = 0;  // Of its line's.
};

// Where a segment comes nearest to a point.
struct Approach {
  int line = 0;
  double distance_m = 0;
  int segment = 0;
  double share = 0;
  friend bool operator<(const Approach& a, const Approach& b) {
    return std::tie(a.line, a.distance_m, a.segment) < std::tie(b.line, b.distance_m, b.segment);
  }
};

// A node that is put into a segment.
struct Cut {
  int segment = 0;
  double share = 0;
  int node = 0;
  friend bool operator<(const Cut& a, const Cut& b) {
    return std::tie(a.segment, a.share, a.node) < std::tie(b.segment, b.share, b.node);
  }
};

class Topology {
 public:
  Topology(const Lines& lines, const Levels& levels, Frame frame, const Reading& reading)
      : lines_(lines),
        levels_(levels),
        frame_(frame),
        reading_(reading),
        tolerance_m_(std::max(reading.options.snap_tolerance_m.value_or(kDefaultSnapToleranceM),
                              kSamePointM)) {}

  absl::Status AddLines() {
    absl::flat_hash_map<std::tuple<double, double, int>, int> node_at;
    std::vector<BoxTree::Item> items;
    line_count_ = static_cast<int>(lines_.size());
    for (int line = 0; line < line_count_; ++line) {
      RETURN_IF_ERROR(reading_.Poll(line));
      const size_t first = segments_.size();
      int last = kNone;
      for (int index = 0; index < std::ssize(lines_[line].points); ++index) {
        const Point point = lines_[line].points[index];
        const double x = frame_ == Frame::kGeographic && point.x == -180 ? 180 : point.x;
        const auto [found, is_new] =
            node_at.try_emplace({x, point.y, levels_.DeckOf(line, index)}, nodes_.size());
        if (is_new) nodes_.push_back({point});
        const int from = std::exchange(last, found->second);
        if (from == kNone || from == last) continue;
        const int id = static_cast<int>(segments_.size());
        Segment& segment = segments_.emplace_back(Segment{line, {from, last}, {}, index - 1});
        for (const int end : {0, 1}) {
          Node& node = nodes_[segment.ends[end]];
          segment.next_link[end] = std::exchange(node.first_link, 2 * id + end);
          ++node.degree;
        }
        // A segment across the 180th meridian is not straight in degrees; it joins at its ends.
        const Box box = Box::Around(nodes_[from].position, nodes_[last].position);
        if (frame_ == Frame::kPlanar || box.high.x - box.low.x < 180) items.push_back({box, id});
      }
      if (segments_.size() == first) continue;
      nodes_[segments_[first].ends[0]].is_end = nodes_[last].is_end = true;
    }
    tree_ = BoxTree(std::move(items));
    work_left_ = 50'000'000 + 200 * static_cast<int64_t>(segments_.size());
    return absl::OkStatus();
  }

  absl::Status SnapEnds() {
    const int count = static_cast<int>(nodes_.size());
    for (int end = 0; end < count; ++end) {
      if (!nodes_[end].is_end) continue;
      RETURN_IF_ERROR(FindApproaches(end, tolerance_m_));
      if (approaches_.empty()) continue;
      // What the end already leads to within a few steps is no near miss.
      const absl::flat_hash_map<int, double> near = NodesAround(end);
      int done_line = kNone;
      for (const Approach& approach : approaches_) {
        const auto [a, b] = segments_[approach.segment].ends;
        if (approach.line == done_line || near.contains(a) || near.contains(b) ||
            IsOnAnotherLevel(end, approach))
          continue;
        done_line = approach.line;
        snaps_.emplace_back(NodeOn(approach.segment, approach.share, tolerance_m_), end);
      }
    }
    return absl::OkStatus();
  }

  absl::Status FindCrossings() {
    for (const BoxTree::Item& item : tree_.items()) {
      RETURN_IF_ERROR(Find(item.box));
      for (const int other : found_) {
        if (other > item.id) Cross(item.id, other);
      }
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::vector<Piece>> Split() {
    std::sort(cuts_.begin(), cuts_.end());
    DisjointSets merged(static_cast<int>(nodes_.size()));
    for (size_t i = 1; i < cuts_.size(); ++i) {
      const int a = cuts_[i - 1].node;
      const int b = cuts_[i].node;
      if (cuts_[i - 1].segment == cuts_[i].segment && Metres(a, b) < kSamePointM) merged.Join(a, b);
    }
    // The target keeps its place, so that a through line stays as it was drawn.
    for (const auto& [target, end] : snaps_) snap_count_ += merged.Join(target, end) ? 1 : 0;
    for (const auto& [a, b] : crossings_) merged.Join(a, b);
    std::vector<bool> joined(nodes_.size());
    for (const auto* pairs : {&snaps_, &crossings_}) {
      for (const auto& [a, b] : *pairs) joined[a] = joined[b] = true;
    }

    std::vector<Piece> pieces;
    std::vector<int> vertex_of(nodes_.size(), kNone);
    std::vector<int> path;
    const auto vertex = [&](int node) {
      int& id = vertex_of[merged.Find(node)];
      return id != kNone ? id : id = vertex_count_++;
    };
    const auto visit = [&](int line, int node) {
      path.push_back(node);
      if (!joined[node] && !nodes_[node].cuts()) return;
      Piece piece = {line, 0, 0, {}};
      for (const int step : path) piece.points.push_back(nodes_[merged.Find(step)].position);
      const bool collapsed = path[0] != node && merged.Find(path[0]) == merged.Find(node) &&
                             LineLengthM(frame_, piece.points) <= 2 * tolerance_m_;
      if (!collapsed) {
        piece.from = vertex(path[0]);
        piece.to = vertex(node);
        pieces.push_back(std::move(piece));
      }
      path = {node};
    };
    auto cut = cuts_.begin();
    for (int id = 0; id < std::ssize(segments_); ++id) {
      RETURN_IF_ERROR(reading_.Poll(id));
      if (pieces.size() > kMaxEdges) return Invalid("more than ", kMaxEdges, " edges");
      const Segment& segment = segments_[id];
      if (id == 0 || segments_[id - 1].line != segment.line) path = {segment.ends[0]};
      for (; cut != cuts_.end() && cut->segment == id; ++cut) visit(segment.line, cut->node);
      visit(segment.line, segment.ends[1]);
    }
    return pieces;
  }

  absl::Status Report(const std::vector<Piece>& pieces) {
    DisjointSets components(vertex_count_);
    int component_count = vertex_count_;
    std::vector<int> vertex_of_line(line_count_, kNone);
    for (const Piece& piece : pieces) {
      component_count -= components.Join(piece.from, piece.to) ? 1 : 0;
      vertex_of_line[piece.line] = piece.from;
    }
    if (const auto lost = std::count(vertex_of_line.begin(), vertex_of_line.end(), kNone)) {
      reading_.Warn("left out ", Count(lost, "line"), " of no length, or within the tolerance");
      reading_.report.dropped_count += static_cast<int>(lost);
    }
    reading_.report.joined_count += snap_count_ + static_cast<int>(crossings_.size());
    if (snap_count_ > 0) {
      reading_.Note("joined ", Count(snap_count_, "line end"), " to a line within ", tolerance_m_,
                    " m");
    }
    if (!crossings_.empty()) reading_.Note("joined ", Count(crossings_.size(), "crossing"));
    if (open_crossings_ > 0) {
      (component_count > 1 ? reading_.report.warnings : reading_.report.notes)
          .push_back(absl::StrCat("lines cross without a junction, as at a bridge, in ",
                                  Count(open_crossings_, "place"), "; to join them, set ",
                                  OptionName("join_crossings")));
    }
    if (component_count < 2) return absl::OkStatus();
    return ReportGaps([&](int line) {
      return vertex_of_line[line] == kNone ? kNone : components.Find(vertex_of_line[line]);
    });
  }

 private:
  double Metres(int a, int b) const {
    return DistanceM(frame_, nodes_[a].position, nodes_[b].position);
  }

  Levels::Spot SpotOn(int segment, double share) const {
    return {segments_[segment].line, segments_[segment].first_point + share};
  }

  bool IsOnAnotherLevel(int end, const Approach& approach) const {
    const int link = nodes_[end].first_link;
    const Levels::Spot own = SpotOn(link / 2, link % 2);
    for (const int side : {0, 1}) {
      const int other = segments_[approach.segment].ends[side];
      // Levels has kept these two apart.
      if (nodes_[other].position == nodes_[end].position) return true;
      if (nodes_[other].is_end && Metres(other, end) <= tolerance_m_)
        return levels_.AreApart(own, SpotOn(approach.segment, side), Levels::Meeting::kEnds);
    }
    // An end that other lines go on from passes over or under this one.
    return levels_.AreApart(own, SpotOn(approach.segment, approach.share),
                            nodes_[end].degree > 1 && approach.distance_m < kSamePointM
                                ? Levels::Meeting::kCrossing
                                : Levels::Meeting::kEndOnMiddle);
  }

  // The metres in a unit of each axis, near `point`.
  Point ScaleAt(Point point) const {
    if (frame_ == Frame::kPlanar) return {1, 1};
    constexpr double kRadian = std::numbers::pi / 180;
    const double north = kEarthRadiusM * kRadian;
    return {north * std::max(std::cos(point.y * kRadian), 1e-6), north};
  }

  absl::Status Find(const Box& box) {
    tree_.Find(box, found_);
    work_left_ -= std::ssize(found_);
    if (work_left_ < 0 || cuts_.size() + snaps_.size() > 2 * kMaxEdges) {
      return Invalid("too many lines lie over or near each other; check the CRS, or lower ",
                     OptionName("snap_tolerance_m"));
    }
    return found_.size() > 256 ? reading_.context.Check() : reading_.Poll(++search_count_);
  }

  // Fills approaches_ with the segments within `reach_m` of `node` that do not end at it, by line
  // and then from the nearest.
  absl::Status FindApproaches(int node, double reach_m) {
    const Point at = nodes_[node].position;
    const Point scale = ScaleAt(at);
    const Point reach = {reach_m / scale.x, reach_m / scale.y};
    RETURN_IF_ERROR(Find({planar::Minus(at, reach), {at.x + reach.x, at.y + reach.y}}));
    const auto local = [&](int other) {
      const Point offset = planar::Minus(nodes_[other].position, at);
      return Point{offset.x * scale.x, offset.y * scale.y};
    };
    approaches_.clear();
    for (const int id : found_) {
      const auto [a, b] = segments_[id].ends;
      if (a == node || b == node) continue;
      const double share = planar::NearestShare({}, local(a), local(b));
      const double distance = planar::Distance({}, planar::Between(local(a), local(b), share));
      if (distance <= reach_m) approaches_.push_back({segments_[id].line, distance, id, share});
    }
    std::sort(approaches_.begin(), approaches_.end());
    return absl::OkStatus();
  }

  // The nodes within twice the tolerance of `start` along the lines, with their distances.
  absl::flat_hash_map<int, double> NodesAround(int start) {
    absl::flat_hash_map<int, double> distances = {{start, 0}};
    std::vector<int> open = {start};
    for (size_t next = 0; next < open.size() && work_left_ >= 0; ++next) {
      const int node = open[next];
      for (int link = nodes_[node].first_link; link != kNone;
           link = segments_[link / 2].next_link[link % 2]) {
        work_left_ -= 4;
        const int other = segments_[link / 2].ends[1 - link % 2];
        const double distance = distances[node] + Metres(node, other);
        if (distance <= 2 * tolerance_m_ && distances.emplace(other, distance).second) {
          open.push_back(other);
        }
      }
    }
    return distances;
  }

  // A node at `share` of a segment: one of its ends if that is at the place, or is a junction
  // within `reach_m`; else a new one.
  int NodeOn(int segment, double share, double reach_m) {
    const auto [a, b] = segments_[segment].ends;
    const double length = Metres(a, b);
    for (const bool far : {share > 0.5, share <= 0.5}) {
      const int node = far ? b : a;
      const double distance = length * (far ? 1 - share : share);
      if (distance <= (nodes_[node].cuts() ? reach_m : kSamePointM)) return node;
    }
    const int node = static_cast<int>(nodes_.size());
    nodes_.push_back({planar::Between(nodes_[a].position, nodes_[b].position, share)});
    cuts_.push_back({segment, share, node});
    return node;
  }

  void Cross(int first, int second) {
    const auto [a, b] = segments_[first].ends;
    const auto [c, d] = segments_[second].ends;
    if (a == c || a == d || b == c || b == d) return;
    const Point along = planar::Minus(nodes_[b].position, nodes_[a].position);
    const Point across = planar::Minus(nodes_[d].position, nodes_[c].position);
    const Point apart = planar::Minus(nodes_[c].position, nodes_[a].position);
    const double turn = planar::Cross(along, across);
    if (turn == 0) return;
    const double s = planar::Cross(apart, across) / turn;
    const double t = planar::Cross(apart, along) / turn;
    // Half open and shifted, so that a crossing at a point of a line counts once despite rounding.
    const auto within = [](double share) { return share >= -1e-7 && share < 1 - 1e-7; };
    if (!within(s) || !within(t) ||
        levels_.AreApart(SpotOn(first, std::max(s, 0.0)), SpotOn(second, std::max(t, 0.0)),
                         Levels::Meeting::kCrossing))
      return;
    for (const int node : {a, b}) {
      if (nodes_[node].position == nodes_[c].position ||
          nodes_[node].position == nodes_[d].position)
        return;
    }
    const Point at = planar::Between(nodes_[a].position, nodes_[b].position, s);
    for (const int node : {a, b, c, d}) {
      // An end that overshoots has been snapped.
      if (nodes_[node].is_end && DistanceM(frame_, nodes_[node].position, at) <= tolerance_m_)
        return;
    }
    if (reading_.options.join_crossings) {
      const int on_first = NodeOn(first, s, kSamePointM);
      crossings_.emplace_back(on_first, NodeOn(second, t, kSamePointM));
    } else {
      ++open_crossings_;
    }
  }

  // Warns of loose ends that are near another component.
  absl::Status ReportGaps(absl::FunctionRef<int(int line)> component_of) {
    std::vector<double> gaps;
    const double reach_m = std::max(kHintReachM, 4 * tolerance_m_);
    for (int node = 0; node < std::ssize(nodes_); ++node) {
      if (nodes_[node].degree != 1) continue;
      const int own = component_of(segments_[nodes_[node].first_link / 2].line);
      // A hint is not worth refusing the file for.
      if (!FindApproaches(node, reach_m).ok()) return reading_.context.Check();
      double gap = 2 * reach_m;
      for (const Approach& approach : approaches_) {
        const int other = component_of(approach.line);
        if (other != own && other != kNone && !IsOnAnotherLevel(node, approach))
          gap = std::min(gap, approach.distance_m);
      }
      if (own != kNone && gap <= reach_m) gaps.push_back(std::ceil(gap * 10) / 10);
    }
    if (gaps.empty()) return absl::OkStatus();
    std::sort(gaps.begin(), gaps.end());
    reading_.Warn("another component lies within ", reach_m, " m of ",
                  Count(gaps.size(), "loose end"), " (the nearest at ", gaps[0], " m, half within ",
                  gaps[gaps.size() / 2], " m); to close such gaps, raise ",
                  OptionName("snap_tolerance_m"));
    return absl::OkStatus();
  }

  const Lines& lines_;
  const Levels& levels_;
  Frame frame_;
  const Reading& reading_;
  double tolerance_m_;
  int line_count_ = 0;
  std::vector<Node> nodes_;
  std::vector<Segment> segments_;  // Line by line.
  BoxTree tree_;
  std::vector<Cut> cuts_;
  std::vector<std::pair<int, int>> snaps_;  // A target, and the end that moves to it.
  std::vector<std::pair<int, int>> crossings_;
  int snap_count_ = 0;
  int open_crossings_ = 0;
  int vertex_count_ = 0;
  int64_t work_left_ = 0;
  size_t search_count_ = 0;
  std::vector<int> found_;
  std::vector<Approach> approaches_;
};

}  // namespace

absl::StatusOr<std::vector<Piece>> BuildTopology(const Lines& lines, const Levels& levels,
                                                 Frame frame, const Reading& reading) {
  Topology topology(lines, levels, frame, reading);
  RETURN_IF_ERROR(topology.AddLines());
  RETURN_IF_ERROR(topology.SnapEnds());
  RETURN_IF_ERROR(topology.FindCrossings());
  ASSIGN_OR_RETURN(std::vector<Piece> pieces, topology.Split());
  if (pieces.empty())
    return Invalid("no line has any length beyond the tolerance; check the unit, or lower ",
                   OptionName("snap_tolerance_m"));
  RETURN_IF_ERROR(topology.Report(pieces));
  return pieces;
}

}  // namespace linecover
