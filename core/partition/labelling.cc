#include "core/partition/labelling.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/graph/disjoint_sets.h"

namespace linecover {
namespace {

// A move is given up if showing that it keeps its cluster connected takes more nodes than this.
constexpr size_t kMaxSearchNodes = 400;

}  // namespace

Labelling::Labelling(const Patch& patch, int count, std::vector<int> labels)
    : patch_(&patch), labels_(std::move(labels)), works_(count) {
  for (size_t i = 0; i < labels_.size(); ++i) works_[labels_[i]] += patch.pieces[i].work;
}

double Labelling::Ratio() const {
  const auto [least, most] = std::ranges::minmax(works_);
  return (most.real() + 1) / (least.real() + 1);
}

std::vector<LinkIds> Labelling::Parts() const {
  std::vector<LinkIds> parts(works_.size());
  for (size_t i = 0; i < labels_.size(); ++i) {
    if (patch_->pieces[i].link != kNone) parts[labels_[i]].push_back(patch_->pieces[i].link);
  }
  return parts;
}

void Labelling::Move(int piece, int label) {
  works_[labels_[piece]] -= patch_->pieces[piece].work;
  works_[labels_[piece] = label] += patch_->pieces[piece].work;
}

void Labelling::RemoveDisconnectedParts() {
  const int piece_count = static_cast<int>(labels_.size());
  DisjointSets components(piece_count);
  std::vector<std::pair<Node, int>> last(works_.size(), {Node(), kNone});  // Piece, by label.
  for (const Arc& arc : patch_->graph.arcs()) {
    const auto [node, piece] = std::exchange(last[labels_[arc.tag]], {arc.tail, arc.tag});
    if (node == arc.tail) components.Join(piece, arc.tag);
  }
  std::vector<Weight> sizes(piece_count);
  for (int i = 0; i < piece_count; ++i)
    sizes[components.Find(i)] += patch_->pieces[i].work + Weight(1);
  std::vector<int> largest(works_.size(), kNone);
  for (int i = 0; i < piece_count; ++i) {
    int& best = largest[labels_[i]];
    if (best == kNone || sizes[i] > sizes[best]) best = i;
  }

  // The clusters that are kept grow into the rest, breadth first.
  std::vector<bool> settled(piece_count);
  std::vector<int> queue;
  for (int i = 0; i < piece_count; ++i) {
    settled[i] = components.Find(i) == largest[labels_[i]];
    if (settled[i]) queue.push_back(i);
  }
  std::vector<bool> opened(patch_->sites.size());
  for (size_t next = 0; next < queue.size(); ++next) {
    const int piece = queue[next];
    for (const Node end : {patch_->pieces[piece].a, patch_->pieces[piece].b}) {
      if (opened[end]) continue;
      opened[end] = true;
      for (const Arc& arc : patch_->graph.ArcsFrom(end)) {
        if (settled[arc.tag]) continue;
        settled[arc.tag] = true;
        Move(arc.tag, labels_[piece]);
        queue.push_back(arc.tag);
      }
    }
  }
}

int Labelling::SmallestLabelAt(Node node) const {
  const auto work = [&](const Arc& arc) { return works_[labels_[arc.tag]]; };
  return labels_[std::ranges::min(patch_->graph.ArcsFrom(node), {}, work).tag];
}

// Searches the cluster from both ends of `piece` in turn, without it. Either the searches meet, or
// one runs out and has found what hangs on the piece.
bool Labelling::CollectMove(int piece, Node border, std::vector<int>& moved) {
  const Patch::Piece& ends = patch_->pieces[piece];
  moved = {piece};
  if (ends.a == ends.b) return true;
  marks_.resize(patch_->sites.size());
  mark_ += 2;
  std::array<std::vector<Node>, 2> queues = {{{border}, {border == ends.a ? ends.b : ends.a}}};
  std::array<std::vector<int>, 2> pieces;
  for (const int side : {0, 1}) marks_[queues[side][0]] = mark_ + side;
  for (size_t next = 0; next < kMaxSearchNodes; ++next) {
    for (const int side : {0, 1}) {
      if (next == queues[side].size()) {
        moved.insert(moved.end(), pieces[side].begin(), pieces[side].end());
        return true;
      }
      for (const Arc& arc : patch_->graph.ArcsFrom(queues[side][next])) {
        if (arc.tag == piece || labels_[arc.tag] != labels_[piece]) continue;
        if (marks_[arc.head] == mark_ + 1 - side) return true;
        if (arc.tail == patch_->pieces[arc.tag].a) pieces[side].push_back(arc.tag);
        if (std::exchange(marks_[arc.head], mark_ + side) < mark_) queues[side].push_back(arc.head);
      }
    }
  }
  return false;
}

bool Labelling::ReassignBoundary() {
  std::vector<Node> borders;
  for (const Node node : Ids<Node>(patch_->graph.node_count())) {
    const std::span<const Arc> arcs = patch_->graph.ArcsFrom(node);
    const auto differs = [&](const Arc& arc) { return labels_[arc.tag] != labels_[arcs[0].tag]; };
    if (std::ranges::any_of(arcs, differs)) borders.push_back(node);
  }
  bool changed = false;
  std::vector<int> moved;
  for (const Node node : borders) {
    const int target = SmallestLabelAt(node);
    for (const Arc& arc : patch_->graph.ArcsFrom(node)) {
      const Weight gap = works_[labels_[arc.tag]] - works_[target];
      if (gap <= patch_->pieces[arc.tag].work || !CollectMove(arc.tag, node, moved)) continue;
      Weight work;
      for (const int piece : moved) work += patch_->pieces[piece].work;
      if (work >= gap) continue;
      for (const int piece : moved) Move(piece, target);
      changed = true;
    }
  }
  return changed;
}

}  // namespace linecover
