#include "core/graph/restriction_set.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/base/invalid.h"
#include "core/base/status_macros.h"

namespace linecover {
namespace {

std::optional<Pass> PassFrom(const Network& network, VertexId vertex, EdgeId id) {
  const Edge& edge = network.edge(id);
  if (edge.source != vertex && edge.target != vertex) return std::nullopt;
  return Pass{id, edge.source != vertex};
}

// The passes of the path, if it and every next edge lead on from that end of its first edge.
std::optional<std::vector<Pass>> FollowPath(const Network& network, const RestrictionInput& input,
                                            bool backward) {
  std::vector<Pass> passes = {{input.path[0], backward}};
  if (input.via != kNone && network.head(passes[0]) != input.via) return std::nullopt;
  for (size_t i = 1; i < input.path.size(); ++i) {
    const std::optional<Pass> pass = PassFrom(network, network.head(passes.back()), input.path[i]);
    if (!pass) return std::nullopt;
    passes.push_back(*pass);
  }
  for (const EdgeId next : input.next) {
    if (!PassFrom(network, network.head(passes.back()), next)) return std::nullopt;
  }
  return passes;
}

}  // namespace

absl::Status RestrictionSet::Add(const Network& network, const RestrictionInput& input) {
  if (input.path.empty() || input.next.empty() || input.path.size() >= kMaxRestrictionEdges) {
    return Invalid("a restriction needs from 2 to ", kMaxRestrictionEdges, " edges");
  }
  const auto unknown = [&](EdgeId id) { return id < 0 || id >= network.edge_count(); };
  if (std::ranges::any_of(input.path, unknown) || std::ranges::any_of(input.next, unknown)) {
    return Invalid("an edge of the restriction is not in the network");
  }
  const Edge& first = network.edge(input.path[0]);
  std::optional<std::vector<Pass>> passes = FollowPath(network, input, false);
  if (first.source != first.target) {
    std::optional<std::vector<Pass>> other = FollowPath(network, input, true);
    if (passes && other) {
      return Invalid("the edges lead on from both ends of the first; name the vertex of the turn");
    }
    if (other) passes = std::move(other);
  }
  if (!passes) return Invalid("the edges do not follow one another from there");
  if (input.robots == Robots::kNeither) return absl::OkStatus();

  TurnRestriction before = {*std::move(passes), input.robots};
  if (!input.only) {
    for (const EdgeId next : input.next) RETURN_IF_ERROR(Forbid(network, before, next));
    return absl::OkStatus();
  }
  for (std::vector<EdgeId> allowed = input.next; !before.passes.empty(); before.passes.pop_back()) {
    RETURN_IF_ERROR(Count(before.passes.size()));
    mandates_.push_back({before, std::exchange(allowed, {before.passes.back().edge})});
  }
  return absl::OkStatus();
}

bool RestrictionSet::Restore(const Network& network, TurnRestriction restriction) {
  const std::vector<Pass>& passes = restriction.passes;
  for (size_t i = 0; i < passes.size(); ++i) {
    if (passes[i].edge < 0 || passes[i].edge >= network.edge_count()) return false;
    if (i > 0 && network.head(passes[i - 1]) != network.tail(passes[i])) return false;
  }
  if (passes.size() < 2) return false;
  restrictions_.push_back(std::move(restriction));
  return true;
}

absl::Status RestrictionSet::Count(size_t passes) {
  if ((pass_count_ += passes) <= kMaxRestrictedPasses) return absl::OkStatus();
  return Invalid("the turn restrictions name more than ", kMaxRestrictedPasses, " edges in all");
}

absl::Status RestrictionSet::Forbid(const Network& network, TurnRestriction before, EdgeId next) {
  before.passes.push_back({next, network.edge(next).source != network.head(before.passes.back())});
  RETURN_IF_ERROR(Count(before.passes.size()));
  restrictions_.push_back(std::move(before));
  return absl::OkStatus();
}

absl::StatusOr<std::vector<TurnRestriction>> RestrictionSet::Finish(const Network& network) && {
  absl::flat_hash_map<VertexId, std::vector<EdgeId>> edges_at;
  for (const Mandate& mandate : mandates_) edges_at[network.head(mandate.before.passes.back())];
  for (EdgeId id = 0; id < network.edge_count() && !edges_at.empty(); ++id) {
    for (const VertexId end : {network.edge(id).source, network.edge(id).target}) {
      if (const auto found = edges_at.find(end); found != edges_at.end())
        found->second.push_back(id);
    }
  }
  for (Mandate& mandate : mandates_) {
    std::ranges::sort(mandate.allowed);
    for (const EdgeId next : edges_at[network.head(mandate.before.passes.back())]) {
      if (std::ranges::binary_search(mandate.allowed, next)) continue;
      RETURN_IF_ERROR(Forbid(network, mandate.before, next));
    }
  }

  std::ranges::sort(restrictions_, {}, &TurnRestriction::passes);
  std::vector<TurnRestriction> distinct;
  for (TurnRestriction& restriction : restrictions_) {
    if (distinct.empty() || distinct.back().passes != restriction.passes) {
      distinct.push_back(std::move(restriction));
    } else {
      distinct.back().robots = distinct.back().robots | restriction.robots;
    }
  }
  return distinct;
}

}  // namespace linecover
