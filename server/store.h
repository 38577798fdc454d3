#pragma once

#include <cstddef>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/mission/plan.h"

namespace linecover {

struct StoredGraph {
  std::string id;
  std::shared_ptr<const Network> network;
  NetworkSummary summary;
};

struct StoredPlan {
  std::string id;
  std::string graph_id;
  Plan plan;
};

// Holds graphs and plans, in memory. Safe to share between threads. What it hands out is immutable
// and stays valid after a deletion. An unknown id gets NOT_FOUND.
class Store {
 public:
  // Past either limit the plans that were used longest ago are dropped, but never the newest.
  struct Limits {
    size_t plan_count = 1000;
    size_t plan_bytes = size_t{1} << 30;
  };
  struct Usage {
    size_t graph_count = 0;
    size_t plan_count = 0;
    size_t plan_bytes = 0;  // An estimate.
  };

  explicit Store(const Limits& limits) : limits_(limits) {}

  // Keeps the copy that it has, if it has one of the same content.
  absl::StatusOr<StoredGraph> PutGraph(Network network);
  absl::StatusOr<StoredGraph> GetGraph(const std::string& id) const;
  // Up to `count` graphs whose ids come after `after`, in the order of their ids.
  absl::StatusOr<std::vector<StoredGraph>> ListGraphs(const std::string& after, int count) const;
  absl::Status DeleteGraph(const std::string& id);

  absl::StatusOr<std::shared_ptr<const StoredPlan>> PutPlan(const std::string& graph_id, Plan plan);
  absl::StatusOr<std::shared_ptr<const StoredPlan>> GetPlan(const std::string& id);
  absl::Status DeletePlan(const std::string& id);

  Usage usage() const;

 private:
  struct PlanEntry {
    std::shared_ptr<const StoredPlan> stored;
    size_t bytes = 0;
  };
  using PlanList = std::list<PlanEntry>;

  // Moves `entry` to `dropped`, for the caller to free once the lock is released.
  void Drop(PlanList::iterator entry, PlanList& dropped);

  const Limits limits_;
  mutable std::mutex mutex_;
  std::map<std::string, StoredGraph> graphs_;
  PlanList plans_;  // The most recently used is first.
  std::map<std::string, PlanList::iterator> plans_by_id_;
  size_t plan_bytes_ = 0;
};

}  // namespace linecover
