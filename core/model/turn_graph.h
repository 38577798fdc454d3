#pragma once

// A graph in which turning is an arc too, at the sites where turns matter. Any other site stays one
// node, so a map pays only for the rules that it has.

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "core/graph/digraph.h"
#include "core/model/chains.h"

namespace linecover {

// What the nodes of one kind of robot's graph stand for. If they are just the sites, it is empty.
// Node(site) is always where a robot sets out from a site, in any direction.
struct NodeMap {
  IdVector<Site, Node> arrivals;  // Where it has come to a site, from any direction.
  IdVector<Node, Site> sites;
  // For each site, the heading that a stop there is planned with: one that lets the robot go on.
  IdVector<Site, Node> stops;
  // For each arc's tag, the nodes before and after it. Of the states in which a restriction by way
  // of edges can leave a robot, they are the one from which it can get furthest.
  std::vector<std::array<Node, 2>> passes;
  std::vector<Node> starts;         // For each Heading.
  std::vector<int32_t> components;  // For each node, as StrongComponents numbers them.

  bool empty() const { return arrivals.empty(); }
  Node Arrive(Site site) const { return empty() ? Node(site) : arrivals[site]; }
  Node Stop(Site site) const { return empty() ? Node(site) : stops[site]; }
  Site SiteOf(Node node) const { return empty() ? Site(node) : sites[node]; }
  bool IsExpanded(Site site) const { return Arrive(site) != Node(site); }
};

// A robot that has come to a site by these legs. Without any, it has no heading.
struct Heading {
  Site site;
  std::span<const Leg> trail;
};

// Replaces `graph`, whose nodes are the sites and whose arcs are tagged as in a Problem, unless no
// turn matters. Each edge of a restriction must be a link. Nothing if too many edges meet at a
// site.
std::optional<NodeMap> ExpandTurns(const Chains& chains, const Job& job, const TurnRules& rules,
                                   std::span<const Heading> headings, Digraph& graph);

}  // namespace linecover
