#include "server/store/store.h"

#include <ctime>
#include <limits>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/convert/graph_conversion.h"
#include "server/store/codec.h"
#include "server/store/ids.h"

namespace linecover {
namespace {

constexpr auto kOutageToWaitOut = std::chrono::seconds(10);
constexpr const char* kNotUnderstood =
    "it passes its checksum, but holds values that are unknown here";

absl::Status Missing(Kind kind, const std::string& id) {
  if (kind != Kind::kPlan) {
    return absl::NotFoundError(absl::StrCat("there is no graph \"", id, "\""));
  }
  return absl::NotFoundError(
      absl::StrCat("there is no plan \"", id, "\": it is unknown, deleted or expired"));
}

absl::StatusOr<v1::Graph> ParseGraph(const Opened& opened) {
  v1::Graph graph;
  if (graph.ParseFromString(opened.content)) return graph;
  return Damaged(Kind::kGraph, opened.label.id, "it holds no description");
}

void CopyNames(const std::multimap<std::string, std::string>& names, v1::Graph& graph) {
  const auto [first, last] = names.equal_range(graph.id());
  for (auto entry = first; entry != last; ++entry) graph.add_names(entry->second);
}

Extent ExtentOf(const Network& network) {
  Extent extent = {.edges = network.edge_count()};
  for (EdgeId id = 0; id < network.edge_count(); ++id)
    extent.points += std::ssize(network.shape(id));
  return extent;
}

Extent ExtentOf(const Plan& plan) {
  Extent extent = ExtentOf(*plan.network);
  for (const Region& region : plan.regions) {
    for (const Tour& tour : region.tours) extent.steps += std::ssize(tour.steps);
  }
  for (const Itinerary& team : plan.teams) {
    for (const Drive& drive : team.drives) extent.steps += std::ssize(drive.steps);
    // To print a robot's start, with its last step, takes as much memory as several steps.
    constexpr int kStepsPerRobotStart = 8;
    if (team.start) extent.steps += kStepsPerRobotStart * std::ssize(team.start->robots);
  }
  return extent;
}

Cache::Item ItemOf(const std::shared_ptr<const Network>& network) {
  return {network, BytesOf(*network)};
}

}  // namespace

Store::Store(std::unique_ptr<Archive> archive, const Options& options, Observer observer)
    : archive_(std::move(archive)),
      plan_lifetime_(options.plan_lifetime),
      observer_(std::move(observer)),
      cache_(options.cache_bytes) {}

template <typename Operation>
auto Store::Run(const char* name, const Operation& operation) -> decltype(operation()) {
  RETURN_IF_ERROR(outage());
  const Clock::time_point start = Clock::now();
  auto result = operation();
  if (observer_.on_operation) observer_.on_operation(name, SecondsSince(start), result.ok());
  return result;
}

template <typename T>
absl::StatusOr<std::shared_ptr<const T>> Store::Cached(
    Kind kind, const std::string& id, absl::FunctionRef<absl::StatusOr<Cache::Item>()> load) {
  bool hit = true;
  const absl::StatusOr<Cache::Value> value = cache_.Get(id, [&] {
    hit = false;
    return load();
  });
  if (observer_.on_cache) observer_.on_cache(kind, hit);
  RETURN_IF_ERROR(value.status());
  return std::static_pointer_cast<const T>(*value);
}

absl::StatusOr<v1::Graph> Store::PutGraph(Network network) {
  const auto shared = std::make_shared<const Network>(std::move(network));
  v1::Graph graph = Describe(GraphId(*shared), *shared);
  RETURN_IF_ERROR(Write({Kind::kGraph, graph.id(), graph.id(), 0, ExtentOf(*shared)},
                        graph.SerializeAsString(), shared.get(), /*with_network=*/true));
  cache_.Put(graph.id(), ItemOf(shared));
  return graph;
}

absl::Status Store::AddNames(v1::Graph& graph) {
  ASSIGN_OR_RETURN(const Names names, ListNames());
  CopyNames(names, graph);
  return absl::OkStatus();
}

absl::Status Store::NameGraph(const std::string& name, const std::string& id) {
  if (!IsGraphName(name)) return absl::InvalidArgumentError("that cannot be a graph's name");
  return Write({Kind::kName, name, ""}, id, nullptr, /*with_network=*/false);
}

absl::StatusOr<StoredGraph> Store::GetGraph(const std::string& id) {
  StoredGraph graph;
  ASSIGN_OR_RETURN(graph.id, Resolve(id));
  RETURN_IF_ERROR(Measure(Kind::kGraph, graph.id).status());
  ASSIGN_OR_RETURN(graph.network, GetNetwork(graph.id));
  return graph;
}

absl::StatusOr<v1::Graph> Store::DescribeGraph(const std::string& id) {
  ASSIGN_OR_RETURN(const std::string graph_id, Resolve(id));
  ASSIGN_OR_RETURN(const Opened opened, Read(Kind::kGraph, graph_id));
  ASSIGN_OR_RETURN(v1::Graph graph, ParseGraph(opened));
  RETURN_IF_ERROR(AddNames(graph));
  return graph;
}

absl::StatusOr<Extent> Store::MeasureGraph(const std::string& id) {
  ASSIGN_OR_RETURN(const std::string graph_id, Resolve(id));
  return Measure(Kind::kGraph, graph_id);
}

absl::StatusOr<std::vector<v1::Graph>> Store::ListGraphs(const std::string& after, int count) {
  ASSIGN_OR_RETURN(const std::vector<Archive::Entry> entries,
                   Run("list", [&] { return archive_->List(Kind::kGraph, after, count); }));
  ASSIGN_OR_RETURN(const Names names, ListNames());
  std::vector<v1::Graph> graphs;
  for (const Archive::Entry& entry : entries) {
    ASSIGN_OR_RETURN(const Opened opened, Unseal(Kind::kGraph, entry.id, entry.record));
    ASSIGN_OR_RETURN(graphs.emplace_back(), ParseGraph(opened));
    CopyNames(names, graphs.back());
  }
  return graphs;
}

absl::Status Store::DeleteGraph(const std::string& id) {
  ASSIGN_OR_RETURN(const std::string graph_id, Resolve(id));
  ASSIGN_OR_RETURN(const Names names, ListNames());
  RETURN_IF_ERROR(Remove(Kind::kGraph, graph_id));
  for (const auto& [named, name] : names) {
    // One that is left behind leads to NOT_FOUND all the same.
    if (named == graph_id) Remove(Kind::kName, name).IgnoreError();
  }
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<const StoredPlan>> Store::PutPlan(const std::string& id,
                                                                 const std::string& graph_id,
                                                                 Plan plan,
                                                                 const Context& context) {
  const std::string network_id =
      cache_.Find(graph_id) == plan.network ? graph_id : GraphId(*plan.network);
  Cache::Value network = cache_.Find(network_id);
  if (network == nullptr) network = cache_.Put(network_id, ItemOf(plan.network));
  plan.network = std::static_pointer_cast<const Network>(network);
  const int64_t now_s = std::time(nullptr);
  auto stored = std::make_shared<const StoredPlan>(
      StoredPlan{id, graph_id, std::move(plan), network_id, now_s, now_s + plan_lifetime_.count()});

  const Label label = {Kind::kPlan, id, network_id, stored->expire_s, ExtentOf(stored->plan)};
  const std::string content = EncodePlan(*stored);
  const Clock::time_point give_up = Clock::now() + kOutageToWaitOut;
  while (true) {
    const absl::Status status =
        Write(label, content, stored->plan.network.get(), /*with_network=*/false);
    if (status.ok()) break;
    if (!absl::IsUnavailable(status) || context.stopped() || Clock::now() > give_up) return status;
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  cache_.Put(id, {stored, BytesOf(stored->plan)});
  KeepNetworkOf(*stored);
  return stored;
}

absl::StatusOr<std::shared_ptr<const StoredPlan>> Store::GetPlan(const std::string& id) {
  RETURN_IF_ERROR(MeasurePlan(id).status());
  return FetchPlan(id);
}

absl::StatusOr<std::shared_ptr<const StoredPlan>> Store::FetchPlan(const std::string& id) {
  if (!IsPlanId(id)) return Missing(Kind::kPlan, id);
  ASSIGN_OR_RETURN(auto stored, Cached<StoredPlan>(Kind::kPlan, id, [&] { return LoadPlan(id); }));
  KeepNetworkOf(*stored);
  return stored;
}

absl::StatusOr<Extent> Store::MeasurePlan(const std::string& id) {
  if (!IsPlanId(id)) return Missing(Kind::kPlan, id);
  absl::StatusOr<Extent> extent = Measure(Kind::kPlan, id);
  if (absl::IsNotFound(extent.status())) cache_.Erase(id);
  return extent;
}

absl::Status Store::DeletePlan(const std::string& id) {
  if (!IsPlanId(id)) return Missing(Kind::kPlan, id);
  cache_.Erase(id);
  return Remove(Kind::kPlan, id);
}

absl::Status Store::Sweep() {
  return Run("sweep", [&] { return archive_->Sweep(std::time(nullptr)); });
}

absl::Status Store::Ping() {
  const absl::Status status = archive_->Ping();
  const std::lock_guard lock(outage_mutex_);
  return outage_ = status.ok() ? status : absl::UnavailableError(status.message());
}

absl::Status Store::outage() const {
  const std::lock_guard lock(outage_mutex_);
  return outage_;
}

absl::Status Store::Write(const Label& label, const std::string& content, const Network* network,
                          bool with_network) {
  ASSIGN_OR_RETURN(const std::string record, Seal(label, content));
  bool stored = false;
  if (!with_network) {
    ASSIGN_OR_RETURN(stored, Run("put", [&] { return archive_->Put(label, record, nullptr); }));
  }
  if (!stored && network != nullptr) {
    ASSIGN_OR_RETURN(const std::string sealed,
                     Seal({Kind::kNetwork, label.network_id, ""}, EncodeNetwork(*network)));
    ASSIGN_OR_RETURN(stored, Run("put", [&] { return archive_->Put(label, record, &sealed); }));
  }
  return stored ? absl::OkStatus() : absl::UnavailableError("the store was being swept; try again");
}

absl::StatusOr<Opened> Store::Read(Kind kind, const std::string& id) {
  ASSIGN_OR_RETURN(const std::optional<std::string> record,
                   Run("get", [&] { return archive_->Get(kind, id); }));
  if (!record) return Missing(kind, id);
  return Unseal(kind, id, *record);
}

absl::StatusOr<Extent> Store::Measure(Kind kind, const std::string& id) {
  ASSIGN_OR_RETURN(const std::optional<std::string> start,
                   Run("peek", [&] { return archive_->Peek(kind, id); }));
  if (!start) return Missing(kind, id);
  ASSIGN_OR_RETURN(const Label label, ReadLabel(kind, id, *start));
  if (label.Expired(std::time(nullptr))) return Missing(kind, id);
  return label.extent;
}

absl::Status Store::Remove(Kind kind, const std::string& id) {
  ASSIGN_OR_RETURN(const bool found, Run("delete", [&] { return archive_->Delete(kind, id); }));
  return found ? absl::OkStatus() : Missing(kind, id);
}

absl::StatusOr<std::string> Store::Resolve(const std::string& id_or_name) {
  if (IsGraphId(id_or_name)) return id_or_name;
  if (!IsGraphName(id_or_name)) return Missing(Kind::kGraph, id_or_name);
  ASSIGN_OR_RETURN(Opened name, Read(Kind::kName, id_or_name));
  if (!IsGraphId(name.content)) return Damaged(Kind::kName, id_or_name, "it holds no id");
  return std::move(name.content);
}

absl::StatusOr<Store::Names> Store::ListNames() {
  ASSIGN_OR_RETURN(const std::vector<Archive::Entry> entries, Run("list", [&] {
                     return archive_->List(Kind::kName, "", std::numeric_limits<int>::max());
                   }));
  Names names;
  for (const Archive::Entry& entry : entries) {
    // A damaged name is an error only to those who use it.
    const absl::StatusOr<Opened> name = Unseal(Kind::kName, entry.id, entry.record);
    if (name.ok()) names.emplace(name->content, entry.id);
  }
  return names;
}

absl::StatusOr<std::shared_ptr<const Network>> Store::GetNetwork(const std::string& id) {
  return Cached<Network>(Kind::kGraph, id, [&]() -> absl::StatusOr<Cache::Item> {
    const absl::StatusOr<Opened> opened = Read(Kind::kNetwork, id);
    if (absl::IsNotFound(opened.status())) return Damaged(Kind::kNetwork, id, "it is missing");
    RETURN_IF_ERROR(opened.status());
    std::optional<Network> network = DecodeNetwork(opened->content);
    if (!network) return TooNew(Kind::kNetwork, id, kNotUnderstood);
    return ItemOf(std::make_shared<const Network>(*std::move(network)));
  });
}

absl::StatusOr<Cache::Item> Store::LoadPlan(const std::string& id) {
  ASSIGN_OR_RETURN(const Opened opened, Read(Kind::kPlan, id));
  const Label& label = opened.label;
  if (!IsGraphId(label.network_id)) return Damaged(Kind::kPlan, id, "it names no network");
  ASSIGN_OR_RETURN(std::shared_ptr<const Network> network, GetNetwork(label.network_id));
  std::optional<StoredPlan> stored = DecodePlan(opened.content, std::move(network));
  if (!stored) return TooNew(Kind::kPlan, id, kNotUnderstood);
  stored->id = id;
  stored->network_id = label.network_id;
  stored->expire_s = label.expire_s;
  const size_t bytes = BytesOf(stored->plan);
  return Cache::Item{std::make_shared<const StoredPlan>(*std::move(stored)), bytes};
}

// A cached plan keeps its network in memory, so the cache must count that network for at least as
// long: it is marked as used after the plan, and if it does not fit, the plan is not kept.
void Store::KeepNetworkOf(const StoredPlan& stored) {
  cache_.Find(stored.network_id);
  if (!cache_.Counts(stored.network_id)) cache_.Evict(stored.id);
}

}  // namespace linecover
