#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "core/graph/geometry.h"

namespace linecover {

struct Box {
  Point low;
  Point high;

  static Box Around(Point a, Point b) {
    return {{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x), std::max(a.y, b.y)}};
  }
  bool Meets(const Box& other) const {
    return low.x <= other.high.x && other.low.x <= high.x && low.y <= other.high.y &&
           other.low.y <= high.y;
  }
  void Include(const Box& other) {
    low = Around(low, other.low).low;
    high = Around(high, other.high).high;
  }
};

// Finds the boxes that meet a given one. Built once, in O(n log n), by halving along the longer
// side.
class BoxTree {
 public:
  struct Item {
    Box box;
    int id = 0;
  };

  BoxTree() = default;
  explicit BoxTree(std::vector<Item> items)
      : items_(std::move(items)), bounds_(4 * items_.size() / kLeafSize + 2) {
    if (!items_.empty()) Build(1, items_);
  }

  // In an order that keeps neighbours together.
  std::span<const Item> items() const { return items_; }

  // Replaces `ids` with those of the items that meet `box`.
  void Find(const Box& box, std::vector<int>& ids) const {
    ids.clear();
    if (!items_.empty()) Search(1, items_, box, ids);
  }

 private:
  static constexpr size_t kLeafSize = 8;

  void Build(size_t node, std::span<Item> items) {
    Box& bounds = bounds_[node] = items[0].box;
    for (const Item& item : items) bounds.Include(item.box);
    if (items.size() <= kLeafSize) return;
    const bool wide = bounds.high.x - bounds.low.x > bounds.high.y - bounds.low.y;
    const double Point::*axis = wide ? &Point::x : &Point::y;
    const size_t half = items.size() / 2;
    std::nth_element(
        items.begin(), items.begin() + half, items.end(), [&](const Item& a, const Item& b) {
          return a.box.low.*axis + a.box.high.*axis < b.box.low.*axis + b.box.high.*axis;
        });
    Build(2 * node, items.first(half));
    Build(2 * node + 1, items.subspan(half));
  }

  void Search(size_t node, std::span<const Item> items, const Box& box,
              std::vector<int>& ids) const {
    if (!bounds_[node].Meets(box)) return;
    if (items.size() > kLeafSize) {
      Search(2 * node, items.first(items.size() / 2), box, ids);
      Search(2 * node + 1, items.subspan(items.size() / 2), box, ids);
      return;
    }
    for (const Item& item : items) {
      if (item.box.Meets(box)) ids.push_back(item.id);
    }
  }

  std::vector<Item> items_;
  std::vector<Box> bounds_;  // As a binary heap, from 1.
};

}  // namespace linecover
