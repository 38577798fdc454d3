#include "server/store.h"

#include <iterator>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/ids.h"

namespace linecover {
namespace {

absl::Status NoGraph(const std::string& id) {
  return absl::NotFoundError(absl::StrCat("there is no graph \"", id, "\""));
}

absl::Status NoPlan(const std::string& id) {
  return absl::NotFoundError(absl::StrCat("there is no plan \"", id,
                                          "\": it is unknown, deleted or dropped for newer ones"));
}

template <typename T>
size_t BytesOf(const std::vector<T>& items) {
  return items.capacity() * sizeof(T);
}

size_t BytesOf(const Selection& selection) {
  size_t bytes = BytesOf(selection.edge_ids) + BytesOf(selection.road_classes);
  for (const Polygon& polygon : selection.polygons) {
    for (const std::vector<Point>& ring : polygon) bytes += BytesOf(ring);
  }
  return bytes;
}

// Without its network.
size_t BytesOf(const Plan& plan) {
  const Request& request = plan.request;
  size_t bytes = sizeof plan + BytesOf(plan.done) + BytesOf(plan.skipped) + BytesOf(plan.regions) +
                 BytesOf(plan.teams) + BytesOf(request.scope.closed) +
                 BytesOf(request.depots.fixed) + BytesOf(request.depots.candidates);
  if (request.scope.cover) bytes += BytesOf(*request.scope.cover);
  for (const Region& region : plan.regions) {
    bytes += BytesOf(region.edges) + BytesOf(region.tours);
    for (const Tour& tour : region.tours) bytes += BytesOf(tour.steps);
  }
  for (const Itinerary& team : plan.teams) {
    for (const Drive& drive : team.drives) bytes += sizeof drive + BytesOf(drive.steps);
  }
  return bytes;
}

size_t BytesOf(const Network& network) {
  constexpr size_t kBytesPerName = 100;  // Twice a short string, once in a hash table.
  size_t bytes = network.edge_count() * (sizeof(Edge) + kBytesPerName) +
                 network.vertex_count() * (sizeof(Point) + kBytesPerName);
  for (EdgeId id = 0; id < network.edge_count(); ++id) bytes += network.shape(id).size_bytes();
  return bytes;
}

}  // namespace

absl::StatusOr<StoredGraph> Store::PutGraph(Network network) {
  StoredGraph graph{GraphId(network), nullptr, Summarise(network)};
  graph.network = std::make_shared<const Network>(std::move(network));
  const std::lock_guard lock(mutex_);
  return graphs_.try_emplace(graph.id, graph).first->second;
}

absl::StatusOr<StoredGraph> Store::GetGraph(const std::string& id) const {
  const std::lock_guard lock(mutex_);
  const auto found = graphs_.find(id);
  if (found == graphs_.end()) return NoGraph(id);
  return found->second;
}

absl::StatusOr<std::vector<StoredGraph>> Store::ListGraphs(const std::string& after,
                                                           int count) const {
  const std::lock_guard lock(mutex_);
  std::vector<StoredGraph> page;
  for (auto it = graphs_.upper_bound(after); it != graphs_.end() && count-- > 0; ++it) {
    page.push_back(it->second);
  }
  return page;
}

absl::Status Store::DeleteGraph(const std::string& id) {
  std::unique_lock lock(mutex_);
  const auto dropped = graphs_.extract(id);
  lock.unlock();
  return dropped ? absl::OkStatus() : NoGraph(id);
}

absl::StatusOr<std::shared_ptr<const StoredPlan>> Store::PutPlan(const std::string& graph_id,
                                                                 Plan plan) {
  // A plan pays for its network unless that is the stored graph's.
  const absl::StatusOr<StoredGraph> graph = GetGraph(graph_id);
  const bool shares = graph.ok() && graph->network == plan.network;
  const size_t bytes = BytesOf(plan) + (shares ? 0 : BytesOf(*plan.network));
  auto stored =
      std::make_shared<const StoredPlan>(StoredPlan{NewPlanId(), graph_id, std::move(plan)});

  PlanList dropped;
  const std::lock_guard lock(mutex_);
  plans_.push_front({stored, bytes});
  plans_by_id_[stored->id] = plans_.begin();
  plan_bytes_ += bytes;
  while (plans_.size() > 1 &&
         (plans_.size() > limits_.plan_count || plan_bytes_ > limits_.plan_bytes)) {
    Drop(std::prev(plans_.end()), dropped);
  }
  return stored;
}

absl::StatusOr<std::shared_ptr<const StoredPlan>> Store::GetPlan(const std::string& id) {
  const std::lock_guard lock(mutex_);
  const auto found = plans_by_id_.find(id);
  if (found == plans_by_id_.end()) return NoPlan(id);
  plans_.splice(plans_.begin(), plans_, found->second);
  return found->second->stored;
}

absl::Status Store::DeletePlan(const std::string& id) {
  PlanList dropped;
  const std::lock_guard lock(mutex_);
  const auto found = plans_by_id_.find(id);
  if (found == plans_by_id_.end()) return NoPlan(id);
  Drop(found->second, dropped);
  return absl::OkStatus();
}

Store::Usage Store::usage() const {
  const std::lock_guard lock(mutex_);
  return {graphs_.size(), plans_.size(), plan_bytes_};
}

void Store::Drop(PlanList::iterator entry, PlanList& dropped) {
  plans_by_id_.erase(entry->stored->id);
  plan_bytes_ -= entry->bytes;
  dropped.splice(dropped.end(), plans_, entry);
}

}  // namespace linecover
