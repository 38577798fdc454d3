#pragma once

// Random networks under random mixes of every option.

#include <vector>

#include "tests/support/networks.h"

namespace linecover {

struct Case {
  std::vector<Street> streets;
  SharedNetwork network;
  Request request;
};

// With `plain`, every cost is a length and all teams are alike.
Case DrawCase(bool plain, Random& random, bool ranked = false);
// With drop and collect, a shift or priorities, and often with several.
Case DrawWorkingCase(Random& random);
// Drones among hills and zones, often with roads of their own; or any robots within a radius.
Case DrawFlightCase(Random& random);
// Kerbs, passes, limits and breaks, most often for vehicles of their own, with windows and
// stations.
Case DrawCityCase(Random& random);
Situation DrawSituation(const Case& made, const Plan& plan, Random& random);

}  // namespace linecover
