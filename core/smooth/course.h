#pragma once

// A robot's way, link by link: the form between a mission's visits and a plan's steps.

#include <span>
#include <vector>

#include "core/model/plan.h"
#include "core/model/problem.h"

namespace linecover {

struct Stride {
  LinkId link;  // None for a straight line.
  Site from;
  Site to;
  bool backward = false;
  bool cover = false;

  Stride Reversed() const { return {link, to, from, link != kNone && !backward, cover}; }
  friend bool operator==(const Stride&, const Stride&) = default;
};

// A tour, with what its ends have to fit.
struct Course {
  int team = 0;
  Node start;
  Node end;
  Leg before = {};       // The last edge of a robot that is out already.
  bool resumed = false;  // Then its first turn is not free.
  std::vector<Stride> strides = {};
};

// From the course's start over `visits` to its end, by best paths.
std::vector<Stride> StridesOver(const Problem& problem, const Course& course,
                                std::span<const Visit> visits);

// Along the arcs of a Ways with these tags.
void AddStrides(const Problem& problem, std::span<const int32_t> tags,
                std::vector<Stride>& strides);

// What a stride covers if it does.
Visit VisitOf(const Problem& problem, const Stride& stride);
std::vector<Visit> VisitsOf(const Problem& problem, std::span<const Stride> strides);

// Without lengths or times. Those that do not cover get the action `moving`.
std::vector<Step> StepsOf(const Problem& problem, std::span<const Stride> strides, Action moving);

}  // namespace linecover
