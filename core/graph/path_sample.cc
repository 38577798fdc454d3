#include "core/graph/path_sample.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <queue>
#include <utility>

namespace linecover {
namespace {

// A node near a root lies on most paths of that tree, by chance. So the trees are counted in
// groups, and a node's best group is left out.
constexpr int kGroups = 8;

class PathCounts {
 public:
  PathCounts(int node_count, const std::vector<PathTree>& trees)
      : counts_(node_count), firsts_(node_count, kNone) {
    for (size_t tree = 0; tree < trees.size(); ++tree) Add(trees[tree], tree % kGroups);
  }

  int32_t Score(Node node) const {
    return std::accumulate(counts_[node].begin(), counts_[node].end(), 0) -
           std::ranges::max(counts_[node]);
  }

  // Forgets the paths through `node`.
  void Remove(Node node) {
    for (int32_t at = firsts_[node]; at != kNone; at = items_[at].next_of_node) {
      const int32_t paths = items_[at].paths;
      if (paths == 0) continue;
      for (int32_t up = items_[at].parent; up != kNone; up = items_[up].parent) Lose(up, paths);
      for (int32_t down = at; down < items_[at].end;) {
        const bool gone = items_[down].paths == 0;
        Lose(down, items_[down].paths);
        down = gone ? items_[down].end : down + 1;
      }
    }
  }

 private:
  // A branch. All that hang from it follow it, up to `end`.
  struct Item {
    Node node;
    int32_t parent = kNone;
    int32_t end = 0;
    int32_t paths = 0;
    int32_t next_of_node = kNone;
    uint8_t group = 0;
  };

  void Add(const PathTree& tree, uint8_t group) {
    std::vector<int32_t> sizes(tree.size(), 1);
    for (size_t i = tree.size(); i-- > 1;) sizes[tree[i].parent] += sizes[i];
    const auto root = static_cast<int32_t>(items_.size());
    items_.resize(items_.size() + tree.size());
    std::vector<int32_t> places(tree.size(), root);
    for (size_t i = 0; i < tree.size(); ++i) {
      const auto [node, parent] = tree[i];
      // While its children are placed, an item ends where the next of them goes.
      if (i > 0)
        places[i] =
            std::exchange(items_[places[parent]].end, items_[places[parent]].end + sizes[i]);
      items_[places[i]] = {node,     i > 0 ? places[parent] : kNone,          places[i] + 1,
                           sizes[i], std::exchange(firsts_[node], places[i]), group};
      counts_[node][group] += sizes[i];
    }
  }

  void Lose(int32_t at, int32_t paths) {
    items_[at].paths -= paths;
    counts_[items_[at].node][items_[at].group] -= paths;
  }

  std::vector<std::array<int32_t, kGroups>> counts_;
  std::vector<int32_t> firsts_;
  std::vector<Item> items_;
};

}  // namespace

std::vector<Node> BusiestNodes(int node_count, const std::vector<PathTree>& trees, size_t count) {
  PathCounts counts(node_count, trees);
  std::priority_queue<std::pair<int32_t, Node>> queue;
  for (const Node node : Ids<Node>(node_count)) {
    if (counts.Score(node) > 0) queue.emplace(counts.Score(node), node);
  }
  std::vector<Node> busiest;
  while (!queue.empty() && busiest.size() < count) {
    const auto [queued, node] = queue.top();
    queue.pop();
    if (const int32_t score = counts.Score(node); score < queued) {
      if (score > 0) queue.emplace(score, node);
      continue;
    }
    busiest.push_back(node);
    counts.Remove(node);
  }
  return busiest;
}

}  // namespace linecover
