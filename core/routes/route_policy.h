#pragma once

#include <memory>
#include <vector>

#include "core/refine/annealer.h"
#include "core/routes/route_table.h"

namespace linecover {

// Between a mission and labelled routes, one for each vehicle. The mission's must keep the rules.
std::vector<Route> RoutesOf(const RouteSpace& space, const Mission& mission);
Mission MissionOf(const RouteSpace& space, std::span<const Route> routes);

// How the annealer works on routes. A worker has some whole routes, of one day or one area, and the
// tasks near them that are left out.
class RoutePolicy : public TourPolicy {
 public:
  RoutePolicy(const RouteSpace& space, const Bounds& bounds);
  ~RoutePolicy() override;

  void Start(Mission mission) override;
  double RoundShare(double moves_per_task) const override;
  std::vector<Worker*> Divide(int count, const Heat& heat, const Deadlines& deadlines,
                              Random& random, Meter& meter, const Context& context) override;
  Mission Gather(const Heat& heat, bool strict) override;
  Mission FitToDays(const Mission& mission, const Context& /*context*/) const override {
    return mission;
  }

 private:
  class Part;

  std::vector<int> GroupRoutes(int count, Random& random) const;
  RouteAims AimsAt(const Heat& heat) const;

  const RouteSpace& space_;
  const Bounds bounds_;
  std::vector<Route> routes_;
  std::vector<TaskId> left_out_;
  int last_day_ = 0;
  double mean_day_s_ = 0;
  std::vector<std::unique_ptr<Part>> parts_;
  size_t busy_ = 0;
};

}  // namespace linecover
