#include "core/graph/zone_map.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "core/graph/planar.h"

namespace linecover {
namespace {

using planar::Cross;
using planar::Minus;

// Ways turn this far outside a corner.
constexpr double kTurnOffM = 1.5 * ZoneMap::kKeepOffM;

Box Widened(Point a, Point b, double margin) {
  const Box box = Box::Around(a, b);
  return {{box.low.x - margin, box.low.y - margin}, {box.high.x + margin, box.high.y + margin}};
}

bool IsInside(const Polygon& rings, Point point) { return Contains(rings, {&point, 1})[0]; }

bool ComeWithin(Point a, Point b, Point c, Point d, double margin) {
  const auto parts = [](Point from, Point to, Point left, Point right) {
    return (Cross(Minus(to, from), Minus(left, from)) > 0) !=
           (Cross(Minus(to, from), Minus(right, from)) > 0);
  };
  return (parts(a, b, c, d) && parts(c, d, a, b)) ||
         std::min({planar::DistanceToSegment(a, c, d), planar::DistanceToSegment(b, c, d),
                   planar::DistanceToSegment(c, a, b), planar::DistanceToSegment(d, a, b)}) <
             margin;
}

// The shares of the way from `a` to `b` between which it is within `margin` of a side that it
// meets. The distance is convex.
std::pair<double, double> StretchNear(Point a, Point b, Point c, Point d, double margin) {
  constexpr int kRounds = 70;
  const auto distance = [&](double share) {
    return planar::DistanceToSegment(planar::Between(a, b, share), c, d);
  };
  double low = 0;
  double high = 1;
  for (int round = 0; round < kRounds; ++round) {
    const double third = (high - low) / 3;
    distance(low + third) < distance(high - third) ? high -= third : low += third;
  }
  const auto edge = [&](double outside) {
    if (distance(outside) < margin) return outside;
    double inside = low;
    for (int round = 0; round < kRounds; ++round)
      (distance((inside + outside) / 2) < margin ? inside : outside) = (inside + outside) / 2;
    return outside;
  };
  return {edge(0), edge(1)};
}

}  // namespace

ZoneMap::ZoneMap(Frame frame, const std::vector<Polygon>& zones) : frame_(frame) {
  if (frame == Frame::kGeographic && !zones.empty()) {
    constexpr double kRadian = std::numbers::pi / 180;
    middle_ = {zones[0][0][0].x, 0};
    for (const Polygon& zone : zones) middle_.y += zone[0][0].y / static_cast<double>(zones.size());
    scale_ = {kEarthRadiusM * kRadian * std::max(0.01, std::cos(middle_.y * kRadian)),
              kEarthRadiusM * kRadian};
  }
  std::vector<BoxTree::Item> side_boxes;
  std::vector<BoxTree::Item> area_boxes;
  for (int zone = 0; zone < std::ssize(zones); ++zone) {
    Area& area = areas_.emplace_back(Area{zones[zone]});
    Box box = Box::Around(InMetres(area.rings[0][0]), InMetres(area.rings[0][0]));
    for (Polyline& ring : area.rings) {
      for (Point& point : ring) point = InMetres(point);
      ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
      if (ring.size() > 1 && ring.front() == ring.back()) ring.pop_back();
      for (size_t i = 0; i < ring.size(); ++i) {
        const Side side = {ring[i], ring[(i + 1) % ring.size()], zone};
        side_boxes.push_back({Box::Around(side.from, side.to), static_cast<int>(sides_.size())});
        box.Include(side_boxes.back().box);
        sides_.push_back(side);
      }
    }
    area_boxes.push_back({box, zone});
    for (const Polyline& ring : area.rings) AddTurnings(ring, area);
  }
  side_tree_ = BoxTree(std::move(side_boxes));
  area_tree_ = BoxTree(std::move(area_boxes));
}

Point ZoneMap::InMetres(Point point) const {
  const double x = point.x - middle_.x;
  return {scale_.x * (frame_ == Frame::kGeographic ? std::remainder(x, 360) : x),
          scale_.y * (point.y - middle_.y)};
}

// Outside each corner that points away from the zone: one, or two if it is sharp.
void ZoneMap::AddTurnings(const Polyline& ring, Area& area) {
  const auto unit = [](Point from, Point to) {
    const double length = std::max(1e-9, planar::Distance(from, to));
    return Point{(to.x - from.x) / length, (to.y - from.y) / length};
  };
  for (size_t i = 0; i < ring.size(); ++i) {
    const Point corner = ring[i];
    const Point in = unit(ring[(i + ring.size() - 1) % ring.size()], corner);
    const Point out = unit(corner, ring[(i + 1) % ring.size()]);
    const double side = Cross(in, out) >= 0 ? 1 : -1;
    const auto off = [&](Point along, double ahead) {
      return Point{corner.x + kTurnOffM * (side * along.y + ahead * along.x),
                   corner.y + kTurnOffM * (-side * along.x + ahead * along.y)};
    };
    const double turn = std::atan2(std::abs(Cross(in, out)), planar::Dot(in, out));
    const bool sharp = turn > 0.51 * std::numbers::pi;
    const double ahead = std::tan(turn / (sharp ? 4 : 2));
    const Point first = off(in, ahead);
    const Point second = off(out, -ahead);
    if (IsInside(area.rings, first)) continue;
    const Point before = Minus(first, in);
    const Point after = {second.x + out.x, second.y + out.y};
    area.turnings.push_back({first, {before, sharp ? second : after}});
    if (sharp) area.turnings.push_back({second, {first, after}});
  }
}

int ZoneMap::ZoneAround(Point point) const {
  thread_local std::vector<int> found;
  area_tree_.Find({point, point}, found);
  std::ranges::sort(found);
  for (const int zone : found) {
    if (IsInside(areas_[zone].rings, point)) return zone;
  }
  return kNone;
}

int ZoneMap::Blocker(Point a, Point b, double margin_m, const std::vector<bool>* active) const {
  thread_local std::vector<int> found;
  side_tree_.Find(Widened(a, b, margin_m), found);
  for (const int id : found) {
    const Side& side = sides_[id];
    if ((active == nullptr || (*active)[side.zone]) &&
        ComeWithin(a, b, side.from, side.to, margin_m))
      return side.zone;
  }
  return kNone;
}

int ZoneMap::Meets(Point a, Point b, double margin_m) const {
  const int around = ZoneAround(InMetres(a));
  return around != kNone ? around : Blocker(InMetres(a), InMetres(b), margin_m);
}

std::vector<double> ZoneMap::Crossings(Point a, Point b, double margin_m) const {
  a = InMetres(a);
  b = InMetres(b);
  std::vector<int> found;
  side_tree_.Find(Widened(a, b, margin_m), found);
  std::vector<std::pair<double, double>> stretches;
  for (const int id : found) {
    if (ComeWithin(a, b, sides_[id].from, sides_[id].to, margin_m))
      stretches.push_back(StretchNear(a, b, sides_[id].from, sides_[id].to, margin_m));
  }
  std::ranges::sort(stretches);
  std::vector<double> shares;
  for (const auto& [from, to] : stretches) {
    if (shares.empty() || from > shares.back()) shares.insert(shares.end(), {from, to});
    shares.back() = std::max(shares.back(), to);
  }
  std::erase_if(shares, [&](double share) {
    return share <= 0 || share >= 1 || ZoneAround(planar::Between(a, b, share)) != kNone;
  });
  return shares;
}

// A* over the turnings. A shortest way only touches a zone where it turns.
Polyline ZoneMap::ShortestAmong(Point a, Point b, const std::vector<bool>& active) const {
  constexpr double kFar = std::numeric_limits<double>::infinity();
  struct Label {
    const Turning* turning;
    Point at;
    double ahead = 0;
    double way = kFar;
    int before = kNone;
    bool settled = false;
  };
  std::vector<Label> labels = {{nullptr, a, 0, 0}, {nullptr, b}};
  for (size_t zone = 0; zone < areas_.size(); ++zone) {
    for (size_t i = 0; active[zone] && i < areas_[zone].turnings.size(); ++i) {
      const Turning& turning = areas_[zone].turnings[i];
      labels.push_back({&turning, turning.at, planar::Distance(turning.at, b)});
    }
  }
  const auto touches = [](const Label& label, Point other) {
    if (label.turning == nullptr) return true;
    const Point along = Minus(other, label.at);
    const double slack = 1e-6 * std::sqrt(planar::Dot(along, along));
    const double first = Cross(along, Minus(label.turning->beside[0], label.at));
    const double second = Cross(along, Minus(label.turning->beside[1], label.at));
    return std::min(first, second) >= -slack || std::max(first, second) <= slack;
  };
  for (int next = 0; next != 1;) {
    Label& from = labels[next];
    if (from.settled || from.way == kFar) return {};
    from.settled = true;
    for (Label& to : labels) {
      const double way = from.way + planar::Distance(from.at, to.at);
      if (to.settled || way >= to.way || !touches(from, to.at) || !touches(to, from.at) ||
          Blocker(from.at, to.at, kKeepOffM, &active) != kNone)
        continue;
      to.way = way;
      to.before = next;
    }
    next = static_cast<int>(
        std::ranges::min_element(
            labels, {},
            [&](const Label& label) { return label.settled ? kFar : label.way + label.ahead; }) -
        labels.begin());
  }
  Polyline way;
  for (int at = 1; at != kNone; at = labels[at].before) way.push_back(labels[at].at);
  std::ranges::reverse(way);
  return way;
}

// Only the zones that have got in the way so far are searched around.
Polyline ZoneMap::WayAround(Point a, Point b) const {
  if (ZoneAround(InMetres(a)) != kNone || ZoneAround(InMetres(b)) != kNone) return {};
  Polyline way = {InMetres(a), InMetres(b)};
  std::vector<bool> active(areas_.size());
  for (size_t i = 1; i < way.size();) {
    const int zone = Blocker(way[i - 1], way[i], kKeepOffM);
    if (zone == kNone) {
      ++i;
      continue;
    }
    active[zone] = true;
    way = ShortestAmong(InMetres(a), InMetres(b), active);
    i = 1;
  }
  if (way.empty()) return way;
  for (Point& point : way) {
    point = {middle_.x + point.x / scale_.x, middle_.y + point.y / scale_.y};
    if (frame_ == Frame::kGeographic) point.x = std::remainder(point.x, 360);
  }
  way.front() = a;
  way.back() = b;
  return way;
}

}  // namespace linecover
