#include "core/tours/walk.h"

#include "core/tours/postman.h"

namespace linecover {

std::vector<Visit> Walk::Visits() const {
  std::vector<Visit> visits;
  for (const Stride& stride : strides) {
    if (stride.visit != kNone) visits.push_back(stride.visit);
  }
  return visits;
}

std::vector<Visit> Walk::VisitsFrom(Node start) const {
  std::vector<Road> roads;
  roads.reserve(strides.size());
  for (const Stride& stride : strides)
    roads.push_back(
        {stride.tail, stride.head, {0, reversible ? 0 : kInfinite}, stride.visit.value()});
  std::vector<Visit> visits;
  for (const auto& [road, backward] :
       EulerCircuits(static_cast<int>(sites.size()), roads, start, true)) {
    if (road.tag != kNone) visits.push_back(backward ? Opposite(Visit(road.tag)) : Visit(road.tag));
  }
  return visits;
}

Weight Walk::weight() const {
  Weight sum;
  for (const Stride& stride : strides) sum += stride.weight;
  return sum;
}

}  // namespace linecover
