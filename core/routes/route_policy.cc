#include "core/routes/route_policy.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/routes/first_routes.h"
#include "core/routes/route_moves.h"

namespace linecover {

std::vector<Route> RoutesOf(const RouteSpace& space, const Mission& mission) {
  std::vector<Route> routes;
  for (const Vehicle& vehicle : space.vehicles()) {
    const RouteRules rules(space, vehicle);
    Route& route = routes.emplace_back(rules.Empty());
    std::vector<RouteSlot>& slots = route.slots;
    for (const DraftRoute::Stop& stop : mission[vehicle.team].routes[vehicle.robot].stops) {
      slots.insert(slots.end() - 1, stop.visit != kNone
                                        ? RouteSlot::Of(space.problem(), stop.visit)
                                        : RouteSlot::Of(space.problem(), stop.station));
    }
    for (int i = 1; i <= route.end(); ++i) slots[i].hop = space.Hop(slots[i - 1].to, slots[i].from);
    [[maybe_unused]] const bool valid = rules.Label(route, 1);
    assert(valid);
  }
  return routes;
}

Mission MissionOf(const RouteSpace& space, std::span<const Route> routes) {
  Mission mission(space.problem().team_count());
  for (size_t i = 0; i < routes.size(); ++i) {
    const Vehicle& vehicle = space.vehicles()[i];
    mission[vehicle.team].routes.push_back(RouteRules(space, vehicle).Draft(routes[i]));
  }
  return mission;
}

class RoutePolicy::Part : public Worker {
 public:
  explicit Part(const RoutePolicy& policy) : policy_(policy), table_(policy.space_) {}

  RouteTable& table() { return table_; }

  int64_t Run(const HeatSchedule& schedule, const Deadlines& /*deadlines*/, double from, double to,
              Allowance allowance, Random& random, const Context& context) override {
    const std::vector<TaskId>& tasks = table_.tasks();
    // A tiny run must also get to feel its ending.
    const auto batch = std::clamp<int64_t>(32 * std::ssize(tasks), 128, 2048);
    if (tasks.empty()) return batch;
    const RouteSpace& space = policy_.space_;
    const Tuning& tuning = space.search().tuning();
    const double station_share = space.needs_stations() ? tuning.station_share : 0;
    RouteMoves moves(table_, random);
    Meter meter(allowance);
    size_t cursor = random.Below(tasks.size());
    do {
      const Heat heat = schedule.At(std::lerp(from, to, meter.Used()));
      const double temperature_s = space.vehicles()[0].per_weight_s * heat.temperature;
      table_.prices().Aim(policy_.AimsAt(heat));
      moves.Reprice();
      int effort = 0;
      while (effort < batch) {
        // Tasks are in spatial order, so a window that slides over them stays in the caches.
        TaskId task = tasks[(cursor++ / 8 + random.Below(128)) % tasks.size()];
        const double threshold_s = -std::log(static_cast<float>(random.Unit())) * temperature_s;
        const double kind = random.Unit();
        if (kind > tuning.route_ruin_share + station_share) {
          effort += moves.Reconnect(task, threshold_s);
        } else if (kind > tuning.route_ruin_share) {
          effort += moves.MoveStation(task, threshold_s);
        } else {
          if (!table_.left_out().empty() && random.Chance(0.25))
            task = random.Pick(table_.left_out());
          effort += moves.Rebuild(task, threshold_s);
        }
      }
      meter.Add(effort);
    } while (meter.Used() < 1 && !context.stopped());
    return meter.moves();
  }

 private:
  const RoutePolicy& policy_;
  RouteTable table_;
};

RoutePolicy::RoutePolicy(const RouteSpace& space, const Bounds& bounds)
    : space_(space), bounds_(bounds) {}

RoutePolicy::~RoutePolicy() = default;

void RoutePolicy::Start(Mission mission) {
  routes_ = RoutesOf(space_, mission);
  const std::vector<bool> covered = CoveredTasks(space_.problem(), mission);
  left_out_.clear();
  for (const TaskId task : space_.problem().tasks.ids()) {
    if (!covered[task.value()] && FitsAlone(space_, task)) left_out_.push_back(task);
  }
}

double RoutePolicy::RoundShare(double moves_per_task) const {
  const Tuning& tuning = space_.search().tuning();
  return std::min(1 / tuning.least_rounds, tuning.round_moves / moves_per_task);
}

RouteAims RoutePolicy::AimsAt(const Heat& heat) const {
  const Job& job = space_.problem().job;
  const Tuning& tuning = space_.search().tuning();
  const double ending = std::max(0.0, (heat.progress - tuning.ending) / (1 - tuning.ending));
  const bool spare_days = last_day_ > 0 && bounds_.mission < last_day_ * job.shift - job.shift_used;
  return {.hurries = (job.goal.minimises_time() && !job.goal.sums_time()) ||
                     (spare_days && heat.progress < tuning.margins_from),
          .last_day = last_day_,
          .push = tuning.route_push * std::pow(tuning.sharpening, ending),
          .soft_s = tuning.route_softness * heat.softness.share * mean_day_s_ +
                    space_.vehicles()[0].per_weight_s * heat.temperature + 1e-6};
}

// For each route, its part. Parts have about as many tasks, and are cut anew in each round.
std::vector<int> RoutePolicy::GroupRoutes(int count, Random& random) const {
  const Problem& problem = space_.problem();
  const double angle = 2 * std::numbers::pi * random.Unit();
  // Windows tie most tasks to a day.
  const bool by_day = !problem.job.windows.empty() && random.Chance(0.7);
  const int first_day = random.Below(last_day_ + 1);
  std::vector<std::tuple<int, double, int>> order;
  std::vector<int> parts(routes_.size());
  double tasks = 0;
  for (int index = 0; index < std::ssize(routes_); ++index) {
    const Route& route = routes_[index];
    parts[index] = random.Below(count);
    if (route.figures.task_count == 0) continue;
    tasks += route.figures.task_count;
    double along = 0;
    for (const RouteSlot& slot : route.slots) {
      if (slot.visit == kNone) continue;
      const Point at = problem.layout[space_.search().SiteOf(slot.visit)];
      along += (at.x * std::cos(angle) + at.y * std::sin(angle)) / route.figures.task_count;
    }
    order.emplace_back(by_day ? (space_.vehicles()[index].day + first_day) % (last_day_ + 1) : 0,
                       along, index);
  }
  std::ranges::sort(order);
  double before = 0;
  for (const auto& [day, along, index] : order) {
    const int own = routes_[index].figures.task_count;
    parts[index] = std::min(count - 1, static_cast<int>((before + own / 2.0) * count / tasks));
    before += own;
  }
  return parts;
}

std::vector<Worker*> RoutePolicy::Divide(int count, const Heat& /*heat*/,
                                         const Deadlines& /*deadlines*/, Random& random,
                                         Meter& /*meter*/, const Context& /*context*/) {
  last_day_ = 0;
  double used = 1e-9;
  double days_s = 0;
  std::vector<int> routes_of(space_.problem().task_count(), kNone);
  for (int index = 0; index < std::ssize(routes_); ++index) {
    const Route& route = routes_[index];
    if (route.figures.task_count == 0) continue;
    const Vehicle& vehicle = space_.vehicles()[index];
    last_day_ = vehicle.day;
    days_s += vehicle.TimeOf(route.figures.weight);
    ++used;
    for (const RouteSlot& slot : route.slots) {
      if (slot.visit != kNone) routes_of[TaskOf(slot.visit).value()] = index;
    }
  }
  mean_day_s_ = days_s / used;
  if (routes_.empty()) return {};
  const std::vector<int> parts = GroupRoutes(count, random);
  std::vector<std::vector<int>> own(count);
  for (int index = 0; index < std::ssize(routes_); ++index) {
    // A later day can only be of use to what is left out.
    if (space_.vehicles()[index].day <= last_day_ || !left_out_.empty())
      own[parts[index]].push_back(index);
  }
  std::vector<std::vector<TaskId>> left_out(count);
  for (const TaskId task : left_out_) {
    int near = kNone;
    for (int i = 0; i < 8 && near == kNone; ++i)
      near = routes_of[TaskOf(random.Pick(space_.search().Near(VisitOf(task, false)))).value()];
    left_out[parts[near != kNone ? near : random.Below(routes_.size())]].push_back(task);
  }
  std::vector<Worker*> workers;
  for (int part = 0; part < count; ++part) {
    if (own[part].empty()) continue;
    if (workers.size() == parts_.size()) parts_.push_back(std::make_unique<Part>(*this));
    parts_[workers.size()]->table().Load(routes_, std::move(own[part]), left_out[part]);
    workers.push_back(parts_[workers.size()].get());
  }
  busy_ = workers.size();
  return workers;
}

Mission RoutePolicy::Gather(const Heat& /*heat*/, bool /*strict*/) {
  left_out_.clear();
  for (size_t i = 0; i < busy_; ++i) {
    const RouteTable& table = parts_[i]->table();
    for (const int index : table.own()) routes_[index] = table.route(index);
    left_out_.insert(left_out_.end(), table.left_out().begin(), table.left_out().end());
  }
  return MissionOf(space_, routes_);
}

}  // namespace linecover
