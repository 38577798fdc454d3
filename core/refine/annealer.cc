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

constexpr double kRefocusEvery = 0.002;  // Of a whole run.

// The shares of the moves other than Reconnect. Tight payloads need more rebuilding.
constexpr double kRuinShare = 0.006;
constexpr double kRuinShareWithPayload = 0.03;
constexpr double kDepotShare = 0.004;

// Penalties start at this cost for going over by as much as one is worth, and stay within bounds.
constexpr double kFirstPenalty = 2;
constexpr double kLeastPenalty = 0.1;
constexpr double kMostPenalty = 1e4;
constexpr double kPenaltyFoldsPerRun = 200;
// By how many typical tasks the average tour may be over each limit, at full tolerance.
constexpr double kRangeOverrun = 0.2;
constexpr double kPayloadOverrun = 0.01;

}  // namespace

Annealer::Annealer(const Atlas& atlas, bool moves_depots)
    : board_(atlas),
      moves_depots_(moves_depots),
      ruin_share_(atlas.problem().job.payload < kUnlimited ? kRuinShareWithPayload : kRuinShare) {
  for (const Task& task : atlas.problem().tasks) {
    mean_demand_ += static_cast<double>(task.demand) / atlas.problem().task_count();
  }
  board_.penalties() = first_penalties_ = {.range = kFirstPenalty,
                                           .payload = kFirstPenalty * atlas.grain() / mean_demand_};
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
    if (progress > focused + kRefocusEvery) {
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
  const double depot_share = moves_depots_ ? kDepotShare : 0;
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
  const double allowed = heat.tolerance * static_cast<double>(board_.tours().size());
  const double step = 1 + std::min(0.1, kPenaltyFoldsPerRun * speed);
  const auto adapt = [&](double& penalty, double first, double overrun) {
    if (overrun > allowed) {
      penalty = std::min(penalty * step, first * kMostPenalty);
    } else if (heat.tolerance > 0) {
      penalty = std::max(penalty / step, first * kLeastPenalty);
    }
  };
  adapt(board_.penalties().range, first_penalties_.range,
        static_cast<double>(board_.over_range()) / board_.atlas().grain() / kRangeOverrun);
  adapt(board_.penalties().payload, first_penalties_.payload,
        static_cast<double>(board_.over_payload()) / mean_demand_ / kPayloadOverrun);
}

}  // namespace linecover
