#pragma once

#include <vector>

#include "core/model/problem.h"

namespace linecover {

// A postman's tasks and travel, on nodes of their own. They are connected, and as many lead into
// each node as out of it, or with `reversible` an even number meet there. So one closed walk takes
// each once.
struct Walk {
  struct Stride {
    Node tail;
    Node head;
    Weight weight;
    Visit visit;  // None if it is travel.
  };

  // In the order of the strides.
  std::vector<Visit> Visits() const;
  // In the order of a closed walk from `start`.
  std::vector<Visit> VisitsFrom(Node start) const;
  Weight weight() const;

  std::vector<Site> sites;  // For each node.
  std::vector<Stride> strides;
  bool reversible = false;  // Whether each stride may be taken backward at the same cost.
};

}  // namespace linecover
