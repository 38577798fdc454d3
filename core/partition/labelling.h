#pragma once

#include <vector>

#include "core/model/patch.h"
#include "core/partition/outline.h"

namespace linecover {

// A cluster for each piece of a patch, and the last two steps of BGP on it.
class Labelling {
 public:
  // `patch` must outlive it.
  Labelling(const Patch& patch, int count, std::vector<int> labels);

  // The largest cluster's work over the smallest's.
  double Ratio() const;
  const std::vector<Weight>& works() const { return works_; }
  std::vector<LinkIds> Parts() const;

  // Gives all but the largest component of each cluster to the clusters that they touch.
  void RemoveDisconnectedParts();

  // Gives boundary pieces to their smallest neighbouring cluster wherever that evens the two out.
  // What a move would cut off goes along, so clusters stay connected. Returns whether any moved.
  bool ReassignBoundary();

 private:
  void Move(int piece, int label);
  int SmallestLabelAt(Node node) const;
  bool CollectMove(int piece, Node border, std::vector<int>& moved);

  const Patch* patch_;
  std::vector<int> labels_;
  std::vector<Weight> works_;
  std::vector<int> marks_;  // For each node, the search that last saw it.
  int mark_ = 0;
};

}  // namespace linecover
