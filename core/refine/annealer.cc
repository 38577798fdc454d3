#include "core/refine/annealer.h"

#include <algorithm>
#include <cmath>

#include "core/refine/moves.h"

namespace linecover {
namespace {

// Tasks are numbered in spatial order. Moves are drawn from a window that slides over them, which
// keeps the tours and distances in use within the processor's caches.
constexpr int kWindow = 128;
constexpr int kMovesPerSlide = 8;
constexpr int kBatch = 1024;

double Interpolate(double from, double to, double progress) {
  return from * std::pow(to / from, progress);
}

}  // namespace

Cooling::Cooling(const Atlas& atlas, const Mission& mission, double moves_per_task, double warmth)
    : grain_(atlas.grain()) {
  const Problem& problem = atlas.problem();
  double stops = 0;
  double inertia = 0;
  for (const Journey& journey : mission) {
    for (const Stop& stop : journey.stops) {
      ++stops;
      for (const Route& route : stop.routes) {
        for (const Visit visit : route.visits) {
          const Point a = problem.layout[atlas.SiteOf(visit)];
          const Point b = problem.layout[stop.depot];
          inertia += (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
        }
      }
    }
  }
  hot_ = warmth * grain_ * 1.2 * std::pow(moves_per_task / 10000, 0.3);
  cold_ = std::min(hot_, grain_ * 0.07);
  soft_ = grain_ * 3;
  compactness_ = stops < 2 ? 0 : 0.005 * grain_ * problem.task_count() / std::max(1.0, inertia);
}

Heat Cooling::At(double progress) const {
  const double ending = std::max(0.0, progress - 0.9) / (1 - 0.9);
  const double temperature = Interpolate(hot_, cold_, progress) * Interpolate(1, 0.05, ending);
  const double softness = Interpolate(soft_, grain_ * 0.7, progress) * Interpolate(1, 0.02, ending);
  return {
      .temperature = temperature,
      .focus = {.robot_softness = softness,
                .team_softness = softness * 30,
                .robot_share = Interpolate(1, 0.1, progress) * Interpolate(1, 0.001, ending),
                .idle = Interpolate(0.1, 0.01, progress),
                .travel_weight = Interpolate(0.3, 0.12, progress) * Interpolate(1, 0.1, ending)},
      .compactness = compactness_ * Interpolate(1, 0.5, progress) * (1 - ending),
      .overrun = ending > 0 ? 0 : 0.01 * (1 - progress)};
}

Annealer::Annealer(const Atlas& atlas, bool moves_depots)
    : board_(atlas),
      moves_depots_(moves_depots),
      ruin_share_(atlas.problem().job.payload < kUnlimited ? 0.03 : 0.01) {
  for (const Task& task : atlas.problem().tasks) {
    mean_demand_ += static_cast<double>(task.demand) / atlas.problem().task_count();
  }
  board_.penalties() = first_penalties_ = {.range = 2, .payload = 2 * atlas.grain() / mean_demand_};
}

int64_t Annealer::Run(const Mission& mission, std::span<const RouteRef> routes, int leverage,
                      const Cooling& cooling, double from, double to, Allowance allowance,
                      Random& random, const Context& context) {
  Meter meter(allowance);
  board_.Lay(mission, routes, cooling.At(from).focus, leverage);
  if (board_.tasks().empty()) return kBatch;
  cursor_ = random.Below(board_.tasks().size());
  double focused = from;
  double used = 0;
  do {
    const double progress = std::lerp(from, to, used);
    const Heat heat = cooling.At(progress);
    if (progress > focused + 0.002) {
      focused = progress;
      board_.objective().SetFocus(heat.focus);
    }
    board_.SetCompactness(heat.compactness);
    meter.Add(RunBatch(heat.temperature, random));
    const double before = std::exchange(used, meter.Used());
    AdaptPenalties(heat, (to - from) * (used - before));
  } while (used < 1 && !context.stopped());
  return meter.moves();
}

int64_t Annealer::RunBatch(double temperature, Random& random) {
  const std::vector<TaskId>& tasks = board_.tasks();
  const size_t window = std::min<size_t>(kWindow, tasks.size());
  const double depot_share = moves_depots_ ? 0.004 : 0;
  int64_t effort = 0;
  while (effort < kBatch) {
    for (int i = 0; i < kMovesPerSlide; ++i) {
      const size_t index = cursor_ + random.Below(window);
      const TaskId task = tasks[index < tasks.size() ? index : index - tasks.size()];
      const double threshold = -temperature * std::log(static_cast<float>(random.Unit()));
      const double kind = random.Unit();
      if (kind <= ruin_share_) {
        effort += RuinAndRecreate(board_, task, threshold, random);
      } else if (kind <= ruin_share_ + depot_share) {
        effort += ShiftDepot(board_, task, threshold, random);
      } else {
        effort += Reconnect(board_, task, threshold, random);
      }
    }
    if (++cursor_ == tasks.size()) cursor_ = 0;
  }
  return effort;
}

// `speed` is the share of the whole run that the last batch took.
void Annealer::AdaptPenalties(const Heat& heat, double speed) {
  const double allowed = heat.overrun * static_cast<double>(board_.tours().size());
  const double step = 1 + std::min(0.1, 200 * speed);
  const auto adapt = [&](double& penalty, double first, double overrun) {
    if (overrun > allowed) {
      penalty = std::min(penalty * step, first * 1e4);
    } else if (heat.overrun > 0) {
      penalty = std::max(penalty / step, first / 10);
    }
  };
  adapt(board_.penalties().range, first_penalties_.range,
        static_cast<double>(board_.over_range()) / board_.atlas().grain());
  adapt(board_.penalties().payload, first_penalties_.payload,
        static_cast<double>(board_.over_payload()) / mean_demand_);
}

}  // namespace linecover
