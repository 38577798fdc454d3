#include "core/export/cues/junctions.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/export/sheet.h"
#include "core/graph/heading.h"

namespace linecover {
namespace {

constexpr double kOctantDegrees = 45;

Pass PassOfStep(const Step& step) { return {step.edge, step.backward}; }
Pass WayBack(const Step& step) { return {step.edge, !step.backward}; }

Turn TurnOf(double angle) {
  const double size = std::abs(angle);
  if (size < 25) return Turn::kStraight;
  if (size < 60) return angle > 0 ? Turn::kSlightRight : Turn::kSlightLeft;
  if (size < 135) return angle > 0 ? Turn::kRight : Turn::kLeft;
  return angle > 0 ? Turn::kSharpRight : Turn::kSharpLeft;
}

}  // namespace

bool TurnsBack(const Step& last, const Step& next) {
  return last.edge != kNone && WayBack(last) == PassOfStep(next);
}

int OctantOf(double heading) { return static_cast<int>(std::lround(heading / kOctantDegrees)) % 8; }

Junctions::Junctions(const Plan& plan)
    : network_(*plan.network),
      ignores_oneway_(plan.request.fleet.ignore_oneway),
      y_down_(HasYDown(network_)),
      firsts_(network_.vertex_count() + 1),
      ways_(size_t{2} * network_.edge_count()) {
  const int count = 2 * network_.edge_count();
  for (int number = 0; number < count; ++number) ++firsts_[network_.tail(PassOf(number))];
  std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  for (int number = count - 1; number >= 0; --number)
    ways_[--firsts_[network_.tail(PassOf(number))]] = PassOf(number);
}

bool Junctions::GoesOn(const Step& last, const Step& next) const {
  if (last.edge == kNone || next.edge == kNone || TurnsBack(last, next)) return false;
  if (WaysFrom(next.from).size() == 2) return true;
  std::vector<Pass> ways = WaysOn(&last, next, &network_.street_name(last.edge));
  if (ways.size() == 1) return ways[0] == PassOfStep(next);
  if (ways.empty()) ways = WaysOn(&last, next, nullptr);
  if (std::ranges::count(ways, PassOfStep(next)) == 0) return false;
  const std::optional<double> behind = Heading(WayBack(last));
  return behind && std::ranges::all_of(ways, [&](Pass way) {
           const std::optional<double> ahead = Heading(way);
           const bool straight = ahead && std::abs(TurnAngle(*behind, *ahead)) < kLeastTurnDegrees;
           return straight == (way == PassOfStep(next));
         });
}

Direction Junctions::DirectionOf(const Step* last, const Step& next) const {
  if (next.edge == kNone) {
    const std::optional<double> heading = AsSeen(
        HeadingOf(network_.frame(), network_.position(next.from), network_.position(next.to)));
    return {heading ? Turn::kHead : Turn::kUnknown, heading};
  }
  const std::optional<double> heading = Heading(PassOfStep(next));
  if (last != nullptr && TurnsBack(*last, next)) return {Turn::kBack, heading};
  if (!heading) return {};
  const std::optional<double> behind =
      last != nullptr && last->edge != kNone ? Heading(WayBack(*last)) : std::nullopt;
  // Rightward from the middle of what the words allow.
  const auto angle_of = [&](double ahead) {
    return TurnAngle(behind.value_or(OctantOf(*heading) * kOctantDegrees + 180), ahead);
  };
  const auto words_of = [&](double ahead) {
    return behind ? static_cast<int>(TurnOf(angle_of(ahead))) : OctantOf(ahead);
  };
  Direction direction = {behind ? TurnOf(angle_of(*heading)) : Turn::kHead, heading};
  for (const Pass way : WaysOn(last, next, &network_.street_name(next.edge))) {
    const std::optional<double> other = Heading(way);
    if (way == PassOfStep(next) || !other || words_of(*other) != words_of(*heading)) continue;
    direction.choice =
        std::max(1, direction.choice) +
        (std::pair(angle_of(*other), way) < std::pair(angle_of(*heading), PassOfStep(next)));
  }
  return direction;
}

std::vector<Pass> Junctions::WaysOn(const Step* last, const Step& step,
                                    const std::string* street) const {
  std::vector<Pass> ways;
  for (const Pass way : WaysFrom(step.from)) {
    const Edge& edge = network_.edge(way.edge);
    const bool open = step.action == Action::kDrive
                          ? Allows(edge.transport, way.backward)
                          : !way.backward || !edge.oneway || ignores_oneway_;
    if (open && (last == nullptr || way != WayBack(*last)) &&
        (street == nullptr || network_.street_name(way.edge) == *street)) {
      ways.push_back(way);
    }
  }
  return ways;
}

std::optional<double> Junctions::Heading(Pass pass) const {
  return AsSeen(SeenHeadingOf(network_, pass));
}

std::optional<double> Junctions::AsSeen(std::optional<double> heading) const {
  return heading && y_down_ ? std::fmod(540 - *heading, 360) : heading;
}

std::span<const Pass> Junctions::WaysFrom(VertexId vertex) const {
  return std::span(ways_).subspan(firsts_[vertex], firsts_[vertex + 1] - firsts_[vertex]);
}

}  // namespace linecover
