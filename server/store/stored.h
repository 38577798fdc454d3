#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <string>

#include "core/model/plan.h"

namespace linecover {

struct StoredGraph {
  std::string id;
  std::shared_ptr<const Network> network;
};

// Where a plan came from.
struct Origin {
  std::map<std::string, std::string> labels = {};
  std::string parent_id = {};
  std::string request_digest = {};  // Empty without a request id.
};

struct StoredPlan {
  std::string id;
  std::string graph_id;
  Plan plan;
  std::string network_id = {};  // Of `plan.network`: the graph's id, unless its lines were cut.
  int64_t create_s = 0;         // Since 1970.
  int64_t expire_s = 0;
  Origin origin = {};
  bool provisional = false;  // Whether it is only the best that its job has saved.
};

// About how much memory each takes; a plan without its network.
size_t BytesOf(const Network& network);
size_t BytesOf(const Plan& plan);

}  // namespace linecover
