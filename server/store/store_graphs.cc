#include <limits>
#include <utility>

#include "server/convert/graph_conversion.h"
#include "server/store/codec.h"
#include "server/store/store.h"

namespace linecover {
namespace {

constexpr const char* kNamesMark = "names";
// A release that knows no marks may change names too.
constexpr auto kNamesLifetime = std::chrono::minutes(1);

absl::StatusOr<v1::Graph> ParseGraph(const Opened& opened) {
  v1::Graph graph;
  if (graph.ParseFromString(opened.content)) return graph;
  return Damaged(Kind::kGraph, opened.label.id, "it holds no description");
}

void CopyNames(const SharedStore::Names& names, v1::Graph& graph) {
  const auto [first, last] = names.by_graph.equal_range(graph.id());
  for (auto entry = first; entry != last; ++entry) graph.add_names(entry->second.id);
}

}  // namespace

absl::StatusOr<v1::Graph> Store::PutGraph(Network network, bool within_quota) const {
  const auto shared = std::make_shared<const Network>(std::move(network));
  v1::Graph graph = Describe(GraphId(*shared), *shared);
  ASSIGN_OR_RETURN(const std::string sealed, SealNetwork(graph.id(), *shared));
  // One that is there already takes no more room.
  const bool counts = within_quota && absl::IsNotFound(Peek(Kind::kGraph, graph.id()).status());
  ASSIGN_OR_RETURN(const auto turn, Admit(counts ? Amounts{std::ssize(sealed), 1, 0} : Amounts()));
  RETURN_IF_ERROR(Write({Kind::kGraph, graph.id(), graph.id(), 0, ExtentOf(*shared)},
                        graph.SerializeAsString(), When::kAlways, nullptr, &sealed)
                      .status());
  shared_->cache().Put(CacheKey(graph.id()), {shared, BytesOf(*shared)});
  return graph;
}

absl::Status Store::AddNames(v1::Graph& graph) const {
  ASSIGN_OR_RETURN(const auto names, ListNames());
  CopyNames(*names, graph);
  return absl::OkStatus();
}

absl::Status Store::NameGraph(const std::string& name, const std::string& id) const {
  if (!IsGraphName(name)) return absl::InvalidArgumentError("that cannot be a graph's name");
  RETURN_IF_ERROR(Write({Kind::kName, name, ""}, id, When::kAlways).status());
  return MarkNames();
}

absl::StatusOr<std::string> Store::Resolve(const std::string& id_or_name) const {
  if (IsGraphId(id_or_name)) return id_or_name;
  if (!IsGraphName(id_or_name)) return Missing(Kind::kGraph, id_or_name);
  ASSIGN_OR_RETURN(Opened name, Read(Kind::kName, id_or_name));
  if (!IsGraphId(name.content)) return Damaged(Kind::kName, id_or_name, "it holds no id");
  return std::move(name.content);
}

absl::StatusOr<StoredGraph> Store::GetGraph(const std::string& id) const {
  StoredGraph graph;
  ASSIGN_OR_RETURN(graph.id, Resolve(id));
  RETURN_IF_ERROR(Peek(Kind::kGraph, graph.id).status());
  ASSIGN_OR_RETURN(graph.network, GetNetwork(graph.id));
  return graph;
}

absl::StatusOr<std::shared_ptr<const Network>> Store::GetNetwork(const std::string& id) const {
  const auto load = [&]() -> absl::StatusOr<Cache::Item> {
    const absl::StatusOr<Opened> opened = Read(Kind::kNetwork, id);
    if (absl::IsNotFound(opened.status())) return Damaged(Kind::kNetwork, id, "it is missing");
    RETURN_IF_ERROR(opened.status());
    std::optional<Network> network = DecodeNetwork(opened->content);
    if (!network) return TooNew(Kind::kNetwork, id, kNotUnderstood);
    const size_t bytes = BytesOf(*network);
    return Cache::Item{std::make_shared<const Network>(*std::move(network)), bytes};
  };
  ASSIGN_OR_RETURN(const Cache::Value value, shared_->Cached(Kind::kGraph, CacheKey(id), load));
  return std::static_pointer_cast<const Network>(value);
}

absl::StatusOr<v1::Graph> Store::DescribeGraph(const std::string& id) const {
  ASSIGN_OR_RETURN(const std::string graph_id, Resolve(id));
  ASSIGN_OR_RETURN(const Opened opened, Read(Kind::kGraph, graph_id));
  ASSIGN_OR_RETURN(v1::Graph graph, ParseGraph(opened));
  RETURN_IF_ERROR(AddNames(graph));
  return graph;
}

absl::StatusOr<Extent> Store::MeasureGraph(const std::string& id) const {
  ASSIGN_OR_RETURN(const std::string graph_id, Resolve(id));
  ASSIGN_OR_RETURN(const RecordRef ref, Peek(Kind::kGraph, graph_id));
  return ref.label.extent;
}

absl::StatusOr<std::vector<v1::Graph>> Store::ListGraphs(const std::string& after,
                                                         int count) const {
  ASSIGN_OR_RETURN(const std::vector<Archive::Record> entries,
                   shared_->Run("list", [&](Archive& archive) {
                     return archive.List({tenant_, Kind::kGraph, after}, count);
                   }));
  ASSIGN_OR_RETURN(const auto names, ListNames());
  std::vector<v1::Graph> graphs;
  for (const Archive::Record& entry : entries) {
    ASSIGN_OR_RETURN(const Opened opened, Unseal(Kind::kGraph, entry.id, entry.bytes));
    ASSIGN_OR_RETURN(graphs.emplace_back(), ParseGraph(opened));
    CopyNames(*names, graphs.back());
  }
  return graphs;
}

// The names go first, and each only if it is still this graph's. So whatever is preloaded meanwhile
// is either deleted, or there with its name.
absl::Status Store::DeleteGraph(const std::string& id) const {
  ASSIGN_OR_RETURN(const std::string graph_id, Resolve(id));
  ASSIGN_OR_RETURN(const auto names, ListNames());
  const auto [first, last] = names->by_graph.equal_range(graph_id);
  for (auto name = first; name != last; ++name)
    RETURN_IF_ERROR(Remove(Kind::kName, name->second.id, &name->second.bytes).status());
  if (first != last && !MarkNames().ok())
    shared_->KeepNames(tenant_, nullptr);  // The disk is full.
  ASSIGN_OR_RETURN(const bool found, Remove(Kind::kGraph, graph_id));
  return found ? absl::OkStatus() : Missing(Kind::kGraph, graph_id);
}

absl::StatusOr<std::shared_ptr<const SharedStore::Names>> Store::ListNames() const {
  ASSIGN_OR_RETURN(const std::optional<std::string> head,
                   shared_->Run("get", [&](Archive& archive) {
                     return archive.Get({tenant_, Kind::kMark, kNamesMark});
                   }));
  SharedStore::Names names = {head.value_or(""), Clock::now(), {}};
  auto kept = shared_->NamesOf(tenant_);
  if (kept && kept->mark == names.mark && names.read_at < kept->read_at + kNamesLifetime)
    return kept;

  ASSIGN_OR_RETURN(
      std::vector<Archive::Record> entries, shared_->Run("list", [&](Archive& archive) {
        return archive.List({tenant_, Kind::kName, ""}, std::numeric_limits<int>::max());
      }));
  for (Archive::Record& entry : entries) {
    // A damaged name is an error only to those who use it.
    const absl::StatusOr<Opened> name = Unseal(Kind::kName, entry.id, entry.bytes);
    if (name.ok()) names.by_graph.emplace(name->content, std::move(entry));
  }
  kept = std::make_shared<const SharedStore::Names>(std::move(names));
  shared_->KeepNames(tenant_, kept);
  return kept;
}

absl::Status Store::MarkNames() const {
  return Write({Kind::kMark, kNamesMark, ""}, RandomHex(), When::kAlways).status();
}

}  // namespace linecover
