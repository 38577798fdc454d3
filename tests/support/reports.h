#pragma once

// What a fleet would say of a plan.

#include <vector>

#include "core/base/random.h"
#include "core/model/plan.h"

namespace linecover {

// As its steps table has them, to the millisecond.
GivenRoutes TableOf(const Plan& plan);

// A point every `every_s` of each robot's tours of the first day, until `until_s`. The robots go
// `pace` times as fast as planned. The network must be planar, unless it lies on the equator.
struct Receiver {
  double until_s = 1e12;
  double every_s = 5;
  double noise_m = 0;
  double pace = 1;
};
std::vector<Track> TracksOf(const Plan& plan, const Receiver& receiver, Random& random);

}  // namespace linecover
