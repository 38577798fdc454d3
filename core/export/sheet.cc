#include "core/export/sheet.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>

namespace linecover {
namespace {

constexpr double kMercatorRadiusM = 6378137;
constexpr double kRadian = std::numbers::pi / 180;
constexpr double kMaxLatitude = 89.9999;  // The poles are infinitely far.
constexpr double kLeastSideM = 1;
constexpr double kEndless = std::numeric_limits<double>::infinity();

// The meridian opposite the middle of the widest band that has no vertex.
double MiddleLongitude(const Network& network) {
  std::array<bool, 360> taken = {};
  for (VertexId id = 0; id < network.vertex_count(); ++id) {
    taken[static_cast<int>(network.position(id).x + 180) % 360] = true;
  }
  int widest = 0;
  double middle = 0;
  for (int degree = 0, width = 0; degree < 720; ++degree) {
    width = taken[degree % 360] ? 0 : width + 1;
    if (width <= widest) continue;
    widest = width;
    middle = degree + 1 - width / 2.0;
  }
  return std::remainder(middle, 360);
}

// Lengthens the last of `lines` if `line` starts at its end.
void Append(const Polyline& line, std::vector<Polyline>& lines) {
  if (lines.empty() || lines.back().back() != line.front()) lines.push_back({line.front()});
  lines.back().insert(lines.back().end(), line.begin() + 1, line.end());
}

// For each edge, whether the excerpt's regions, tours or skipped edges stand for it.
std::vector<bool> EdgesOfWork(const Plan& plan, const Excerpt& excerpt) {
  std::vector<bool> drawn(plan.network->edge_count());
  for (const Region& region : plan.regions) {
    if (plan.stage != Stage::kPartitioned) break;
    for (const EdgeId edge : region.edges) drawn[edge] = true;
  }
  for (const PlanLeg& leg : excerpt.legs) {
    for (const Step& step : leg.steps) {
      if (step.action == Action::kCover && step.edge != kNone) drawn[step.edge] = true;
    }
  }
  for (const SkippedEdge& skipped : excerpt.skipped) drawn[skipped.edge] = true;
  return drawn;
}

}  // namespace

bool HasYDown(const Network& network) {
  const auto& [png, corner, right, bottom] = network.backdrop();
  return !png.empty() && (right.x - corner.x) * (bottom.y - corner.y) >
                             (right.y - corner.y) * (bottom.x - corner.x);
}

Sheet::Sheet(const Plan& plan, Part part, const Excerpt& excerpt)
    : network_(*plan.network),
      y_down_(HasYDown(network_)),
      low_{kEndless, kEndless},
      high_{-kEndless, -kEndless} {
  if (network_.frame() == Frame::kGeographic) middle_longitude_ = MiddleLongitude(network_);
  if (const Backdrop& image = network_.backdrop(); !image.png.empty()) {
    const Point down = {image.bottom_left.x - image.top_left.x,
                        image.bottom_left.y - image.top_left.y};
    const Point bottom_right = {image.top_right.x + down.x, image.top_right.y + down.y};
    for (const Point point : {image.top_left, image.top_right, image.bottom_left, bottom_right}) {
      if (part.whole()) Include(point);
    }
  }
  const auto include_edge = [&](EdgeId edge) {
    Include(network_.position(network_.edge(edge).source));
    Include(network_.position(network_.edge(edge).target));
    for (const Point point : network_.shape(edge)) Include(point);
  };
  const std::vector<bool> work = EdgesOfWork(plan, excerpt);
  const bool idle = std::ranges::count(work, true) == 0;
  for (EdgeId edge = 0; edge < network_.edge_count(); ++edge) {
    if (idle || work[edge]) include_edge(edge);
  }
  for (const PlanLeg& leg : excerpt.legs) {
    Include(network_.position(leg.steps.front().from));
    for (const Step& step : leg.steps) {
      Include(network_.position(step.to));
      if (step.edge != kNone && !work[step.edge]) include_edge(step.edge);
    }
  }
  for (const int region : excerpt.regions) Include(network_.position(plan.regions[region].depot));
  for (const int team : excerpt.teams) {
    if (!part.only_tours()) Include(network_.position(plan.teams[team].base));
    const std::optional<TeamStart>& start = plan.teams[team].start;
    if (!start) continue;
    int number = 0;
    for (const RobotStart& robot : start->robots) {
      if (++number != part.robot && part.robot != 0) continue;
      if (robot.vertex != kNone) Include(network_.position(robot.vertex));
      if (robot.last_step) Include(network_.position(robot.last_step->from));
    }
  }
  for (double Point::*axis : {&Point::x, &Point::y}) {
    const double lack = std::max(0.0, kLeastSideM - size().*axis);
    low_.*axis -= lack / 2;
    high_.*axis += lack / 2;
  }
}

Point Sheet::Place(Point point) const {
  const Point projected = Project(point);
  return {projected.x - low_.x, projected.y - low_.y};
}

double Sheet::ground_scale() const {
  if (network_.frame() != Frame::kGeographic) return 1;
  return 1 / std::cosh((low_.y + high_.y) / 2 / kMercatorRadiusM);
}

Sheet::Surroundings Sheet::SurroundingsOf(const Plan& plan, const Excerpt& excerpt) const {
  const std::vector<bool> work = EdgesOfWork(plan, excerpt);
  std::vector<bool> done(work.size());
  for (const Pass& pass : plan.done) done[pass.edge] = true;
  const double margin = std::max(size().x, size().y) / 2;
  const auto near = [&](VertexId vertex) {
    const Point at = Place(network_.position(vertex));
    return std::min({at.x, at.y, size().x - at.x, size().y - at.y}) > -margin;
  };
  Surroundings surroundings;
  for (EdgeId id = 0; id < network_.edge_count(); ++id) {
    if (work[id] || !(near(network_.edge(id).source) || near(network_.edge(id).target))) continue;
    Append(network_.Line(id), done[id] ? surroundings.done : surroundings.other);
  }
  return surroundings;
}

Point Sheet::Project(Point point) const {
  if (network_.frame() != Frame::kGeographic) return {point.x, y_down_ ? point.y : -point.y};
  const double longitude = middle_longitude_ + std::remainder(point.x - middle_longitude_, 360);
  const double latitude = std::clamp(point.y, -kMaxLatitude, kMaxLatitude);
  return {kMercatorRadiusM * longitude * kRadian,
          -kMercatorRadiusM * std::asinh(std::tan(latitude * kRadian))};
}

void Sheet::Include(Point point) {
  const Point at = Project(point);
  low_ = {std::min(low_.x, at.x), std::min(low_.y, at.y)};
  high_ = {std::max(high_.x, at.x), std::max(high_.y, at.y)};
}

}  // namespace linecover
