#include "core/refine/cooling.h"

#include <algorithm>
#include <cmath>

namespace linecover {
namespace {

constexpr double kEnding = 0.9;

// A quantity at the start, where the ending begins, and at the end. It moves geometrically.
struct Course {
  double start;
  double turn;
  double end;

  double At(double progress) const {
    if (progress < kEnding) return start * std::pow(turn / start, progress / kEnding);
    return turn * std::pow(end / turn, (progress - kEnding) / (1 - kEnding));
  }
};

// Temperatures, softness floors and pulls are in grains.
constexpr double kHotAt10000Moves = 0.6;
constexpr double kHotExponent = 0.3;
constexpr double kCold = 0.045;
constexpr double kFrozen = 0.0035;
constexpr Course kFloor = {3, 0.8, 0.014};
constexpr Course kShare = {1, 0.125, 0.0001};
constexpr Course kIdle = {0.1, 0.0125, 0.01};
constexpr Course kTravelWeight = {0.3, 0.13, 0.012};
// Tours of fewer visits than this are more like a packing, and start hotter: up to twice.
constexpr double kLongTour = 150;
// Depots move only while it is hot, and too little then, so driving is first made to count more.
constexpr double kFirstDriveBias = 1.8;
constexpr double kDriveBiasUntil = 0.45;
// For a task at the typical distance from its depot.
constexpr Course kPull = {0.005, 0.003, 0.00003};

// Among many stops, one is always behind, and a sharp view of that one lets all the others go to
// ruin. So between these counts the view grows softer, and tours are brought within their limits
// earlier, for work has further to flow afterwards.
constexpr double kFewStops = 12;
constexpr double kManyStops = 24;
constexpr double kIdleAmongMany = 7;
constexpr double kTravelWeightAmongMany = 1.5;
constexpr double kStrictFromAmongMany = 0.75;

}  // namespace

Cooling::Cooling(const Atlas& atlas, const Mission& mission, double moves_per_task, double warmth)
    : grain_(atlas.grain()) {
  const Problem& problem = atlas.problem();
  double squares = 1;
  double tours = 0;
  double stops = 0;
  for (const Journey& journey : mission) {
    for (const Stop& stop : journey.stops) {
      if (!stop.frozen) ++stops;
      const Point depot = problem.layout[stop.depot];
      for (const Route& route : stop.routes) {
        ++tours;
        for (const Visit visit : route.visits) {
          const Point at = problem.layout[atlas.SiteOf(visit)];
          squares += (at.x - depot.x) * (at.x - depot.x) + (at.y - depot.y) * (at.y - depot.y);
        }
      }
    }
  }
  crowd_ = std::clamp((stops - kFewStops) / (kManyStops - kFewStops), 0.0, 1.0);
  compactness_ = grain_ * problem.task_count() / squares;
  warmth *= std::clamp(std::sqrt(kLongTour * tours / problem.task_count()), 1.0, 2.0);
  hot_ = std::max(kFrozen,
                  warmth * kHotAt10000Moves * std::pow(moves_per_task / 10'000, kHotExponent));
}

double Cooling::StrictFrom() const { return std::lerp(kEnding, kStrictFromAmongMany, crowd_); }

Heat Cooling::At(double progress) const {
  return {.temperature = grain_ * Course{hot_, std::min(hot_, kCold), kFrozen}.At(progress),
          .focus = {.floor = grain_ * kFloor.At(progress),
                    .share = kShare.At(progress),
                    .idle = kIdle.At(progress) * std::lerp(1.0, kIdleAmongMany, crowd_),
                    .drive_bias = kFirstDriveBias * std::max(0.0, 1 - progress / kDriveBiasUntil),
                    .travel_weight = kTravelWeight.At(progress) *
                                     std::lerp(1.0, kTravelWeightAmongMany, crowd_)},
          .compactness = compactness_ * kPull.At(progress),
          .tolerance = progress < StrictFrom() ? 1 - progress : 0};
}

}  // namespace linecover
